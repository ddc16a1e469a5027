"""The input distributions and their fits, against SciPy and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats
from support import real_data

from pdldr_core import InputError, Lognormal, MaxEnt, Weibull, open_study
from pdldr_core.distributions import build
from pdldr_core.distributions.kde import KernelDensity
from pdldr_core.distributions.parametric import fit_weibull
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.fitting.convergence import choose_family, deviation_error, running_moments
from pdldr_core.fitting.inputs import study_lives

SHARES = np.array([1e-4, 0.01, 0.3, 0.5, 0.9, 0.9999])


def sample(failures, censored=()):
    return LifeSample(np.array(failures, float), np.array(censored, float))


def quadrature_moments(density, low, high, mean, deviation):
    """Mass, mean and second moment in standard units, by SciPy's adaptive quadrature."""
    ends = (low - mean) / deviation, (high - mean) / deviation
    near = [end + side * step for end, side in zip(ends, (1, -1), strict=True) for step in (1e-3, 0.03, 1)]
    cuts = [cut for cut in (-30, -8, -2, 0, 2, 8, 30, *near) if ends[0] < cut < ends[1]]

    def integrand(z, power):
        return z**power * deviation * float(density.pdf(np.array(mean + z * deviation)))

    return [integrate.quad(integrand, *ends, args=(k,), points=cuts, epsabs=1e-11, limit=400)[0] for k in range(3)]


@pytest.mark.parametrize(("support", "mean", "lambda2"), [((1.5, 1.98), 1.74, -33.7507), ((0, 1), 0.8, 73.9381)])
def test_maxent_multipliers(support, mean, lambda2):
    density = build(MaxEnt(support=support, mean=mean, cov=0.1))
    l0, l1, l2 = density.multipliers
    assert l2 == pytest.approx(lambda2, abs=5e-5)
    x = np.linspace(*support, 9)
    assert density.pdf(x) == pytest.approx(np.exp(-l0 - l1 * x - l2 * x**2), rel=1e-8)


@given(st.floats(0.01, 0.99), st.floats(0.005, 0.97), st.floats(1e-3, 1e6))
def test_maxent_reproduces_any_feasible_moments(position, share_of_limit, width):
    mean, deviation = position * width, share_of_limit * width * math.sqrt(position * (1 - position))
    density = build(MaxEnt(support=(0, width), mean=mean, std=deviation))
    assert quadrature_moments(density, 0, width, mean, deviation) == pytest.approx([1, 0, 1], abs=1e-8)


@pytest.mark.parametrize("cov", [1e-4, 0.15, 0.7, 0.95, 0.999, 1.0])
def test_maxent_on_the_half_line(cov):
    density = build(MaxEnt(mean=66000, cov=cov))
    end = 66000 * (1 + 45 * cov)
    assert quadrature_moments(density, 0, end, 66000, 66000 * cov) == pytest.approx([1, 0, 1], abs=1e-8)


def test_maxent_quantiles_are_those_of_the_truncated_normal_with_its_multipliers():
    density = build(MaxEnt(mean=1000, cov=0.7))
    _, l1, l2 = density.multipliers
    centre, scale = -l1 / (2 * l2), (2 * l2) ** -0.5
    truncated = stats.truncnorm(-centre / scale, np.inf, centre, scale)
    assert truncated.mean() == pytest.approx(1000)
    assert truncated.std() == pytest.approx(700)
    assert density.ppf(SHARES) == pytest.approx(truncated.ppf(SHARES), rel=2e-3)


def test_a_spike_is_the_normal():
    density, normal = build(MaxEnt(support=(-1, 1), mean=-0.03, cov=0.05)), stats.norm(-0.03, 0.0015)
    assert density.ppf(SHARES) == pytest.approx(normal.ppf(SHARES), rel=1e-5)
    assert density.entropy == pytest.approx(normal.entropy())


def test_support_alone_gives_the_uniform():
    density = build(MaxEnt(support=(2, 6)))
    assert density.ppf(SHARES) == pytest.approx(2 + 4 * SHARES, abs=1e-6)
    assert density.multipliers == pytest.approx((math.log(4), 0, 0))
    assert density.entropy == pytest.approx(math.log(4))


def test_support_and_mean_give_the_exponential():
    truncated = stats.truncexpon(3, 1, 2)
    assert build(MaxEnt(support=(1, 7), mean=truncated.mean())).multipliers[1:] == pytest.approx((0.5, 0))
    assert build(MaxEnt(mean=50)).ppf(SHARES[1:]) == pytest.approx(stats.expon(0, 50).ppf(SHARES[1:]), rel=1e-2)


def test_uncertain_cov_is_a_mixture():
    density = build(MaxEnt(support=(1.5, 1.98), mean=1.74, cov=(0.05, 0.1)))
    draws = density.ppf((np.arange(200_000) + 0.5) / 200_000)
    assert density.std == pytest.approx(0.132895, abs=5e-7)
    assert draws.mean() == pytest.approx(1.74, abs=2e-6)
    assert draws.std() == pytest.approx(0.132895, abs=2e-6)


@pytest.mark.parametrize(
    ("spec", "cure"),
    [
        (MaxEnt(support=(0, 1), mean=0.8, cov=0.5), r"below 0.400 \(COV 0.500\)"),
        (MaxEnt(support=(0, 1), mean=0.8, cov=(0.1, 0.6)), "below 0.400"),
        (MaxEnt(mean=100, cov=1.4), r"at most 100 \(COV 1.00\).*lognormal"),
        (MaxEnt(support=(0, 1), mean=2, cov=0.1), "inside the support"),
        (MaxEnt(support=(-1, 1), mean=0, cov=0.1), "standard deviation"),
        (MaxEnt(support=(1, 0)), "lower end"),
        (MaxEnt(), "Give the mean"),
        (MaxEnt(mean=1, cov=0.1, std=0.1), "not both"),
        (MaxEnt(mean=1, cov=(0.2, 0.1)), "low to high"),
        (Lognormal(mean=-1, cov=0.1), "above 0"),
        (Weibull(mean=1, cov=-0.1), "between 0"),
    ],
)
def test_impossible_moments_say_what_is_feasible(spec, cure):
    with pytest.raises(InputError, match=cure):
        build(spec)


@given(st.floats(1, 1e8), st.floats(0.01, 3))
def test_lognormal_and_weibull_match_scipy(mean, cov):
    lognormal, weibull = build(Lognormal(mean=mean, cov=cov)), build(Weibull(mean=mean, cov=cov))
    for ours, theirs in (
        (lognormal, stats.lognorm(lognormal.deviation, scale=math.exp(lognormal.centre))),
        (weibull, stats.weibull_min(weibull.shape, scale=weibull.scale)),
    ):
        x = theirs.ppf(SHARES)
        assert theirs.mean() == pytest.approx(mean)
        assert theirs.std() == pytest.approx(mean * cov)
        assert ours.ppf(SHARES) == pytest.approx(x)
        assert ours.pdf(x) == pytest.approx(theirs.pdf(x))
        assert ours.cdf(x) == pytest.approx(SHARES)


@pytest.mark.parametrize("seed", range(4))
def test_censored_fits_match_scipy(seed):
    lives = np.exp(np.random.default_rng(seed).normal(2, 0.6, 25))
    limit = np.quantile(lives, 0.3 + 0.15 * seed)
    tests = sample(lives[lives < limit], [limit] * (lives >= limit).sum())
    logs = stats.CensoredData(np.log(tests.failures), right=np.log(tests.censored))
    assert tests.log_fit == pytest.approx(stats.norm.fit(logs), rel=1e-3)
    data = stats.CensoredData(tests.failures, right=tests.censored)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    weibull = fit_weibull(tests)
    assert weibull.shape == pytest.approx(shape, rel=1e-3)
    assert weibull.scale == pytest.approx(scale, rel=1e-3)
    x, cdf = tests.kaplan_meier()
    assert cdf == pytest.approx(stats.ecdf(data).cdf.evaluate(x))


def test_run_outs_are_neither_failures_nor_dropped():
    tests = study_lives(open_study(real_data("laminate-panel"))).tests.sample(270)

    def cost(point):
        return (
            -stats.norm.logpdf(np.log(tests.failures), *point).sum()
            - stats.norm.logsf(np.log(tests.censored), *point).sum()
        )

    optimum = optimize.minimize(cost, (16, 1), method="Nelder-Mead", options={"xatol": 1e-10, "fatol": 1e-14}).x
    assert tests.log_fit == pytest.approx(optimum, abs=1e-6)
    # The mean is 16.59755, quoted to four decimals as 16.5975.
    assert np.floor(np.array(tests.log_fit) * 1e4).tolist() == [165975, 5848]
    assert np.log(tests.failures).mean() == pytest.approx(16.300, abs=5e-4)


def test_kde_matches_scipy_on_the_logarithms():
    lives = np.exp(np.random.default_rng(1).normal(10, 1.2, 150))
    ours, logs = KernelDensity(sample(lives)), np.log(lives)
    theirs = stats.gaussian_kde(logs, ours.bandwidth / logs.std(ddof=1))
    x = ours.ppf(SHARES[1:-1])
    assert [theirs.integrate_box_1d(-np.inf, value) for value in np.log(x)] == pytest.approx(SHARES[1:-1], abs=2e-4)
    assert ours.pdf(x) == pytest.approx(theirs(np.log(x)) / x, rel=2e-3)
    assert ours.at_score(-9.0) > 0
    assert "bandwidth" in next(iter(ours.details()))


def test_kde_survives_ties():
    density = KernelDensity(sample([1000] * 120 + [900, 1300]))
    assert density.bandwidth > 0
    assert density.ppf(0.5) == pytest.approx(1000, rel=1e-2)


def test_kde_puts_the_run_outs_beyond_their_limit():
    lives = np.exp(np.random.default_rng(2).normal(10, 0.5, 4000))
    limit = math.exp(10.2)
    density = KernelDensity(sample(lives[lives < limit], [limit] * (lives >= limit).sum()))
    assert density.ppf(0.9) == pytest.approx(math.exp(10 + 0.5 * 1.2816), rel=0.04)


@pytest.mark.parametrize(("level", "error", "family"), [(21, 0.066, "kde"), (26, 0.067, "kde"), (31, 0.087, "maxent")])
def test_automatic_choice_on_aluminium(level, error, family):
    tests = study_lives(open_study(real_data("aluminium-6061-t6"))).tests.sample(level)
    assert deviation_error(tests.failures) == pytest.approx(error, abs=5e-4)
    chosen, reason = choose_family(tests)
    assert chosen == family
    assert f"{error:.1%}" in reason


def test_automatic_choice_needs_a_hundred_failures_and_a_cov_below_one():
    assert choose_family(sample(np.linspace(90, 110, 99)))[0] == "maxent"
    assert choose_family(sample(np.linspace(90, 110, 100)))[0] == "kde"
    family, reason = choose_family(sample([168, 241, 265, 336, 3910]))
    assert family == "lognormal"
    assert "COV above 1" in reason


def test_every_shuffle_ends_at_the_full_samples_moments():
    lives = np.random.default_rng(3).lognormal(10, 0.3, 40)
    counts, means, deviations = running_moments(lives, seed=1)
    assert counts[-1] == 40
    assert means[:, -1] == pytest.approx(lives.mean())
    assert deviations[:, -1] == pytest.approx(lives.std(ddof=1))
    assert len(set(means[:, 3])) == len(means)
