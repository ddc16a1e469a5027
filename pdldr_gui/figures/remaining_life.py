"""The remaining life: its band against n1 (Fig. 15-16), and its density and CDF at one n1 (Fig. 12-14)."""

from dataclasses import replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import count, nominal_percent, percent
from pdldr_core.common.limits import is_endless
from pdldr_core.common.symbols import PUBLISHED_NAME
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.observations import SAME_N1, TwoLevelGroup
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.rules import RULES
from pdldr_core.rules.base import Rule
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_gui.figures.model import (
    DASHES,
    GREY,
    INK,
    Axis,
    Dash,
    Figure,
    Layer,
    Line,
    Points,
    band,
    rug,
    steps,
    upright,
)

# A band whose top is so many times the median is drawn on a logarithmic axis.
_LOG_FROM = 4
_ABOVE_THE_FAILING = 10
# Less than this is Monte Carlo error.
_VISIBLY_ABOVE = 1.01


def rule_dash(rule: Rule) -> Dash:
    """So that the rules stay apart in a grey print."""
    return DASHES[list(RULES).index(rule.key) % len(DASHES)]


def n1_axis(results: TwoLevelResults, high: float | None = None) -> Axis:
    """The horizontal axis of every figure along n1."""
    return Axis(f"n1 at {results.inputs.study.load.at(results.inputs.pair.first)} (cycles)", 0, high)


def n2_label(results: TwoLevelResults) -> str:
    """The label of an axis of the remaining life."""
    return f"n2 at {results.inputs.study.load.at(results.inputs.pair.second)} (cycles)"


def two_level_points(inputs: Inputs, first_life: float = 1, second_life: float = 1) -> list[Layer]:
    """The tests of the study's pair of loads: in cycles, or as cycle ratios if the two lives are given."""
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
    """Whether the band reaches so far above the median that a linear axis would flatten all else."""
    _, _, median, high = band_columns(results.rules[key].leading.rows, results.inputs.study.simulation.band)
    return bool(median.size and high.max() > _LOG_FROM * median.max())


def band_figure(results: TwoLevelResults, key: str, marked_n1: float | None = None, log: bool = False) -> Figure | None:
    """One rule's band against n1, with the tests. A predictive band has the published one drawn over it."""
    result, probability = results.rules[key], results.inputs.study.simulation.band
    n1, low, median, high = band_columns(result.leading.rows, probability)
    if is_endless(low).all():
        return None
    colour, tests = result.rule.colour, two_level_points(results.inputs)
    # Where parts never fail, the axis ends well above the band's lower edge, and the rest runs off it.
    cut = _ABOVE_THE_FAILING * low[~is_endless(low)].max() if is_endless(high.max()) else np.inf
    low, median, high = (np.minimum(edge, 10 * cut) for edge in (low, median, high))
    layers: list[Layer] = [
        band(f"{nominal_percent(probability)} band", n1, low, high, colour, 0.22, edged=True),
        Line("Median", n1, median, colour, width=1.8),
    ]
    if result.predictive:
        published_n1, *edges = band_columns(result.published.rows, probability)
        layers += [Line(PUBLISHED_NAME, published_n1, np.minimum(edge, 10 * cut), GREY, "dash", 0.9) for edge in edges]
    top = 1.06 * max([min(high.max(), cut), *(layer.y.max() for layer in tests if len(layer.y))])
    bottom = max(low.min(), 1e-4 * min(median[0], cut)) / 1.5 if log else 0
    # On a logarithmic axis, a specimen with no life left stands on the lower edge.
    layers += [replace(layer, y=np.maximum(layer.y, bottom), data=(layer.x, layer.y)) for layer in tests]
    right = 1.02 * max([n1.max(), marked_n1 or 0, *(layer.x.max() for layer in tests if len(layer.x))])
    if marked_n1 is not None:
        layers.append(upright(f"n1 = {count(marked_n1)}", marked_n1, bottom, top))
    caption = f"Among the parts that survive the first block.{_why_above_a_new_part(results, high)}"
    if cut < np.inf:
        caption += " Some parts never fail at the second load, so the band is open at the top."
    y = Axis(n2_label(results), bottom, top, log)
    return Figure(f"band-{key}", f"Remaining life by {result.rule.label}", n1_axis(results, right), y, layers, caption)


def _why_above_a_new_part(results: TwoLevelResults, upper_edge: Array) -> str:
    if not results.is_predictive or upper_edge.max() <= _VISIBLY_ABOVE * upper_edge[0]:
        return ""
    if results.strengthens:
        return " The band reaches above a new part's because tests in this order of loads outlasted new parts."
    return " The band reaches above a new part's because the weaker parts have broken."


def _distributions(
    results: TwoLevelResults, n1: float, key: str, published: bool
) -> list[tuple[Line, LifeDistribution]]:
    """Every rule's distribution, that of `key` in bold; each with a line that lacks only its points."""
    nowhere, found = np.empty(0), []
    for result in results.rules.values():
        rule, forecast = result.rule, result.published if published else result.leading
        if life := forecast.rows[n1].survivors:
            width = 2.4 if rule.key == key else 1.2
            found.append((Line(rule.label, nowhere, nowhere, rule.colour, rule_dash(rule), width), life))
    return found


def _tests_at(results: TwoLevelResults, n1: float) -> TwoLevelGroup | None:
    groups = results.inputs.pair.groups(results.inputs.lives)
    return next((group for group in groups if abs(group.n1 - n1) <= (SAME_N1 - 1) * n1), None)


def _n2_axis(results: TwoLevelResults, n1: float, found: list[tuple[Line, LifeDistribution]]) -> Axis:
    ends = [min(life.quantile(0.99), 2 * life.quantile(0.8)) for _, life in found]
    ends = [end for end in ends if not is_endless(end)] or [results.inputs.fitted["N2"].known.finite_at(0.99)]
    if tests := _tests_at(results, n1):
        ends += [*tests.n2.failures, *tests.n2.censored]
    return Axis(n2_label(results), 0, 1.15 * max(ends))


def _survivors_caption(results: TwoLevelResults, n1: float, published: bool) -> str:
    if results.is_predictive and not published:
        return "Among the parts that survive the first block."
    broken = percent(results.main.published.rows[n1].p_fail_first)
    return f"{PUBLISHED_NAME}. Of the parts, {broken} break in the first block and are left out."


def _method(results: TwoLevelResults, published: bool) -> str:
    return ", by Dias et al." if published and results.is_predictive else ""


def _key(results: TwoLevelResults, kind: str, n1: float, published: bool) -> str:
    return f"n2-{kind}-{n1:.12g}" + ("-predictive" if results.is_predictive and not published else "")


def density_figure(results: TwoLevelResults, n1: float, key: str, published: bool = False) -> Figure | None:
    """Every rule's density of n2 at one n1, by the answer's method or else as `published`."""
    if not (found := _distributions(results, n1, key, published)):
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
    title = f"Density of n2 after n1 = {count(n1)}{_method(results, published)}"
    return Figure(
        _key(results, "density", n1, published), title, x, y, layers, _survivors_caption(results, n1, published)
    )


def cdf_figure(results: TwoLevelResults, n1: float, key: str, published: bool = False) -> Figure | None:
    """Every rule's CDF of n2 at one n1 over that of the tests, by the answer's method or else as `published`."""
    if not (found := _distributions(results, n1, key, published)):
        return None
    layers: list[Layer] = [replace(line, x=life.lives, y=life.probabilities) for line, life in found]
    if (tests := _tests_at(results, n1)) and tests.n2.failures.size:
        layers.append(Line("Tests", *steps(*tests.n2.kaplan_meier()), INK))
    x, y = _n2_axis(results, n1, found), Axis("Cumulative probability", 0, 1.03)
    title = f"CDF of n2 after n1 = {count(n1)}{_method(results, published)}"
    return Figure(_key(results, "cdf", n1, published), title, x, y, layers, _survivors_caption(results, n1, published))
