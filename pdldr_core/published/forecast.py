"""One rule's remaining life along n1, as published."""

from collections.abc import Sequence

from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import Forecast, design_curve, exact_point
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
    draws, band = RuleDraws(rule, blocks, high_low, monitor.part(0, 0.1)), study.simulation.band
    rows = draws.along(grid, band, asked, monitor.part(0.1, 1))
    curve = design_curve(
        {n1: exact_point(row, study.design) for n1, row in rows.items()},
        study.design.required_n2,
        lambda n1: [exact_point(row, study.design) for row in draws.along(n1, band, (), monitor.part(1, 1)).values()],
    )
    return Forecast(rows, curve, draws.share_undefined)
