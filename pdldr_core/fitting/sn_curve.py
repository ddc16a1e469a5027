"""Basquin's S-N curve with lognormal scatter: ln N = centre − slope·ln(S/reference) + deviation·ε."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import exact, plural, rounded
from pdldr_core.distributions.censored import fit_censored
from pdldr_core.fitting.observations import Observations
from pdldr_core.study.description import Load, SNCurve
from pdldr_core.study.validation import check_sn_curve

_FEWEST_FAILURES = 3
BELOW_LIMIT = {
    "no-damage": "do no damage",
    "haibach": "follow Haibach's slope, 2k − 1",
    "extend": "follow the same line",
}


@dataclass(frozen=True, eq=False)
class Curve:
    """`tests` are those fitted; None for a typed curve."""

    reference: float
    centre: float
    slope: float
    deviation: float
    settings: SNCurve
    tests: Observations | None

    def log_median(self, stress: Numbers, centre: Numbers | None = None, slope: Numbers | None = None) -> Array:
        """With the curve's own centre and slope, or with draws of them."""
        centre, slope = self.centre if centre is None else centre, self.slope if slope is None else slope
        logs = centre - slope * np.log(stress / np.array(self.reference))
        if self.settings.endurance_limit is None or self.settings.below_limit != "haibach":
            return logs
        return logs + (slope - 1) * np.maximum(np.log(self.settings.endurance_limit / np.array(stress)), 0)

    @property
    def failed_range(self) -> tuple[float, float] | None:
        if self.tests is None:
            return None
        loads = self.tests.measured[~self.tests.runout]
        return float(loads.min()), float(loads.max())

    def is_extrapolated(self, stress: float) -> bool:
        return self.failed_range is not None and not self.failed_range[0] <= stress <= self.failed_range[1]

    def describe(self, load: Load) -> str:
        if self.tests is None:
            source = "Typed"
        else:
            runouts = int(self.tests.runout.sum())
            source = f"Fitted to {plural(self.tests.row.size - runouts, 'failure')} and {plural(runouts, 'run-out')}"
        text = (
            f"{source}: ln N = {self.centre:.4f} − {self.slope:.4f}·ln(S/{exact(self.reference)}), with a deviation of "
            f"ln N of {self.deviation:.4f}. The median life at {load.at(self.reference)} is "
            f"{rounded(math.exp(min(self.centre, 700)))} cycles."
        )
        if (limit := self.settings.endurance_limit) is not None:
            text += f" Loads below the endurance limit, {load.at(limit)}, {BELOW_LIMIT[self.settings.below_limit]}."
        return text


def regressors(tests: Observations, reference: float) -> Array:
    return np.column_stack([np.ones(tests.row.size), -np.log(tests.measured / reference)])


def on_the_line(settings: SNCurve, tests: Observations) -> Observations:
    """Below an endurance limit the curve changes, so tests there say nothing of the line."""
    return tests.select(tests.measured >= (0 if settings.below_limit == "extend" else settings.endurance_limit or 0))


def make_curve(settings: SNCurve, tests: Observations) -> Curve:
    """Typed, or fitted by censored maximum likelihood to the single-level tests that the line should hold."""
    check_sn_curve(settings)
    if known := settings.known:
        return Curve(known.stress, math.log(known.life), known.slope, known.scatter, settings, None)
    tests = on_the_line(settings, tests.select(tests.single))
    failed = np.log(tests.measured[~tests.runout])
    if failed.size < _FEWEST_FAILURES or np.unique(tests.first[~tests.runout]).size < 2 or np.ptp(failed) < 0.01:
        raise InputError(
            f"An S-N curve needs {_FEWEST_FAILURES} single-level failures, at loads at least 1% apart"
            f"{' and not below the endurance limit' if settings.endurance_limit else ''}. Add specimens, or type "
            "a known curve."
        )
    reference = float(f"{math.exp(failed.mean()):.2g}")
    fit = fit_censored(regressors(tests, reference), np.log(tests.n1), tests.runout)
    centre, slope = fit.coefficients.tolist()
    if slope <= 0:
        raise InputError("The lives do not fall as the load rises, so there is no S-N curve. Check the specimens.")
    return Curve(reference, centre, slope, fit.deviation, settings, tests)
