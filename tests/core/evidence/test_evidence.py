import json
import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import stats
from support import EXAMPLES, quick, real_data, singles, typed_study

from pdldr_core import Fixed, Lognormal, Sequence, Specimen, Study, open_study, remaining_cycles, run, to_dict
from pdldr_core.cli import main
from pdldr_core.common.progress import SILENT
from pdldr_core.evidence.advice import advise
from pdldr_core.evidence.comparison import compare_rules
from pdldr_core.evidence.scoring import crps, predictive_scores, published_scores
from pdldr_core.evidence.sensitivity import sobol_indices
from pdldr_core.fitting.inputs import fit_inputs, study_lives
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules import RULES


def test_crps_of_a_lognormal_has_a_closed_form():
    life = LifeDistribution.of(np.exp(10 + 0.5 * stats.norm.ppf((np.arange(10**5) + 0.5) / 10**5)), 0.98)
    z = np.array([-5, -1, 0, 2.5])
    expected = 0.5 * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - 1 / math.sqrt(math.pi))
    assert crps(life, np.exp(10 + 0.5 * z)) == pytest.approx(expected, abs=1e-3)


def test_the_47_real_tests():
    names = ("ti-6al-4v", "glass-epoxy-tension", "glass-epoxy-reversed")
    materials = [study_lives(open_study(real_data(name))) for name in names]
    dldr = [predictive_scores(lives, None, SILENT)["dldr"] for lives in materials]
    inside = np.concatenate([scores.inside for scores in dldr])
    assert inside.size == 47
    assert inside.sum() >= 45
    assert np.concatenate([scores.crps for scores in dldr]).mean() <= 0.68
    assert dldr[0].typical_width < 50
    # Miner has no parameter, so its published figures must be those of an independent implementation.
    miner = [published_scores(lives, None, SILENT)["miner"] for lives in materials]
    assert sum(scores.inside.sum() for scores in miner) == 37
    assert np.concatenate([scores.crps for scores in miner]).mean() == pytest.approx(0.71, abs=0.005)


def made_up(ratio_after, n1_values, size=6, deviation=0.08):
    rng = np.random.default_rng(1)
    first, second = (lambda median=median: median * rng.lognormal(0, deviation) for median in (1e4, 1e6))
    tests = singles({400: [first() for _ in range(12)], 300: [second() for _ in range(12)]})
    two_level = [
        Specimen(400.0, n1, 300.0, second() * ratio_after(n1 / first())) for n1 in n1_values for _ in range(size)
    ]
    return Study(specimens=(*tests, *two_level))


def double_linear(beta1):
    return remaining_cycles("dldr", n1=beta1, N1=1, N2=100, high_low=True, alpha=0.25, B=0.65) / 100


N1_VALUES = (500.0, 2000.0, 3500.0, 5000.0, 6500.0)


@pytest.mark.parametrize(
    ("study", "verdict"),
    [
        (made_up(double_linear, N1_VALUES), "DLDR predicts"),
        (made_up(lambda beta1: 1 - beta1, N1_VALUES), "Miner predicts"),
        (made_up(double_linear, (2000.0,)), "These data cannot tell the rules apart"),
        (made_up(lambda beta1: 6.0, N1_VALUES), "No rule fits these tests"),
        (made_up(double_linear, ()), "There are no two-level tests"),
    ],
)
def test_verdicts(study, verdict):
    assert compare_rules(LifePosteriors(study_lives(study)), None, SILENT).verdict.startswith(verdict)


def test_a_group_plays_no_part_in_its_own_prediction():
    study = made_up(double_linear, (2000.0, 5000.0), size=2)
    moved = tuple(
        replace(test, cycles_2=9 * test.cycles_2) if test.cycles_1 == 5000 else test for test in study.specimens
    )
    for score in (predictive_scores, published_scores):
        old, new = (
            score(study_lives(replace(study, specimens=tests)), None, SILENT)["dldr"].predicted
            for tests in (study.specimens, moved)
        )
        assert old[2:].tolist() == new[2:].tolist()
        assert (new[:2] > 1.5 * old[:2]).all()


@pytest.mark.parametrize("n1", [40_300, 160_000])
def test_sobol_indices_match_scipy(n1):
    inputs = fit_inputs(open_study(EXAMPLES / "steel-045.pdldr"))
    found = sobol_indices(inputs, RULES["dldr"], [n1], SILENT)

    def life(rows):
        return RULES["dldr"].remaining(n1, dict(zip(found.names, rows, strict=True)), True)

    theirs = stats.sobol_indices(func=life, n=2**16, dists=[inputs.distributions[name] for name in found.names], rng=0)
    assert found.indices[:, 0] == pytest.approx(np.array([theirs.first_order, theirs.total_order]), abs=0.004)
    assert 0 < found.half_widths.max() < 0.01


def test_sobol_indices_in_closed_form():
    # By Miner, n2 = N2·(1 − n1/N1) is a product of two independent factors.
    first, second = Lognormal(mean=1e4, cov=0.1), Lognormal(mean=1e5, cov=0.15)
    found = sobol_indices(fit_inputs(typed_study(first, second, [0])), RULES["miner"], [0, 5000], SILENT)
    mean_ratio = 0.5 * 1.01
    a, b = (0.1 * mean_ratio / (1 - mean_ratio)) ** 2, 0.15**2
    assert found.indices[:, 0] == pytest.approx(np.array([[0, 1], [0, 1]]), abs=1e-3)
    assert found.indices[:, 1] == pytest.approx(np.array([[a, b], [a + a * b, b + a * b]]) / (a + b + a * b), abs=2e-3)


@pytest.mark.parametrize(
    ("sizes", "deviations", "n1", "best"),
    [
        ((30, 5), (0.1, 0.5), 0, "second"),
        ((5, 30), (0.25, 0.05), 4500, "first"),
        ((30, 30), (0.1, 0.1), 4000, "two-level"),
    ],
)
def test_advice_goes_to_the_weakest_evidence(sizes, deviations, n1, best):
    lives = [
        median * np.exp(deviation * stats.norm.ppf((np.arange(size) + 0.5) / size))
        for median, size, deviation in zip((1e4, 1e6), sizes, deviations, strict=True)
    ]
    tests = singles(dict(zip((400, 300), lives, strict=True)))
    if best == "first":
        tests += tuple(test for test in made_up(double_linear, (300.0, 1000.0, 2000.0), 12).specimens if test.cycles_2)
    advice = advise(
        fit_inputs(Study(specimens=tests, sequence=Sequence(first=400, second=300))), RULES["dldr"], n1, SILENT
    )
    assert advice.options[0].key == best
    assert advice.options[0].cycles > 1.1 * advice.now
    assert advice.options[0].description in advice.verdict


def test_the_command_gives_the_evidence_as_json_and_csv(tmp_path, capsys):
    assert (
        main(
            [
                "run",
                str(EXAMPLES / "ti-6al-4v.pdldr"),
                "--samples",
                "1024",
                "--evidence",
                "--json",
                "--out",
                str(tmp_path),
            ]
        )
        == 0
    )
    evidence = json.loads(capsys.readouterr().out)["evidence"]
    assert evidence["comparison"]["verdict"].startswith("No rule fits")
    assert set(evidence["next_test"][0]["design_life_after"]) == {"first", "second", "two-level"}
    assert {"comparison.csv", "sensitivity.csv", "next_test.csv"} <= {path.name for path in tmp_path.iterdir()}


def test_nothing_that_scatters_gives_null_indices():
    study = typed_study(Fixed(value=1e3), Fixed(value=1e5), [0])
    rows = to_dict(run(quick(study), evidence=True))["evidence"]["sensitivity"]
    assert {row["total"]["value"] for row in rows if row["n1"] == 0} == {None}
