"""Paths and helpers that tests share."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
REFERENCE = DATA / "reference"
EXAMPLES = ROOT / "resources" / "examples"


def real_data(name):
    path = ROOT.parent / "shared" / "data" / f"{name}.csv"
    if not path.exists():
        pytest.skip(f"{name}.csv is published data kept outside the repository, in ../shared/data")
    return path
