"""Paths and helpers that tests share."""

import math
import shutil
import subprocess
from pathlib import Path

import pytest
import scipy
from msgspec.structs import replace

from pdldr_core import Life, Lognormal, Sequence, Specimen, Study, to_dict

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
REFERENCE = DATA / "reference"
EXAMPLES = ROOT / "resources" / "examples"


def real_data(name):
    path = ROOT.parent / "shared" / "data" / f"{name}.csv"
    if not path.exists():
        pytest.skip(f"{name}.csv is published data kept outside the repository, in ../shared/data")
    return path


def shared_file(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"{name} is kept outside the repository, in ../shared")
    return path


def tool(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed; it gives a second opinion on exported files")
    return subprocess.run([str(word) for word in command], check=True, capture_output=True).stdout


def singles(lives_by_level):
    return tuple(Specimen(float(level), float(life)) for level, lives in lives_by_level.items() for life in lives)


def quick(study, samples=4096, **settings):
    return replace(study, simulation=replace(study.simulation, samples=samples, **settings))


def typed_study(first, second, n1, **settings):
    lives = Life(stress=400, distribution=first), Life(stress=300, distribution=second)
    return quick(Study(lives=lives, sequence=Sequence(first=400, second=300, n1=tuple(n1))), **settings)


def row_of(results, rule="dldr"):
    return next(row for row in to_dict(results)["remaining_life"] if row["rule"] == rule)


FIRST_LIFE = Lognormal(mean=1e4, cov=0.3)
SECOND_LIFE = Lognormal(mean=1e5, cov=0.4)


def scipy_lognormal(spec):
    """SciPy's lognormal with the mean and COV of a spec, as an independent reference."""
    deviation = math.sqrt(math.log1p(spec.cov**2))
    return scipy.stats.lognorm(deviation, scale=spec.mean * math.exp(-(deviation**2) / 2))
