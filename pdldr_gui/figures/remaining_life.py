"""The remaining life: its band against n1 (Fig. 15-16), and its density and CDF at one n1 (Fig. 12-14)."""

from dataclasses import replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import count, nominal_percent, percent
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.observations import SAME_N1, TwoLevelGroup
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.rules import MAIN_RULE, RULES
from pdldr_core.rules.base import Rule
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_gui.figures.model import DASHES, INK, Axis, Dash, Figure, Layer, Line, Points, band, rug, steps, upright


def rule_dash(rule: Rule) -> Dash:
    """So that the rules stay apart in a grey print."""
    return DASHES[list(RULES).index(rule.key) % len(DASHES)]


def n1_axis(results: TwoLevelResults, high: float | None = None) -> Axis:
    return Axis(f"n1 at {results.inputs.study.load.at(results.inputs.pair.first)} (cycles)", 0, high)


def n2_label(results: TwoLevelResults) -> str:
    return f"n2 at {results.inputs.study.load.at(results.inputs.pair.second)} (cycles)"


def two_level_points(inputs: Inputs, first_life: float = 1, second_life: float = 1) -> list[Layer]:
    tests = inputs.lives.tests
    of_pair = (tests.first == inputs.pair.first) & (tests.second == inputs.pair.second)
    x, y = tests.n1 / first_life, tests.n2 / second_life
    failed, stopped, early = (
        of_pair & chosen for chosen in (~tests.runout & (y > 0), tests.runout & (y > 0), tests.failed_at_first)
    )
    return [
        Points("Test", x[failed], y[failed], rows=tests.row[failed]),
        Points("Run-out", x[stopped], y[stopped], INK, "arrow", tests.row[stopped]),
        Points("Broke in the first block", x[early], y[early], INK, "diamond", tests.row[early]),
    ]


def band_columns(rows: dict[float, RemainingLife], probability: float) -> Array:
    """n1, and the band's lower end, median and upper end, wherever enough parts survive."""
    return (
        np.array([(n1, *row.survivors.band(probability)) for n1, row in rows.items() if row.survivors]).reshape(-1, 4).T
    )


def suits_log_scale(results: TwoLevelResults, key: str) -> bool:
    """Whether the predictive band reaches so high that a linear axis would flatten all else."""
    result, probability = results.rules[key], results.inputs.study.simulation.band
    published, leading = (
        band_columns(forecast.rows, probability)[3].max(initial=0) for forecast in (result.published, result.leading)
    )
    return bool(leading > 2 * published)


def band_figure(results: TwoLevelResults, key: str, marked_n1: float | None = None, log: bool = False) -> Figure | None:
    result, probability = results.rules[key], results.inputs.study.simulation.band
    n1, low, median, high = band_columns(result.published.rows, probability)
    if not n1.size:
        return None
    colour, share, tests = result.rule.colour, nominal_percent(probability), two_level_points(results.inputs)
    top, lowest = max([high.max(), *(layer.y.max() for layer in tests if len(layer.y))]), low.min()
    if result.predictive:
        wide = band_columns(result.predictive.rows, probability)
        layers: list[Layer] = [
            band(f"{share} predictive", wide[0], wide[1], wide[3], colour, 0.16, edged=True),
            band(f"{share} published", n1, low, high, colour, 0.4),
            Line("Median, published", n1, median, colour, "dash"),
            Line("Median, predictive", wide[0], wide[2], colour, width=1.8),
        ]
        top, lowest = max(top, min(wide[3].max(), (1000 if log else 2) * top)), min(lowest, wide[1].min())
    else:
        layers = [band(f"{share} band", n1, low, high, colour, 0.3), Line("Median", n1, median, colour, width=1.8)]
    bottom, top = max(lowest, 1e-4 * median[0]) / 1.5 if log else 0, 1.06 * top
    layers += tests
    right = 1.02 * max([n1.max(), *(layer.x.max() for layer in tests if len(layer.x))])
    if marked_n1 is not None:
        layers.append(upright(f"n1 = {count(marked_n1)}", marked_n1, bottom, top))
    y = Axis(n2_label(results), bottom, top, log)
    caption = "Among the parts that survive the first block."
    return Figure(f"band-{key}", f"Remaining life by {result.rule.label}", n1_axis(results, right), y, layers, caption)


def _distributions(results: TwoLevelResults, n1: float, key: str) -> list[tuple[Line, LifeDistribution]]:
    """Every rule as published, and one rule's predictive distribution; each with a line that lacks only its points."""
    nowhere, found = np.empty(0), []
    for result in results.rules.values():
        if life := result.published.rows[n1].survivors:
            found.append(
                (Line(result.rule.label, nowhere, nowhere, result.rule.colour, rule_dash(result.rule), 1.3), life)
            )
    chosen = results.rules[key]
    if chosen.predictive and (life := chosen.predictive.rows[n1].survivors):
        found.append((Line(f"{chosen.rule.label}, predictive", nowhere, nowhere, chosen.rule.colour, width=2.6), life))
    return found


def _tests_at(results: TwoLevelResults, n1: float) -> TwoLevelGroup | None:
    groups = results.inputs.pair.groups(results.inputs.lives)
    return next((group for group in groups if abs(group.n1 - n1) <= (SAME_N1 - 1) * n1), None)


def _n2_axis(results: TwoLevelResults, n1: float, found: list[tuple[Line, LifeDistribution]]) -> Axis:
    ends = [min(life.quantile(0.99), 2 * life.quantile(0.8)) for _, life in found]
    if tests := _tests_at(results, n1):
        ends += [*tests.n2.failures, *tests.n2.censored]
    return Axis(n2_label(results), 0, 1.15 * max(ends))


def _survivors_caption(results: TwoLevelResults, n1: float) -> str:
    published, leading = (
        percent(forecast.rows[n1].p_fail_first) for forecast in (results.main.published, results.main.leading)
    )
    share = f"{published} (published) or {leading} (predictive)" if results.is_predictive else published
    return f"Survivors only. Left out: the {share} of parts that broke in the first block."


def density_figure(results: TwoLevelResults, n1: float, key: str = MAIN_RULE.key) -> Figure | None:
    if not (found := _distributions(results, n1, key)):
        return None
    x = _n2_axis(results, n1, found)
    curves = {line: life.density(x.high or np.inf) for line, life in found if life.has_scatter}
    top = max((float(y.max()) for _, y in curves.values()), default=1.0)
    layers: list[Layer] = []
    for line, life in found:
        lives, density = curves.get(line, (life.lives[[0, -1]], np.array([0, top])))
        layers.append(replace(line, x=lives, y=density))
    if tests := _tests_at(results, n1):
        layers.append(rug("Test", tests.n2.failures, 0.03 * top))
        layers.append(rug("Run-out", tests.n2.censored, 0.03 * top, INK, "arrow"))
    y = Axis("Density (per cycle)" if curves else "Probability", 0, 1.08 * top)
    title = f"Density of n2 after n1 = {count(n1)}"
    return Figure(f"n2-density-{n1:.12g}", title, x, y, layers, _survivors_caption(results, n1))


def cdf_figure(results: TwoLevelResults, n1: float, key: str = MAIN_RULE.key) -> Figure | None:
    if not (found := _distributions(results, n1, key)):
        return None
    layers: list[Layer] = [replace(line, x=life.lives, y=life.probabilities) for line, life in found]
    if (tests := _tests_at(results, n1)) and tests.n2.failures.size:
        layers.append(Line("Tests", *steps(*tests.n2.kaplan_meier()), INK))
    x, y = _n2_axis(results, n1, found), Axis("Cumulative probability", 0, 1.03)
    title = f"CDF of n2 after n1 = {count(n1)}"
    return Figure(f"n2-cdf-{n1:.12g}", title, x, y, layers, _survivors_caption(results, n1))
