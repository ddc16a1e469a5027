"""A warning as a value: its kind, how much it matters, where it is cured, and its text."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["grave", "caution", "note"]
SEVERITIES: tuple[Severity, ...] = ("grave", "caution", "note")

# The part of the study that cures a check, by its key in the project file. "report" is for one that no edit cures.
Place = Literal[
    "specimens",
    "series",
    "level_groups",
    "import_notes",
    "sn_curve",
    "mean_stress",
    "lives",
    "parameters.alpha",
    "parameters.B",
    "parameters.q_ratio",
    "parameters.Ne",
    "sequence",
    "question.n1",
    "question.rule",
    "design",
    "design.required_unit",
    "program",
    "simulation",
    "report",
]


@dataclass(frozen=True)
class Offer:
    """An edit that cures a check by itself: the study's field at the dotted `path` takes `value`."""

    label: str
    path: str
    value: object


@dataclass(frozen=True)
class Check:
    """Something that the reader of a result must be told.

    Attributes:
        kind: A fixed name for programs to go by, such as "hidden-runouts". docs/checks.md lists them.
        severity: "grave" if the answer may be wrong, "caution" if it rests on something weak, and "note" for a
            record of what was done.
        text: What is wrong, what it means for the answer, and what cures it.
        place: Where it is cured.
        level: The load concerned, where the place is "lives".
        offer: The cure as one edit, where there is one.
        published_only: Whether it concerns the published method alone, and so matters little unless that gives
            the answer.
    """

    kind: str
    severity: Severity
    text: str
    place: Place
    level: float | None = None
    offer: Offer | None = None
    published_only: bool = False


def gravest_first(checks: Iterable[Check]) -> list[Check]:
    """Sorted by severity; checks of one severity keep their order."""
    return sorted(checks, key=lambda check: SEVERITIES.index(check.severity))


def without_repeats(checks: Iterable[Check]) -> tuple[Check, ...]:
    """The first check with each text."""
    by_text: dict[str, Check] = {}
    for check in checks:
        by_text.setdefault(check.text, check)
    return tuple(by_text.values())
