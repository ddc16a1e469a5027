"""What a report takes from its author, and the appendices that it may have."""

from dataclasses import dataclass

from pdldr_core.study.description import Appendix, QuestionKind

# Width and height in points.
PAPERS = {"A4": (595.0, 842.0), "Letter": (612.0, 792.0)}


@dataclass(frozen=True)
class Letterhead:
    """What belongs to the user and not to a study. `logo` is a PNG, or empty; `paper` is a key of `PAPERS`."""

    author: str = ""
    organisation: str = ""
    logo: bytes = b""
    paper: str = "A4"


@dataclass(frozen=True)
class AppendixChoice:
    """A further section, and the questions whose reports can have it."""

    title: str
    explanation: str
    questions: tuple[QuestionKind, ...] = ("sn-curve", "two-level", "program")


# In the order of the report.
APPENDICES: dict[Appendix, AppendixChoice] = {
    "comparisons": AppendixChoice(
        "Other rules and models", "The same question by the other damage rules, S-N models or mean-stress corrections."
    ),
    "published": AppendixChoice(
        "Dias et al.", "The paper's method, which takes its inputs as exact.", ("two-level", "program")
    ),
    "other-n1": AppendixChoice("Other values of n1", "The design life at each n1 of the study.", ("two-level",)),
    "evidence": AppendixChoice(
        "Sensitivity and next test", "Which input matters most, and which tests would help most.", ("two-level",)
    ),
    "convergence": AppendixChoice(
        "Convergence", "The Monte Carlo errors, and how the specimens' moments settle.", ("two-level", "program")
    ),
    "loading": AppendixChoice("The loading in full", "Every block or history, with its figures.", ("program",)),
    "series": AppendixChoice("Series compared", "Whether the series of the table differ in life."),
    "specimens": AppendixChoice("Specimen list", "The rows of the table, up to 2,000."),
}
