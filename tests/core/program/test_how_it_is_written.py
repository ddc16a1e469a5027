"""A program's life belongs to its loading, and not to its list of blocks."""

import json

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from support import EXAMPLES, quick, real_data

from pdldr_core import Block, Fixed, KnownCurve, Parameters, Program, SNCurve, Study, open_study, run, to_dict
from pdldr_core.program import loading

SERIES = quick(open_study(EXAMPLES / "synthetic-program.pdldr"), samples=2**13)


def with_blocks(study, blocks, repeat=True):
    return replace(study, program=Program(blocks=tuple(Block(float(s), float(n)) for s, n in blocks), repeat=repeat))


def lives(blocks, repeat=True, study=SERIES):
    """Every reported life of the DLDR and of Miner's rule, in cycles."""
    found = []
    for row in to_dict(run(with_blocks(study, blocks, repeat)))["program_life"][:2]:
        found += [*row["quantiles"].values(), *row["predictive"]["quantiles"].values(), row["design_life"]["cycles"]]
    return np.array(found)


def median_life(stress):
    return 1e5 * (stress / 300) ** -8


BLOCKS = st.lists(st.tuples(st.integers(260, 440), st.floats(1e-4, 1e-2)), min_size=1, max_size=4).map(
    lambda ratios: [(stress, ratio * median_life(stress)) for stress, ratio in ratios]
)


@settings(max_examples=5)
@given(BLOCKS, st.sampled_from([3, 30, 150, 600]))
@example([(400, 200), (280, 4000)], 30)
def test_cycles_that_do_next_to_no_damage_change_no_life(blocks, stress):
    damage = sum(cycles / median_life(load) for load, cycles in blocks)
    extra = min(2e-5 * damage * median_life(stress), 1)
    period = sum(cycles for _, cycles in blocks)
    in_repeats = lives([*blocks, (stress, extra)]) / (period + extra)
    assert in_repeats == pytest.approx(lives(blocks) / period, rel=0.01)


@settings(max_examples=5)
@given(BLOCKS, st.booleans())
@example([(305, 1000)], True)
def test_splitting_a_load_into_two_close_ones_changes_little(blocks, repeat):
    (stress, cycles), *rest = blocks
    rest = rest if repeat else [*rest, (stress, 0)]
    split = [(stress * 1.015, cycles / 2), (stress / 1.015, cycles / 2), *rest]
    assert lives(split, repeat) == pytest.approx(lives([(stress, cycles), *rest], repeat), rel=0.1)


def spectrum(count, top_cycles=2):
    """Loads from 420 down to 220 whose cycles grow exponentially, each block at its damage-equivalent load."""
    loads = np.linspace(420, 220, 4096).reshape(count, -1)
    cycles = top_cycles / 64 * np.exp((420 - loads) / 40)
    return list(zip(np.average(loads**8, axis=1, weights=cycles) ** (1 / 8), cycles.sum(axis=1), strict=True))


def test_one_spectrum_in_few_or_many_blocks_has_one_life():
    assert lives(spectrum(8, 0.2)) == pytest.approx(lives(spectrum(64, 0.2)), rel=0.06)


def test_interpolated_levels_give_the_lives_of_drawing_every_one(monkeypatch):
    interpolated = lives(spectrum(64))
    monkeypatch.setattr(loading, "_MOST_DRAWN_LEVELS", 64)
    assert interpolated == pytest.approx(lives(spectrum(64)), rel=0.006)


TYPED = Study(
    sn_curve=SNCurve(known=KnownCurve(stress=300, life=1e5, slope=8, scatter=0)),
    parameters=Parameters(alpha=Fixed(value=0.25), B=Fixed(value=0.65)),
)


def test_miners_sum_is_that_of_one_repeat_at_the_median_lives():
    blocks = spectrum(64)
    document = to_dict(run(quick(with_blocks(TYPED, blocks), samples=64)))
    assert document["miner_sum"] == pytest.approx(sum(cycles / median_life(stress) for stress, cycles in blocks))


def test_the_anchors_are_the_mean_lives_between_two_shares_of_the_damage():
    shares = {450: 0.0002, 420: 0.0006, 400: 0.5, 300: 0.4989, 250: 0.0003}
    blocks = [(stress, 1e-3 * share * median_life(stress)) for stress, share in shares.items()]
    found = run(quick(with_blocks(TYPED, blocks), samples=64)).program.inputs.loading
    anchors = found.anchors(found.drawn_medians[:, None])
    assert anchors["N1"].item() == pytest.approx(median_life(420) ** 0.6 * median_life(400) ** 0.4)
    assert anchors["N2"].item() == pytest.approx(median_life(300))


def test_the_real_programs_lie_inside_a_band_of_moderate_width():
    folder = real_data("ti-6al-4v").parent
    inside, widths = [], []
    for program in json.loads((folder / "programs" / "repeated-blocks.json").read_text()):
        study = open_study(folder / program["specimens"])
        study = replace(study, specimens=tuple(test for test in study.specimens if test.stress_2 is None))
        blocks = [(block["stress"], block["cycles"]) for block in program["blocks"]]
        band = to_dict(run(with_blocks(study, blocks)))["program_life"][0]["predictive"]["quantiles"]
        inside += [band["0.01"] <= life <= band["0.99"] for life in program["lives"]]
        widths += [band["0.99"] / band["0.01"]] * len(program["lives"])
    assert len(inside) == 23
    assert sum(inside) >= 22
    assert np.median(widths) < 300
