"""Converting a study's loads changes their numbers and nothing else."""

import math
from itertools import pairwise, permutations

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import constants
from support import EXAMPLES, quick, singles

from pdldr_core import Block, InputError, LevelGroup, Load, Program, Specimen, Study, open_study, run, to_dict
from pdldr_core.study import units
from pdldr_core.study.description import KnownCurve, Life, Sequence, SNCurve

MPA = Load(unit="MPa")
PAIRS = [
    pair for kind in (("MPa", "ksi", "psi"), ("N", "kN", "lbf"), ("strain", "%")) for pair in permutations(kind, 2)
]


def converted(loads, old, new):
    study = Study(load=Load(unit=old), specimens=tuple(Specimen(float(load), 1000.0) for load in loads))
    return [row.stress_1 for row in units.convert(study, new).specimens]


@pytest.mark.parametrize(
    ("old", "new", "factor"),
    [
        ("ksi", "MPa", constants.psi / 1e3),
        ("psi", "Pa", constants.psi),
        ("GPa", "kPa", 1e6),
        ("N/mm²", "MPa", 1),
        ("lbf", "N", constants.lbf),
        ("kip", "kN", constants.lbf),
        ("%", "strain", 0.01),
        ("mm/mm", "µm/m", 1e6),
    ],
)
def test_the_factors_are_scipys(old, new, factor):
    assert converted([1], old, new) == [pytest.approx(factor, rel=units.ROUNDING)]


def test_loads_read_well():
    assert converted([331], "MPa", "ksi") == [48.0075]
    assert converted([0.007, 0.00123456789], "strain", "%") == [0.7, 0.123456789]


@pytest.mark.parametrize(("old", "new"), PAIRS)
def test_converting_back_gives_the_loads_as_typed(old, new):
    loads = (np.random.default_rng(1).integers(1, 10_000, 500) / 10).tolist()
    assert converted(converted(loads, old, new), new, old) == loads


@pytest.mark.parametrize(("old", "new"), PAIRS)
def test_the_closest_loads_keep_their_order(old, new):
    loads = sorted({*(331 + 10 ** np.random.default_rng(2).uniform(-13, 0, 300)), 331, math.nextafter(331, 332)})
    assert all(lower < higher for lower, higher in pairwise(converted(loads, old, new)))


def study_at(low, level, high, other, unit):
    """A load in every place that holds one."""
    return Study(
        load=Load(name="Force", unit=unit),
        specimens=(Specimen(low, 900.0), Specimen(high, 500.0, other, 7000.0, excluded=True), Specimen()),
        lives=(Life(stress=level),),
        sequence=Sequence(first=level, second=other, n1=(500.0,)),
        level_groups=(LevelGroup(stress=level, low=low, high=high),),
        sn_curve=SNCurve(
            known=KnownCurve(stress=level, life=900, slope=5, scatter=0.4), endurance_limit=other, at_loads=(high,)
        ),
        program=Program(blocks=(Block(level, 10.0), Block(other, 20.0), Block())),
    )


def test_every_load_is_converted_and_nothing_else():
    assert units.convert(study_at(3308, 3310, 3314, 2800, "N"), "kN") == study_at(3.308, 3.31, 3.314, 2.8, "kN")


def test_text_cells_are_kept_and_name_the_unit_they_were_typed_in():
    study = Study(load=MPA, specimens=(Specimen("1,250", "x", "40 ksi"),), program=Program(blocks=(Block("3o0"),)))
    study = units.convert(units.convert(study, "ksi"), "psi")
    assert study.specimens == (Specimen("1,250 MPa", "x", "40 ksi"),)
    assert study.program.blocks == (Block("3o0 MPa"),)


def test_faulty_loads_stay_faulty():
    assert converted([-1000, 0, math.inf], "N", "kN") == [-1, 0, math.inf]


@pytest.mark.parametrize(("old", "new", "why"), [("MPa", "kN", "one of force"), ("bar", "MPa", "“bar” is not among")])
def test_other_kinds_and_unknown_units_are_refused(old, new, why):
    with pytest.raises(InputError, match=why):
        converted([1], old, new)


def test_a_strain_without_a_unit_is_a_plain_ratio():
    study = Study(load=Load(name="Strain"), specimens=singles({0.006: [1000]}))
    assert units.convert(study, "%").specimens[0].stress_1 == 0.6
    assert units.convert(units.convert(study, "%"), "") == study


def measured_series(seed):
    """Scattered loads in groups, a run-out on the endurance limit, and a program that straddles that."""
    rng = np.random.default_rng(seed)
    levels = np.sort(rng.choice(np.arange(300.0, 600, 20), 3, replace=False)).tolist()
    loads = [level + offset for level in levels for offset in (-0.4, 0, 0.1, 0.3)]
    rows = [Specimen(load, float(round(1e6 * (load / 300) ** -8 * rng.lognormal(0, 0.3)))) for load in loads]
    return Study(
        load=MPA,
        specimens=(*rows, Specimen(280.0, 2e6, runout=True)),
        level_groups=tuple(LevelGroup(stress=level, low=level - 0.4, high=level + 0.3) for level in levels),
        sequence=Sequence(first=levels[2], second=levels[0], n1=(1000.0,)),
        sn_curve=SNCurve(endurance_limit=280.0),
        program=Program(blocks=(Block(levels[1] + 7, 100.0), Block(280.0, 500.0), Block(279.9999, 100.0))),
    )


def numbers_in(part, path=""):
    if isinstance(part, dict | list):
        items = part.items() if isinstance(part, dict) else enumerate(part)
        return {place: value for key, item in items for place, value in numbers_in(item, f"{path}/{key}").items()}
    return {path: part} if isinstance(part, float | int) else {}


def answers(study):
    found = to_dict(run(quick(study, 1024)))
    numbers = numbers_in({key: found.get(key) for key in ("answer", "knee", "remaining_life", "program_life")})
    # A standard error is a small difference of results, which magnifies their last digits.
    return {place: value for place, value in numbers.items() if "standard_error" not in place}


def assert_same_answers(study):
    study = replace(study, load=MPA)
    assert answers(units.convert(study, "ksi")) == pytest.approx(answers(study), rel=5e-4)


def test_no_result_of_typed_lives_changes():
    assert_same_answers(open_study(EXAMPLES / "steel-045.pdldr"))


def test_no_result_of_titanium_changes_from_strain_to_percent():
    study = quick(open_study(EXAMPLES / "ti-6al-4v.pdldr"), 1024)
    in_strain = replace(study, load=replace(study.load, unit="strain"))
    assert answers(units.convert(in_strain, "%")) == pytest.approx(answers(study), rel=5e-4)


@pytest.mark.parametrize("seed", range(3))
def test_no_result_changes_with_groups_and_a_typed_curve(seed):
    curve = SNCurve(known=KnownCurve(stress=331, life=5e5, slope=8, scatter=0.3), endurance_limit=280.0)
    assert_same_answers(replace(measured_series(seed), sn_curve=curve))


@pytest.mark.parametrize("seed", range(3))
def test_moving_the_decimal_point_changes_no_result_of_a_fitted_curve(seed):
    study = measured_series(seed)
    assert answers(units.convert(study, "kPa")) == pytest.approx(answers(study), rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_a_fitted_curves_predictions_move_only_by_their_monte_carlo_error(seed):
    # The curve's posterior is resampled, so the slightest change of a load gives other draws.
    study = quick(measured_series(seed))
    before, after = (to_dict(run(each))["program_life"][0] for each in (study, units.convert(study, "ksi")))
    assert after["quantiles"] == pytest.approx(before["quantiles"], rel=5e-4)
    for share, error in before["predictive"]["standard_errors"].items():
        expected = before["predictive"]["quantiles"][share]
        assert after["predictive"]["quantiles"][share] == pytest.approx(expected, abs=4 * error)
