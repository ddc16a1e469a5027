"""The fits of α, B and q, against exact curves and SciPy's optimisers."""

import numpy as np
import pytest
from scipy import optimize
from support import real_data, singles

from pdldr_core import Fixed, Life, Parameters, Specimen, Study, open_study, remaining_cycles
from pdldr_core.fitting.calibration import ALPHA_RANGE, B_RANGE, GroupMean, fit_knee, fit_q
from pdldr_core.fitting.inputs import fit_inputs


def n2(group, rule="dldr", **parameters):
    return remaining_cycles(rule, n1=group.n1, N1=group.N1, N2=group.N2, high_low=group.high_low, **parameters)


def exact_groups(cases, rule="dldr", **parameters):
    """A group for each (N1, N2, n1), whose mean n2 lies exactly on the rule's curve."""
    groups = [GroupMean(N1=first, N2=second, n1=n1, n2=0, high_low=first < second) for first, second, n1 in cases]
    return tuple(group._replace(n2=n2(group, rule, **parameters)) for group in groups)


@pytest.mark.parametrize(
    ("lives", "n1", "alpha", "b"),
    [
        ((66_000, 400_000), (13_300, 26_500, 39_800, 55_400), -0.03, 0.80),
        ((161_200, 650_000), (40_300, 80_600, 120_900), 0.34, 0.45),
        ((110_000, 200_000), (26_000, 44_000, 75_000), 0.50, 0.50),
    ],
)
def test_the_papers_parameters_are_recovered_from_their_own_curves(lives, n1, alpha, b):
    fit = fit_knee(exact_groups([(*lives, cycles) for cycles in n1], alpha=alpha, B=b))
    assert fit.alpha == pytest.approx(alpha, abs=1e-4)
    assert pytest.approx(b, abs=1e-4) == fit.B
    assert fit.determined


def test_every_pair_of_levels_contributes():
    fit = fit_knee(exact_groups([(1e3, 1e5, 500), (1e5, 1e4, 3e4)], alpha=0.4, B=0.5))
    assert fit.alpha == pytest.approx(0.4, abs=1e-4)
    assert pytest.approx(0.5, abs=1e-4) == fit.B


@pytest.mark.parametrize("seed", range(6))
def test_noisy_fit_is_as_good_as_a_global_search(seed):
    rng = np.random.default_rng(seed)
    cases = [(1e4, 1e5, n1) for n1 in rng.uniform(300, 9000, 4)] + [(1e5, 1e4, 8e4)]
    groups = tuple(g._replace(n2=g.n2 * rng.lognormal(0, 0.2)) for g in exact_groups(cases, alpha=0.3, B=0.55))

    def cost(point):
        return sum(((n2(g, alpha=point[0], B=point[1]) - g.n2) / g.N2) ** 2 for g in groups)

    fit = fit_knee(groups)
    best = optimize.differential_evolution(cost, [(0, ALPHA_RANGE[1]), B_RANGE], rng=seed, tol=1e-6, polish=False)
    assert cost((fit.alpha, fit.B)) <= best.fun + 1e-8


@pytest.mark.parametrize("n1", [(6000,), (5000, 7000, 9000)])
def test_one_branch_gives_the_fit_nearest_to_manson(n1):
    groups = exact_groups([(1e4, 1e5, cycles) for cycles in n1], alpha=0.45, B=0.5)
    fit = fit_knee(groups)
    nearest = optimize.minimize(
        lambda point: (point[0] - 0.25) ** 2 + (point[1] - 0.65) ** 2,
        (0.45, 0.5),
        constraints={"type": "eq", "fun": lambda point: n2(groups[0], alpha=point[0], B=point[1]) / groups[0].n2 - 1},
        tol=1e-12,
    )
    assert not fit.determined
    assert fit.alpha == pytest.approx(nearest.x[0], abs=2e-3)
    assert pytest.approx(nearest.x[1], abs=2e-3) == fit.B


def test_a_typed_parameter_is_held():
    fit = fit_knee(exact_groups([(1e4, 1e5, 6000)], alpha=0.45, B=0.5), b=0.5)
    assert fit.alpha == pytest.approx(0.45, abs=1e-5)
    assert fit.B == 0.5
    assert fit.determined is True


def test_tests_that_outlast_the_virgin_life_do_not_give_a_curve_that_heals():
    groups = (
        GroupMean(N1=1e3, N2=1e5, n1=200, n2=1.8e5, high_low=True),
        GroupMean(N1=1e3, N2=1e5, n1=700, n2=0.9e5, high_low=True),
    )
    fit = fit_knee(groups)
    assert fit.on_the_edge
    assert max(n2(groups[0]._replace(n1=n1), alpha=fit.alpha, B=fit.B) for n1 in range(0, 1000, 10)) < 1.001e5


@pytest.mark.parametrize("q", [2.0, 0.63, 1.74])
def test_q_is_recovered_from_both_orders(q):
    groups = exact_groups([(1e4, 1e5, 3000)], "iso-damage", q_ratio=q, Ne=1e7)
    reverse = exact_groups([(1e5, 1e4, 5e4)], "iso-damage", q_ratio=1 / q, Ne=1e7)
    assert fit_q(groups + reverse, high_low=True, endurance=1e7) == pytest.approx(q, rel=1e-6)
    assert fit_q(reverse, high_low=True, endurance=1e7) == pytest.approx(q, rel=1e-6)


def test_a_study_is_calibrated_through_its_group_means():
    groups = exact_groups([(1e4, 1e5, 1000), (1e4, 1e5, 6000)], alpha=0.3, B=0.5)
    tests = [Specimen(400.0, group.n1, 300.0, group.n2 * factor) for group in groups for factor in (0.7, 1.3)]
    lives = Life(stress=400, distribution=Fixed(value=1e4)), Life(stress=300, distribution=Fixed(value=1e5))
    inputs = fit_inputs(Study(lives=lives, specimens=tuple(tests), parameters=Parameters(Ne=Fixed(value=1e7))))
    alpha, b = inputs.distributions["alpha"], inputs.distributions["B"]
    assert alpha.mean == pytest.approx(0.3, abs=1e-4)
    assert b.mean == pytest.approx(0.5, abs=1e-4)
    assert alpha.std / alpha.mean == pytest.approx(np.sqrt((0.05**2 + 0.05 * 0.1 + 0.1**2) / 3))
    assert inputs.distributions["q_ratio"].mean == pytest.approx(fit_q(groups, high_low=True, endurance=1e7))
    assert inputs.n1 == (1000, 6000)


def test_without_two_level_tests_the_result_is_marked_uncalibrated():
    inputs = fit_inputs(Study(specimens=singles({400: [900, 1100], 300: [9000, 12000]})))
    assert inputs.distributions["alpha"].mean == 0.25
    assert inputs.distributions["B"].mean == 0.65
    assert "knee-uncalibrated" in {check.kind for check in inputs.checks()}


def test_groups_join_near_equal_n1_and_the_failures_that_fell_short():
    groups = fit_inputs(open_study(real_data("glass-epoxy-reversed"))).lives.tests.groups
    group = next(group for group in groups if (group.first, group.second) == (234, 182))
    assert group.n1 == 2500
    assert group.survivors == 6
    assert group.rows.size == 12
