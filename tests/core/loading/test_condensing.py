"""The rows that a project keeps give the damage of all the cycles, whatever is assumed later."""

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.signal import lfilter

from pdldr_core import Load, Program, Study
from pdldr_core.common.errors import InputError
from pdldr_core.io.project import Project, decode_project, encode_project
from pdldr_core.loading.condensing import EXTREMES, history_of
from pdldr_core.loading.mean_stress import CORRECTIONS
from pdldr_core.loading.rainflow import Cycles, rainflow
from pdldr_core.study.histories import History, check_histories, cycle_loads
from pdldr_core.study.units import convert

POINTS = 200_000
SIGNALS = {
    "bounded": lambda rng: rng.random(POINTS),
    "resonant": lambda rng: lfilter([1], [1, -1.2, 0.9], rng.normal(size=POINTS)),
    "wandering": lambda rng: 1e4 + rng.normal(size=POINTS).cumsum(),
    "swelling": lambda rng: np.append(rng.normal(size=POINTS) * np.linspace(0.1, 1, POINTS), [9, -7]),
}


@pytest.fixture(scope="module", params=SIGNALS)
def counted(request):
    cycles = rainflow(SIGNALS[request.param](np.random.default_rng(5)), repeat=True)
    history = history_of(cycles)
    assert history.condensed
    return cycles, history


def test_no_slope_correction_scale_or_offset_changes_the_damage_by_a_thousandth(counted):
    cycles, history = counted
    rng = np.random.default_rng(2)
    for correction in [*CORRECTIONS.values()] * 15:
        # The history spans 100 in either direction, and at least a third of that is tensile.
        scale, peak = rng.choice([-100, 100]) / cycles.ranges.max(), rng.uniform(33, 200)
        offset = peak - 50 - scale * cycles.means[cycles.ranges.argmax()]
        constant = {"strength": peak * rng.uniform(1.05, 3), "walker": rng.uniform(0.3, 0.9)}.get(correction.needs, 0.4)
        slope = np.exp(rng.uniform(np.log(2.5), np.log(40)))
        ranges, means, counts, _ = cycle_loads(replace(history, scale=scale, offset=offset))
        kept = counts @ correction.equivalent(ranges / 2, means, constant) ** slope
        every = correction.equivalent(abs(scale) * cycles.ranges / 2, scale * cycles.means + offset, constant) ** slope
        assert kept == pytest.approx(every.sum(), rel=1e-3), (correction.key, slope, peak)


def test_the_largest_cycles_and_the_total_are_exact(counted):
    cycles, history = counted
    ranges, _, counts, _ = cycle_loads(history)
    assert counts.sum() == cycles.counts.sum()
    assert np.sort(ranges)[-EXTREMES:] == pytest.approx(np.sort(cycles.ranges)[-EXTREMES:], rel=1e-10)


@pytest.mark.parametrize("slope", [0, 3, 10])
def test_damage_grows_along_the_pass_as_it_did(counted, slope):
    cycles, history = counted
    ranges, _, counts, positions = cycle_loads(history)

    def along(positions, damage):
        return np.histogram(positions, 50, (0, 1), weights=damage)[0].cumsum() / damage.sum()

    expected = along(cycles.positions, cycles.ranges**slope)
    assert along(positions, counts * ranges**slope) == pytest.approx(expected, abs=0.02)


def test_a_condensed_history_is_saved_whole_in_a_small_project(counted):
    study = Study(program=Program(histories=(counted[1],)))
    check_histories(study.program.histories)
    content = encode_project(Project(study))
    assert len(content) < 600_000
    assert decode_project(content).study == study


def test_few_cycles_are_kept_exactly_in_their_order_and_runs_are_joined():
    history = history_of(rainflow([0, 9, 1, 3, 1, 3, 1, 3, 0.5, 7, 0], repeat=True))
    assert [row[:3] for row in history.cycles] == [(9, 4.5, 1), (2, 2, 3), (6.5, 3.75, 1)]
    assert not history.condensed


def test_many_cycles_of_few_sizes_keep_their_sizes():
    cycles = rainflow(np.random.default_rng(1).integers(0, 12, 100_000), repeat=True)
    ranges, means, counts, _ = cycle_loads(history_of(cycles))
    kept, every = Cycles(ranges, means, counts).merged(), cycles.merged()
    assert np.array_equal([kept.ranges, kept.means, kept.counts], [every.ranges, every.means, every.counts])


def test_a_long_list_without_order_and_with_fractional_counts():
    rng = np.random.default_rng(3)
    cycles = Cycles(rng.rayleigh(size=20_000), np.zeros(20_000), rng.random(20_000))
    history = history_of(cycles)
    check_histories((history,))
    ranges, _, counts, _ = cycle_loads(history)
    assert not history.ordered
    assert counts @ ranges**8 == pytest.approx(cycles.counts @ cycles.ranges**8, rel=1e-4)


def test_converting_the_unit_converts_scale_and_offset():
    history = History(scale=-2.0, offset=50.0, cycles=((4.0, 1.0, 1.0, 1.0),))
    study = convert(Study(load=Load(unit="MPa"), program=Program(histories=(history,))), "kPa")
    ranges, means, _, _ = cycle_loads(study.program.histories[0])
    assert ranges[0] == 8000
    assert means[0] == 48_000


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"scale": 0.0}, "scale"),
        ({"repeats": -1.0}, "repeats"),
        ({"duration": 0.0}, "duration"),
        ({"cycles": ()}, "cycles"),
        ({"cycles": ((1.0, 0.0, 1.0, 0.5), (-1.0, 0.0, 1.0, 1.0))}, "cycles[1]"),
        ({"cycles": ((1.0, 0.0, 1.0, 0.5), (2.0, 0.0, 1.0, 0.4))}, "cycles[1]"),
    ],
)
def test_an_unusable_history_is_refused_at_its_place(fields, place):
    with pytest.raises(InputError) as refusal:
        check_histories((History(**{"cycles": ((1.0, 0.0, 1.0, 1.0),)} | fields),))
    assert refusal.value.place == f"program.histories[0].{place}"
