"""Made-up S-N series, and short ways to the curve's results."""

import numpy as np
from msgspec.structs import replace
from support import DATA

from pdldr_core import SNCurve, Specimen, Study, open_study, run_curve, to_dict
from pdldr_core.fitting.observations import tabulate
from pdldr_core.fitting.sn_curve import make_curve

FAULTS = DATA / "faults"
RUNOUT = 1e7
KNEE_SERIES = open_study(FAULTS / "runouts-bend-slope.csv")


def series(lives_by_load):
    """A life of RUNOUT or more is a run-out."""
    return Study(
        specimens=tuple(
            Specimen(float(load), float(min(life, RUNOUT)), runout=bool(life >= RUNOUT))
            for load, lives in lives_by_load.items()
            for life in lives
        )
    )


def bent_series(seed=1, each=6):
    """From the random fatigue limit model with β1 = −2, σ = 0.15 and a limit of 200 ± 3%."""
    rng = np.random.default_rng(seed)
    lives = {}
    for load in (195, 210, 230, 280, 400, 600):
        excess = np.maximum(load - 200 * np.exp(0.03 * rng.normal(size=each)), 1e-9)
        lives[load] = 2e9 / excess**2 * np.exp(0.15 * rng.normal(size=each))
    return series(lives)


def asking(study, **settings):
    return replace(study, sn_curve=replace(study.sn_curve, **settings))


def curve_of(study, model="auto"):
    return make_curve(SNCurve(model=model), tabulate(study).usable)


def curve_json(study, **settings):
    return to_dict(run_curve(asking(study, **settings)))


def kinds(results):
    return [check.kind for check in results.checks]
