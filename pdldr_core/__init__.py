"""Remaining fatigue life by the probabilistic double linear damage rule.

The names in `__all__` are the public API (docs/python-api.md). Submodules are internal and may change.
"""

from pdldr_core.analysis import run
from pdldr_core.common.errors import Cancelled, InputError
from pdldr_core.curve.analysis import run_curve
from pdldr_core.io.histories import open_history
from pdldr_core.io.json_results import to_dict
from pdldr_core.io.opening import open_study, save_study
from pdldr_core.loading.rainflow import rainflow
from pdldr_core.results import Results, knee_probability
from pdldr_core.rules import remaining_cycles
from pdldr_core.study.description import (
    Block,
    Design,
    KnownCurve,
    LevelGroup,
    Life,
    Load,
    MeanStress,
    Parameters,
    Program,
    Question,
    Sequence,
    SeriesChoice,
    Simulation,
    SNCurve,
    Study,
)
from pdldr_core.study.histories import History
from pdldr_core.study.specimens import Specimen
from pdldr_core.study.specs import Calibrated, Fitted, Fixed, Lognormal, MaxEnt, Weibull
from pdldr_core.version import VERSION as __version__
from pdldr_core.wording import summary

__all__ = [
    "Block",
    "Calibrated",
    "Cancelled",
    "Design",
    "Fitted",
    "Fixed",
    "History",
    "InputError",
    "KnownCurve",
    "LevelGroup",
    "Life",
    "Load",
    "Lognormal",
    "MaxEnt",
    "MeanStress",
    "Parameters",
    "Program",
    "Question",
    "Results",
    "SNCurve",
    "Sequence",
    "SeriesChoice",
    "Simulation",
    "Specimen",
    "Study",
    "Weibull",
    "__version__",
    "knee_probability",
    "open_history",
    "open_study",
    "rainflow",
    "remaining_cycles",
    "run",
    "run_curve",
    "save_study",
    "summary",
    "to_dict",
]
