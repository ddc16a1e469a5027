"""One rule's remaining life along n1: allowing for few specimens."""

from collections.abc import Sequence
from dataclasses import replace

from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import Forecast, design_curve, exact_point
from pdldr_core.monte_carlo.remaining_life import RuleDraws, draw_blocks
from pdldr_core.monte_carlo.sampling import Stream
from pdldr_core.predictive.model import Model
from pdldr_core.predictive.tolerance import nested
from pdldr_core.study.description import Simulation, Study


def predictive_draws(model: Model, settings: Simulation, monitor: Monitor) -> RuleDraws:
    size = model.unknown_size + model.own_size
    blocks = draw_blocks(model.new_parts, size, settings, Stream.PREDICTIVE, monitor.part(0, 0.8))
    return RuleDraws(model.erring_rule, blocks, model.pair.high_low, monitor.part(0.8, 1))


def predictive_forecast(
    model: Model, grid: Sequence[float], asked: Sequence[float], study: Study, monitor: Monitor
) -> Forecast:
    draws = predictive_draws(model, study.simulation, monitor.part(0, 0.2))
    rows = draws.along(grid, study.simulation.band, asked, monitor.part(0.2, 0.6))
    required, populations = study.design.required_n2, nested(model, grid, study)
    points = dict(zip(grid, populations.design_lives(monitor.part(0.6, 0.8 if required else 1)), strict=True))
    if required:
        for n1, bound in zip(grid, populations.failure_bounds(required, monitor.part(0.8, 1)), strict=True):
            if bound is not None and (cycles := points[n1].cycles) is not None:
                # The two come from different draws, and must not disagree on whether the requirement is met.
                bound = (min if cycles >= required else max)(bound, 1 - study.design.reliability)
            points[n1] = replace(
                points[n1], p_within=exact_point(rows[n1], study.design).p_within, p_within_bound=bound
            )
    curve = design_curve(points, required, lambda n1: nested(model, n1, study).design_lives(monitor.part(1, 1)))
    return Forecast(rows, curve, draws.share_undefined)
