"""The meaning of each column, from its header."""

import math
import re
from dataclasses import dataclass

from pdldr_core.common.errors import InputError
from pdldr_core.io.reader import vocabulary as words
from pdldr_core.io.reader.model import Role
from pdldr_core.io.reader.vocabulary import plain, without_units

# Brackets on a column of cycles may hold a limit, a symbol that changes nothing, or a factor such as x1000.
_LIMIT = words.words(r"max\w*|limit\w*|grenz\w*|up to")
_HARMLESS = words.words(r"^(?:n ?[fbr]?(?: [12])?|1|m|log|log 10|ln|no|number|anzahl)$")
_TIMES = words.words(r"x (\d+(?: 000)*)")
# Of several columns of load, that with the highest measure here is read.
_MEASURE_ORDER = {"amplitude": 3, "": 2, "range": 1, "maximum": 0}


def _one_word_measures(text: str) -> str:
    """The text with "amplitude" for a phrase such as "2 Sa" or "peak to valley", whose words would mislead."""
    return words.WHOLE_RANGE.sub("amplitude", words.HALF_RANGE.sub("amplitude", text))


def _scale_free(header: str) -> str:
    """The header less its units and factors, whose digits would look like the number of a level."""
    text = _one_word_measures(without_units(header))
    for pattern in (words.POWER_OF_TEN, words.MILLIONS, words.THOUSANDS, words.words(r"log 10|2 n ?f?")):
        text = pattern.sub("", text)
    return text


def role_of(header: str) -> Role:
    """What a column holds, judged by its header alone. The first test that fits decides.

    Here and in the helpers, `text` is the header in plain form, and `bare` is that without its units and brackets.
    """
    header = words.STATED_RATIO.sub("", header)
    text, bare = plain(header), _one_word_measures(without_units(header))
    if not text:
        return Role.IGNORED
    second = words.SECOND.search(_scale_free(header))
    if words.COUNT.fullmatch(bare):
        # Whether it counts specimens is for its values to show.
        return Role.IGNORED
    if _counts_cycles(header, text, bare):
        if words.NOT_THE_LIFE.search(bare) or words.UNBROKEN.match(bare):
            return Role.IGNORED
        if words.TOTAL.search(text):
            return Role.TOTAL
        return Role.CYCLES_2 if second else Role.CYCLES_1
    if words.NOTE.search(text):
        return Role.NOTE
    if words.STATUS.search(bare):
        return Role.STATUS
    if _is_load(text, bare):
        if words.NOT_THE_LOAD.search(bare):
            return Role.IGNORED
        return Role.STRESS_2 if second else Role.STRESS_1
    if words.EXCLUDED.fullmatch(bare):
        return Role.EXCLUDED
    if words.VALID.fullmatch(bare):
        return Role.VALID
    # As a header this is the German "Nr.", and not "no rupture".
    if bare == "nr":
        return Role.NAME
    # A header such as "Failure / run-out" names both outcomes.
    if words.UNBROKEN.search(bare) and words.BROKEN.search(words.UNBROKEN.sub("", bare)):
        return Role.STATUS
    if words.UNBROKEN.search(bare):
        return Role.RUNOUT
    if words.BROKEN.fullmatch(re.sub(r"^(is|specimen|probe) | [yj] / n$", "", bare)):
        return Role.FAILED
    return Role.NAME if words.NAME.search(bare) or header.strip().lower() in ("n°", "nº") else Role.IGNORED


def _counts_cycles(header: str, text: str, bare: str) -> bool:
    if words.CYCLES.search(bare):
        return True
    if words.CYCLES_SYMBOL.match(bare):
        # "N°" and "Nr." number the specimens.
        return not re.search(r"[°º]|^[Nn]r\b|NR\.", header)
    # "Failure (cycles)" counts cycles; "Run-out (1e7 cycles)" does not.
    something_else = words.UNBROKEN.search(bare) or words.STATUS.search(bare) or _is_load(text, bare)
    return bool(words.CYCLES.search(text)) and not something_else


def _is_load(text: str, bare: str) -> bool:
    named = any(pattern.search(bare) for pattern in (words.STRESS, words.STRAIN, words.FORCE, words.ANY_LOAD))
    return bool(named or words.LOAD_SYMBOL.match(bare) or text in ("mpa", "ksi", "psi", "kn", "n / mm 2"))


def preference(header: str, role: Role) -> tuple[int, ...]:
    """A key by which to rank columns of one role. The highest is taken, and a tie is ambiguous."""
    text = plain(header)
    if role in (Role.STRESS_1, Role.STRESS_2):
        load = words.load_of(header)
        specific = any(pattern.search(text) for pattern in (words.STRESS, words.STRAIN, words.FORCE))
        # "Load" comes before "base load".
        is_bare = not words.LOAD_WORDS.sub("", without_units(header)).strip()
        return specific or bool(load.unit), load.name == "Stress", _MEASURE_ORDER[load.measure], is_bare
    if role in (Role.CYCLES_1, Role.CYCLES_2):
        # Beside n1 and n2, N1 and N2 are the lives at each level alone.
        applied = re.match(r"n_?[12₁₂]", header) is not None
        first = role is Role.CYCLES_1 and words.FIRST.search(_scale_free(header)) is not None
        named = words.CYCLES.search(text) is not None
        to_failure = bool(words.TO_FAILURE.search(text))
        return applied, first, not _is_logarithm(text), not words.REVERSALS.search(text), to_failure, named
    return ()


def _is_logarithm(text: str) -> bool:
    return re.search(r"\b(log|lg|ln)\b", text) is not None


@dataclass(frozen=True)
class Scale:
    """How a column's numbers become cycles: as logarithms to `base`, if there is one, and then times `factor`."""

    factor: float = 1.0
    base: float | None = None

    def cycles(self, value: float) -> float:
        """The cycles that a number in the column stands for, rounded so that 118.4 thousands are exactly 118,400."""
        if self == AS_WRITTEN:
            return value
        raised = value if self.base is None else self.base ** min(value, 300)
        return float(f"{raised * self.factor:.14g}")

    def describe(self) -> str:
        """What is done to the numbers, to complete the sentence "They were ..."."""
        steps = []
        if self.base is not None:
            steps.append(f"read as logarithms to base {self.base:.4g}")
        if self.factor != 1:
            steps.append(f"multiplied by {self.factor:,.10g}")
        return " and ".join(steps)


AS_WRITTEN = Scale()


def _is_remark(bracket: str) -> bool:
    """Whether a bracket such as "run-out at 10^7" states a limit, and so no factor."""
    return any(pattern.search(plain(bracket)) for pattern in (words.UNBROKEN, words.STOPPED, _LIMIT))


def unknown_unit(header: str) -> str | None:
    """A bracket on a column of cycles that nothing here understands."""
    known = (
        words.CYCLES,
        words.REVERSALS,
        words.THOUSANDS,
        words.MILLIONS,
        words.POWER_OF_TEN,
        words.TO_FAILURE,
        _HARMLESS,
        _TIMES,
    )
    for bracket in words.BRACKETED.findall(header):
        text = plain(bracket)
        if text and not _is_remark(bracket) and not any(pattern.search(text) for pattern in known):
            return bracket
    return None


def scale_of(header: str) -> Scale:
    """How the numbers under this header become cycles. It refuses units of time, and a factor that is unclear."""
    brackets = words.BRACKETED.findall(header)
    if any(words.TIME.fullmatch(plain(unit)) for unit in brackets):
        raise InputError(
            "These are not cycles. Multiply them by the frequency, and rename it.", place=f"column “{header}”"
        )
    without_remarks = words.BRACKETED.sub(lambda found: "" if _is_remark(found[1]) else found[0], header)
    text = plain(without_remarks)
    factor = _stated_factor(header, text, brackets)
    if words.REVERSALS.search(text):
        factor /= 2
    if not _is_logarithm(text):
        return Scale(factor=factor)
    return Scale(factor=factor, base=math.e if re.search(r"\bln\b", text) else 10.0)


def _stated_factor(header: str, text: str, brackets: list[str]) -> float:
    """The factor in a header's plain `text`: 10^3, x1000, "millions" and the like, or else 1."""
    if power := words.POWER_OF_TEN.search(text):
        return 10.0 ** int(power[1])
    if times := _TIMES.search(text):
        digits = times[1].replace(" ", "")
        if not re.fullmatch("10*", digits):
            raise InputError(
                "The factor is unclear; it may have lost a superscript. Write it like x10^5.",
                place=f"column “{header}”",
            )
        return float(digits)
    if words.MILLIONS.search(text) or "M" in brackets:
        return 1e6
    return 1e3 if words.THOUSANDS.search(text) else 1.0
