"""The default prediction of real tests under measured histories, as docs/validation.md scores it."""

import sys
from dataclasses import replace
from statistics import geometric_mean

import pytest
from support import ROOT, quick, shared_file

sys.path.append(str(ROOT / "packaging"))

from validate import histories_real as validation


@pytest.fixture
def failures():
    return [test for test in validation.real_tests(shared_file("data/histories")) if not test.is_runout]


def test_all_44_failures_are_read(failures):
    assert len(failures) == 44


def test_the_steels_under_the_transmission_history_last_as_predicted(failures):
    """One history, to keep the suite short. Miner's life is that of an independent implementation."""
    tests = [replace(test, study=quick(test.study, 2048)) for test in failures if test.history == "SAE transmission"]
    pairs = validation.predicted(tests)
    score = validation.score(pairs, "dldr")
    assert score.inside >= 15
    assert score.width < 16
    assert score.below <= 2
    for correction, expected in {"none": 0.57, "swt": 1.11, "walker": 0.74, "fkm": 0.82}.items():
        ratios = [test.repeats / found.by_miner_sum[correction] for test, found in pairs]
        assert geometric_mean(ratios) == pytest.approx(expected, abs=0.015)
