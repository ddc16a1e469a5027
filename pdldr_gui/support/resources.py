"""The files that ship with the application."""

from functools import cache
from importlib.resources import files
from pathlib import Path

EXAMPLES = {
    "synthetic-two-level.pdldr": ("Remaining life, from a sound study", "Synthetic data: a dozen specimens a load"),
    "synthetic-series.pdldr": ("An S-N curve with its fatigue limit", "Synthetic data: two loads and a staircase"),
    "synthetic-history.pdldr": ("A duty cycle of two histories", "Synthetic data: specimens at three load ratios"),
    "ti-6al-4v.pdldr": (
        "Ti-6Al-4V, which no rule fits",
        "Real tests by Carrion and Shamsaei (a partial transcription)",
    ),
    "synthetic-program.pdldr": ("A load program from an S-N curve", "Synthetic data: 30 specimens at 30 stresses"),
    "steel-045.pdldr": ("0.45% carbon steel", "The paper's parameters, with stand-in lives"),
    "steel-16mn.pdldr": ("16Mn steel", "The paper's parameters, with stand-in lives"),
    "nickel-silver.pdldr": ("Nickel-silver", "The paper's parameters, with stand-in lives"),
    "synthetic-200.pdldr": ("200 lives per level", "Synthetic data, enough for a kernel density"),
}


@cache
def _folder() -> Path:
    return Path(str(files("pdldr_resources")))


def resource(*parts: str) -> Path:
    """The path of a shipped file, such as `resource("icons", "pdldr.png")`, installed or frozen."""
    return _folder().joinpath(*parts)


def is_example(path: Path) -> bool:
    """Whether the file is one of the shipped examples, which Save must not overwrite."""
    return path.resolve().parent == resource("examples").resolve()
