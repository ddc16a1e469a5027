"""Specimens at several load ratios, against the regression of ln N on ln a and ln(maximum/a) in closed form."""

import numpy as np
import pytest
import scipy
from msgspec.structs import replace
from spectra import life_row, of_cycles, outcome, severities, typed_life, walker_specimens, with_specimens

from pdldr_core import Block, InputError, Load, MeanStress, Program, Question, Sequence, SNCurve, Specimen, run_curve
from pdldr_core import to_dict as as_document

# γ lies many standard errors from 0 and 1, where its posterior is cut and the closed forms are not.
SPECIMENS = walker_specimens(ratios=(-1, -0.5), each=6, gamma=0.5, scatter=0.07)


def regression(specimens, amplitude, ratio):
    """γ, the R90/C90 life and the 98% prediction interval, by least squares and Student's t."""

    def row(amplitude, ratio):
        return [1, -np.log(amplitude), -np.log(2 / (1 - ratio))]

    design = np.array([row(test.stress_1, test.ratio) for test in specimens])
    coefficients, squares = np.linalg.lstsq(design, np.log([test.cycles_1 for test in specimens]))[:2]
    freedom, point = len(specimens) - 3, np.array(row(amplitude, ratio))
    deviation, leverage = np.sqrt(squares[0] / freedom), np.sqrt(point @ np.linalg.inv(design.T @ design) @ point)
    factor = scipy.stats.nct.ppf(0.9, freedom, scipy.stats.norm.ppf(0.9) / leverage) * leverage
    reach = scipy.stats.t.ppf([0.01, 0.99], freedom) * np.hypot(1, leverage)
    middle = point @ coefficients
    return (
        1 - coefficients[2] / coefficients[1],
        np.exp(middle - factor * deviation),
        np.exp(middle + reach * deviation),
    )


def curve_at(specimens, load, ratio=None, **fields):
    study = with_specimens(specimens, load=Load(measure="amplitude", ratio=ratio), sn_curve=SNCurve(at_loads=(load,)))
    return as_document(run_curve(replace(study, **fields)))


@pytest.fixture
def exact_walker(monkeypatch):
    """The closed forms know no error of the correction itself."""
    for module in ("predictive.mean_stress_posterior", "spectrum.inputs"):
        monkeypatch.setattr(f"pdldr_core.{module}.CORRECTION_ERROR", 0.0)


@pytest.mark.parametrize("ratio", [-1, 0.4])
def test_the_curves_bounds_carry_the_uncertainty_of_gamma(ratio, exact_walker):
    gamma, design_life, band = regression(SPECIMENS, 130, ratio)
    document = curve_at(SPECIMENS, 130, ratio)
    row = document["life_at_load"][0]
    assert document["mean_stress"]["walker"] == pytest.approx(gamma, abs=1e-5)
    assert row["design_life"]["cycles"] == pytest.approx(design_life, rel=0.02)
    assert [row["predictive"]["quantiles"][share] for share in ("0.01", "0.99")] == pytest.approx(band, rel=0.04)


@pytest.mark.parametrize("written_as", ["history", "block"])
def test_a_programs_bounds_carry_the_uncertainty_of_gamma(written_as, exact_walker):
    _, design_life, band = regression(SPECIMENS, 120, 0.4)
    study = with_specimens(SPECIMENS, of_cycles((120, 280, 100)), samples=2**15)
    if written_as == "block":
        study = replace(study, load=Load(measure="amplitude", ratio=0.4), program=Program(blocks=(Block(120, 100),)))
    row = life_row(outcome(study))
    assert row["design_life"]["cycles"] == pytest.approx(design_life, rel=0.02)
    assert [row["predictive"]["quantiles"][share] for share in ("0.01", "0.99")] == pytest.approx(band, rel=0.04)


def test_a_typed_gamma_is_exact_and_so_gives_a_longer_design_life_far_from_the_tests(exact_walker):
    fitted = curve_at(SPECIMENS, 130, 0.4)
    typed = curve_at(SPECIMENS, 130, 0.4, mean_stress=MeanStress(walker=fitted["mean_stress"]["walker"]))
    lives = [document["life_at_load"][0]["design_life"]["cycles"] for document in (fitted, typed)]
    assert lives[1] > 1.15 * lives[0]


@pytest.mark.parametrize("asked_as", ["curve", "history", "block"])
@pytest.mark.parametrize(("ratio", "angle"), [(-0.7, 0), (0, np.pi / 4 - np.arctan(1 / 3))])
def test_the_corrections_error_grows_with_the_distance_from_the_tested_ratios(asked_as, ratio, angle):
    specimens = walker_specimens(ratios=(-1, -0.5), scatter=0.002)
    history = of_cycles((150, 150 * (1 + ratio) / (1 - ratio), 1))
    program = Program(histories=(history,)) if asked_as == "history" else Program(blocks=(Block(150, 1),))
    study = with_specimens(specimens, load=Load(measure="amplitude", ratio=ratio), program=program, samples=2**14)
    document = curve_at(specimens, 150, ratio) if asked_as == "curve" else outcome(study)
    band = (document["life_at_load"][0] if asked_as == "curve" else life_row(document))["predictive"]["quantiles"]
    deviation = np.log(band["0.9"] / band["0.1"]) / (2 * scipy.stats.norm.ppf(0.9))
    assert deviation == pytest.approx(5 * 0.15 * angle, abs=0.01)
    assert ("ratios-untested" in severities(document)) == (angle > 0)


def test_run_outs_below_a_limit_at_one_ratio_do_not_bend_gamma():
    runouts = tuple(Specimen(load, 2e7, runout=True, ratio=-1.0) for load in (95.0, 100.0, 105.0, 110.0) * 3)
    specimens = walker_specimens(ratios=(-1, 0.1), each=10, scatter=0.15)
    document = curve_at(specimens + runouts, 200, sn_curve=SNCurve(model="knee"))
    assert document["mean_stress"]["walker"] == pytest.approx(regression(specimens, 200, -1)[0], abs=0.02)


def test_two_levels_take_their_lives_at_the_stated_ratio():
    load, sequence = Load(measure="amplitude", ratio=0.1), Sequence(first=190, second=123, n1=(0,))
    document = outcome(with_specimens(walker_specimens(scatter=0.05), load=load, sequence=sequence))
    assert severities(document)["ratios-converted"] == "note"
    expected = typed_life(123 * (2 / 0.9) ** 0.35)
    assert document["remaining_life"][0]["quantiles"]["0.5"] == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("kind", ["sn-curve", "two-level", "program"])
def test_no_question_pools_ratios_silently(kind):
    study = with_specimens(
        SPECIMENS, question=Question(kind=kind), program=Program(blocks=(Block(200, 10),)), samples=64
    )
    assert severities(outcome(study))["ratios-converted"] == "caution"
    assert "ratios-pooled" in severities(outcome(replace(study, mean_stress=MeanStress(correction="none"))))
    with pytest.raises(InputError, match="--measure"):
        outcome(replace(study, load=Load()))


def test_ratios_that_go_with_the_load_cannot_fix_gamma():
    rows = [(300.0, -1.0, life) for life in (4e3, 5e3, 6e3)] + [(150.0, 0.1, life) for life in (4e4, 5e4, 6e4)]
    specimens = tuple(Specimen(load, life, ratio=ratio) for load, ratio, life in rows)
    assert severities(curve_at(specimens, 200))["ratios-pooled"] == "grave"


def test_one_ratio_as_measured_changes_nothing():
    plain = tuple(replace(row, ratio=None) for row in walker_specimens(ratios=(0.1,)))
    measured = tuple(replace(row, ratio=0.1 + 0.005 * (index % 3 - 1)) for index, row in enumerate(plain))
    assert curve_at(measured, 150) == curve_at(plain, 150)


def test_a_ratio_that_the_specimens_overrule_is_pointed_out():
    assert "ratio-unused" in severities(curve_at(walker_specimens(ratios=(0.1,)), 150, ratio=-1))


def test_a_specimen_without_a_ratio_among_several_is_refused():
    with pytest.raises(InputError, match=r"row 13.*--ratio"):
        curve_at((*SPECIMENS, Specimen(150.0, 1e5)), 150)


def test_failures_in_pure_compression_are_set_aside_with_a_grave_check():
    document = curve_at((*SPECIMENS, Specimen(150.0, 1e5, ratio=10.0)), 150)
    assert severities(document)["compressive-tests-unused"] == "grave"
    assert document["sn_curve"] == curve_at(SPECIMENS, 150)["sn_curve"]
