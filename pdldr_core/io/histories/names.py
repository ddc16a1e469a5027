"""What the name of a column or a channel says that it holds."""

import re
from typing import Literal

from pdldr_core.study.units import UNITS

Role = Literal[
    "time", "index", "range", "amplitude", "mean", "count", "cumulative", "from", "to", "max", "min", "ratio", "life"
]

SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs", "usec", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
    **dict.fromkeys(("d", "day", "days"), 86400.0),
}
_OTHER_UNITS = (
    "v mv volts mv/v g m mm µm um in deg ° °c c k rad hz rpm nm knm bar m/s m/s2 m/s² m/s^2 km/h µε ue µe - 1"
)
_UNITS = {*SECONDS_IN, *map(str.lower, UNITS), *_OTHER_UNITS.split(), "microstrain", "lb", "kg", "cycles"}
# The first that matches a whole name counts. "…" stands for any words before or after.
_PATTERNS: dict[Role, str] = {
    "time": (
        "…(time|zeit|temps|tiempo|tempo|tijd|tid|elapsed|timestamp|datetime|uhrzeit|date|datum)…"
        "|t|seconds|secs?|x value"
    ),
    "cumulative": "…(cumulative|cumulated|cum|exceedances?|summenhäufigkeit)…",
    "index": "(#|no|nr|id|i|index|idx|sample|point|scan|step|row|record|block|bin|class|cycle)( (no|nr|number|id))?",
    "count": "…(counts?|cycles|occurrences|anzahl|häufigkeit|zyklen|lastspiele)…|n|ni|frequency",
    "life": "…(life|lives|nf|run ?outs?|specimen|failure|failed)…",
    "ratio": "r|(load |stress |r )?ratio( r)?",
    "range": "(?!.*(semi|half) range)…(ranges?|schwingbreite|spannweite|double amplitude|peak to peak)…|delta .*|δ.*",
    "amplitude": "…(amplitudes?|ampl?|(semi|half) range|alternating)…|[sσ] ?a",
    "mean": "…(means?|mittelwert|mittelspannung|mittellast)…|[sσ] ?m",
    "from": "from…|von|start",
    "to": "to…|nach|target",
    "max": "…(max|maximum|peak)…|[sσf]max",
    "min": "…(min|minimum|valley|trough)…|[sσf]min",
}
_ROLES = {
    role: re.compile(pattern.replace("…(", "(.* )?(").replace("…", "( .*)?")) for role, pattern in _PATTERNS.items()
}
_BRACKETED = re.compile(r"(.*?)\s*[\[(]([^\[\]()]*)[\])]")
# As in "time_s", "t/ms" and "Force in kN".
_TRAILING = re.compile(r"(.+?)(?:\s+in\s+|\s*[/_, ]\s*)(\w+)")
_LOAD_UNITS = ("MPa", "GPa", "kPa", "Pa", "ksi", "psi", "N", "kN", "lbf", "kip", "Nm", "kNm")


def is_unit(text: str) -> bool:
    """Whether a cell of a header is a unit that loggers use, or anything in brackets."""
    return text.lower() in _UNITS or bool(re.fullmatch(r"[\[(].*[\])]", text))


def name_and_unit(header: str) -> tuple[str, str]:
    """ "Force (kN)" as its name and its unit, which is empty if there is none."""
    if match := _BRACKETED.fullmatch(header):
        return match[1], match[2].strip()
    match = _TRAILING.fullmatch(header)
    is_time = match is not None and match[2].lower() in SECONDS_IN and role_of(match[1]) == "time"
    return (match[1], match[2]) if match and (is_time or match[2] in _LOAD_UNITS) else (header, "")


def role_of(name: str) -> Role | None:
    """None for any ordinary channel."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:200])
    words = " ".join(re.findall(r"[^\W_]+|#", spaced.lower()))
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(words)), None)
