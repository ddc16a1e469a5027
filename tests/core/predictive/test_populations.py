"""The order statistics of the table of populations, against plain sorting; and the answer that is announced first."""

import numpy as np
import pytest
from msgspec.structs import replace
from support import EXAMPLES, quick

from pdldr_core import Question, open_study, run, to_dict
from pdldr_core.analysis import analyse
from pdldr_core.common.progress import SILENT
from pdldr_core.predictive.populations import PopulationLives, pooled


def table(seed):
    rng = np.random.default_rng(seed)
    lives = np.exp(rng.normal(9, 2, (300, 128))).astype(np.float32)
    lives *= rng.random(lives.shape) > rng.random((300, 1)) ** 4
    weights = rng.random(lives.shape)
    return lives, (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


@pytest.mark.parametrize("reliability", [0.5, 0.9, 0.99])
def test_the_life_at_a_reliability_is_numpys_weighted_quantile(reliability):
    lives, weights = table(1)
    expected = np.quantile(lives, 1 - reliability, axis=1, weights=weights, method="inverted_cdf")
    assert PopulationLives(lives, weights).life_at(reliability).tolist() == expected.tolist()


@pytest.mark.parametrize("cycles", [1e-30, 500.0, 8103.1, 1e12])
def test_the_share_below_a_life_is_the_sum_of_the_weights(cycles):
    lives, weights = table(2)
    expected = (weights * (lives.astype(float) < cycles)).sum(axis=1)
    assert PopulationLives(lives, weights).share_below(cycles) == pytest.approx(expected, abs=1e-6)


def test_a_requirement_between_two_single_precision_numbers_is_not_rounded_down():
    within = PopulationLives(np.full((1, 4), 1000, np.float32), np.full((1, 4), 0.25, np.float32))
    assert within.share_below(1000).item() == 0
    assert within.share_below(1000.00001).item() == 1


def test_parts_without_weight_are_left_out_of_the_band():
    lives, weights = table(3)
    band, _ = pooled(lives, weights * (lives > 0), 0.98, with_errors=False)
    expected = np.quantile(lives[lives > 0], [0.01, 0.5, 0.99], weights=weights[lives > 0], method="inverted_cdf")
    assert band.band(0.98) == pytest.approx(expected, rel=0.003)
    assert band.draws == np.count_nonzero(lives)


@pytest.mark.parametrize("rule", ["dldr", "miner"])
@pytest.mark.parametrize("example", ["ti-6al-4v", "synthetic-program", "synthetic-history"])
def test_what_a_window_is_told_first_is_the_answer_of_a_plain_run(example, rule):
    study = quick(open_study(EXAMPLES / f"{example}.pdldr"), samples=1024)
    study, told = replace(study, question=Question(rule=rule)), []
    watched, plain = analyse(study, SILENT, announce=told.append, bands="chosen rule"), run(study)
    assert told == [plain.answer.point]
    assert to_dict(watched) == to_dict(plain)
