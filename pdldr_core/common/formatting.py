"""Numbers as people read them."""

import math

from pdldr_core.common.limits import is_endless

UNDEFINED = "–"
UNLIMITED = "unlimited"


def rounded(value: float | None, digits: int = 3) -> str:
    """Three significant figures with digit grouping: 19,200 or 0.343."""
    if value is None or math.isnan(value):
        return UNDEFINED
    if is_endless(value):
        return UNLIMITED
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    if not 1e-4 <= abs(value) < 1e12:
        return scientific
    exponent = int(scientific.partition("e")[2])
    decimals = max(0, digits - 1 - exponent)
    return f"{float(scientific):,.{decimals}f}"


def trimmed(value: float | None) -> float | None:
    """For JSON: None for NaN and for an endless life, and seven digits, since draws are held in single precision."""
    return None if value is None or math.isnan(value) or is_endless(value) else float(f"{value:.7g}")


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def count(value: float) -> str:
    """A count of cycles in full, with digit grouping, in a form that reads back the same."""
    return f"{int(value):,}" if value == int(value) else unambiguous(value)


def unambiguous(value: float) -> str:
    """Exact, and never with three decimals, which would look like a thousands group."""
    digits, e, exponent = exact(value).partition("e")
    decimals = digits.partition(".")[2]
    padding = "0" if len(decimals) == 3 else ""
    return digits + padding + e + exponent


def percent(share: float) -> str:
    """A probability that never rounds to 0% or 100% unless it is so."""
    if share in (0, 1):
        return f"{share:.0%}"
    if share < 1e-4:
        return "<0.01%"
    if share > 1 - 1e-4:
        return ">99.99%"
    return f"{share:.2%}" if min(share, 1 - share) < 0.01 else f"{share:.1%}"


def nominal_percent(share: float) -> str:
    """A probability that was chosen, not estimated: 98% or 99.9%."""
    return f"{100 * share:.10g}%"


def plural(number: int, noun: str) -> str:
    """A number with its noun, which takes a plain "s" unless there is one: "1 failure", "1,200 failures"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: list[str], most: int = 6) -> str:
    """Items joined by commas, cut short where they are many."""
    rest = len(items) - most
    return ", ".join(items[:most]) + (f" and {rest:,} more" if rest > 0 else "")
