"""One rule's remaining life along n1, as published."""

from collections.abc import Sequence

from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.design import DesignPoint, Forecast, design_curve, exact_point
from pdldr_core.monte_carlo.remaining_life import Draws, RuleDraws
from pdldr_core.rules.base import Rule


def published_forecast(
    rule: Rule,
    blocks: list[Draws],
    inputs: Inputs,
    grid: Sequence[float],
    asked: Sequence[float],
    monitor: Monitor,
) -> Forecast:
    """The rule's remaining life and design life at each n1 of `grid`, with Monte Carlo errors at those `asked`."""
    study = inputs.study
    band = study.simulation.band
    draws = RuleDraws(rule, blocks, inputs.pair.high_low, monitor.part(0, 0.1))
    rows = draws.along(grid, band, with_errors=asked, monitor=monitor.part(0.1, 1))

    def design_points_at(n1: Sequence[float]) -> list[DesignPoint]:
        further_rows = draws.along(n1, band, with_errors=(), monitor=monitor.part(1, 1))
        return [exact_point(row, study.design) for row in further_rows.values()]

    points = {n1: exact_point(row, study.design) for n1, row in rows.items()}
    n1_limit = float(inputs.fitted["N1"].known.ppf(1 - study.design.reliability))
    curve = design_curve(points, study.design.required_n2, n1_limit, evaluate=design_points_at)
    return Forecast(rows=rows, design=curve, share_undefined=draws.share_undefined)
