"""The posterior of a straight S-N line with run-outs."""

import math

import numpy as np
import pytest
from scipy import stats

from pdldr_core.monte_carlo.sampling import fixed_scores
from pdldr_core.predictive.regression import Posterior


@pytest.mark.parametrize(("failures", "runouts"), [(2, 3), (4, 1), (10, 15), (300, 900)])
def test_posterior_with_run_outs_matches_a_grid(failures, runouts):
    logs = np.sort(np.random.default_rng(failures).normal(0, 1, failures + runouts))
    logs[failures:] = logs[failures]
    posterior = Posterior(np.ones((logs.size, 1)), logs, np.arange(logs.size) >= failures)
    centres, deviations = posterior.at(*fixed_scores(2**14, 2))
    # A grid in ln σ and in (μ − limit)/σ, on which the prior 1/σ has the density σ.
    reach = 12 / math.sqrt(failures)
    sigma = posterior.deviation * np.exp(np.linspace(-reach / 2, reach, 500))[:, None]
    mu = logs[-1] + sigma * (stats.norm.ppf(runouts / logs.size) + np.linspace(-reach / 2, reach / 2, 400))
    log_weight = sum(stats.norm.logpdf(value, mu, sigma) for value in logs[:failures])
    log_weight += runouts * stats.norm.logsf(logs[-1], mu, sigma) + np.log(sigma)
    weights = np.exp(log_weight - log_weight.max())
    for share in (0.1, 0.5, 0.9):
        found = np.quantile(centres[:, 0] - 1.2816 * deviations, share)
        assert weights[mu - 1.2816 * sigma < found].sum() / weights.sum() == pytest.approx(share, abs=0.01)
