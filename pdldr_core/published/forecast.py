"""One rule's remaining life along n1, as published."""

from collections.abc import Sequence

from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import DesignPoint, Forecast, design_curve, exact_point
from pdldr_core.monte_carlo.remaining_life import Draws, RuleDraws
from pdldr_core.rules.base import Rule
from pdldr_core.study.description import Study


def published_forecast(
    rule: Rule,
    blocks: list[Draws],
    high_low: bool,
    grid: Sequence[float],
    asked: Sequence[float],
    study: Study,
    monitor: Monitor,
) -> Forecast:
    """The rule's remaining life and design life at each n1 of `grid`, with Monte Carlo errors at those `asked`."""
    band = study.simulation.band
    draws = RuleDraws(rule, blocks, high_low, monitor.part(0, 0.1))
    rows = draws.along(grid, band, with_errors=asked, monitor=monitor.part(0.1, 1))

    def design_points_at(n1: Sequence[float]) -> list[DesignPoint]:
        further_rows = draws.along(n1, band, with_errors=(), monitor=monitor.part(1, 1))
        return [exact_point(row, study.design) for row in further_rows.values()]

    points = {n1: exact_point(row, study.design) for n1, row in rows.items()}
    curve = design_curve(points, required=study.design.required_n2, evaluate=design_points_at)
    return Forecast(rows=rows, design=curve, share_undefined=draws.share_undefined)
