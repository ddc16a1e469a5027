"""Each input's density, CDF, data and convergence (Fig. 7-10)."""

from contextlib import suppress

import numpy as np

from pdldr_core import distributions
from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import rounded
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.distributions.base import Distribution
from pdldr_core.fitting.convergence import describe_convergence, running_moments
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.lives import MIN_FAILURES, FittedInput
from pdldr_gui.figures.model import BLUE, GREY, INK, ORANGE, PALETTE, Axis, Figure, Layer, Line, rug, steps, upright

_CYCLES = ("N1", "N2", "Ne")


def _axis(name: str, grid: Array) -> Axis:
    return Axis(f"{SYMBOLS[name]} ({'cycles' if name in _CYCLES else 'no unit'})", grid[0], grid[-1])


def _grid(name: str, fit: FittedInput) -> Array:
    ends = [fit.known.finite_at(0.0005), fit.known.finite_at(0.997)]
    if fit.sample is not None:
        ends += [*fit.sample.failures, *fit.sample.censored]
    low, high = min(ends), max(ends)
    margin = 0.08 * (high - low) or 0.2 * abs(high) or 1.0
    return np.linspace(max(low - margin, 0 if name in _CYCLES else -np.inf), high + margin, 400)


def _alternatives(fit: FittedInput) -> list[Distribution]:
    """KDE over MaxEnt: where the two part, the sample has not converged (Fig. 8-9)."""
    found = []
    if fit.sample is not None and fit.sample.failures.size > MIN_FAILURES and fit.sample.log_fit[1] > 1e-9:
        for label, fit_family in (distributions.FITTED["maxent"], distributions.FITTED["kde"]):
            if label != fit.known.name:
                with suppress(InputError):
                    found.append(fit_family(fit.sample))
    return found


def density_figure(inputs: Inputs, name: str) -> Figure:
    """The published method's density of an input, over its specimens."""
    fit = inputs.fitted[name]
    grid, known = _grid(name, fit), fit.known
    layers: list[Layer] = []
    if known.std:
        top = float(np.quantile(known.pdf(grid), 0.995))
        layers.append(Line(known.name, grid, known.pdf(grid), BLUE, width=1.6))
        for other, colour in zip(_alternatives(fit), PALETTE[2:], strict=False):
            layers.append(Line(f"{other.name}, to compare", grid, other.pdf(grid), colour, "dash"))
            top = max(top, min(layers[-1].y.max(), 2 * top))
    else:
        top = 1.0
        layers.append(upright(f"Fixed at {rounded(known.mean)}", known.mean, 0, 1, BLUE, "solid"))
    if (sample := fit.sample) is not None:
        layers.append(rug("Failure", sample.failures, 0.03 * top))
        layers.append(rug("Run-out", sample.censored, 0.03 * top, ORANGE, "arrow"))
    label = ("Density (per cycle)" if name in _CYCLES else "Density") if known.std else "Probability"
    title = f"Density of {inputs.title(name)}"
    return Figure(f"input-{name}-density", title, _axis(name, grid), Axis(label, 0, 1.1 * top), layers)


def cdf_figure(inputs: Inputs, name: str) -> Figure:
    """The published method's CDF of an input, over that of its specimens."""
    fit = inputs.fitted[name]
    grid = _grid(name, fit)
    layers: list[Layer] = [Line(fit.known.name, grid, fit.known.cdf(grid), BLUE, width=1.6)]
    if fit.sample is not None and fit.sample.failures.size:
        layers.append(Line("Specimens (Kaplan-Meier)", *steps(*fit.sample.kaplan_meier()), INK))
    y = Axis("Cumulative probability", 0, 1.03)
    return Figure(f"input-{name}-cdf", f"CDF of {inputs.title(name)}", _axis(name, grid), y, layers)


def convergence_figure(inputs: Inputs, name: str) -> Figure | None:
    """The running mean and deviation of a life's failures, in several random orders (Fig. 6-7)."""
    sample = inputs.fitted[name].sample
    if sample is None or sample.failures.size < 3 or not np.ptp(sample.failures):
        return None
    counts, means, deviations = running_moments(sample.failures, abs(inputs.study.simulation.seed))
    layers: list[Layer] = [Line("Full sample", counts[[0, -1]], np.ones(2), GREY, "dot", in_legend=False)]
    layers += [Line("Deviation", counts, row / row[-1], ORANGE, width=0.8) for row in deviations]
    layers += [Line("Mean", counts, row / row[-1], BLUE, width=0.8) for row in means]
    caption = f"Five shuffles. All end at 1, so a flat tail proves nothing. {describe_convergence(sample.failures)}"
    x, y = Axis("Failures counted"), Axis("Running ÷ final value")
    return Figure(f"input-{name}-convergence", f"Convergence of {inputs.title(name)}", x, y, layers, caption)
