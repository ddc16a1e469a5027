"""A load program, the life under it, and each block's share of the damage."""

import numpy as np

from pdldr_core.program.results import ProgramResults
from pdldr_core.program.schedule import Schedule, is_never
from pdldr_core.study.description import LifeUnit, Study
from pdldr_core.wording.parts import design_label
from pdldr_gui.figures.model import BLUE, GREY, INK, Area, Axis, Figure, Layer, Line, upright


def blocks_figure(schedule: Schedule, study: Study) -> Figure:
    """The load against the cycles, for one pass through the program."""
    lengths = schedule.cycles.copy()
    if not schedule.repeat:
        lengths[-1] = schedule.starts[-1] / 2 or 1
    x = np.concatenate([[0], np.column_stack([schedule.starts, schedule.starts + lengths]).ravel(), [lengths.sum()]])
    y = np.pad(np.repeat(schedule.stresses, 2), 1)
    layers: list[Layer] = [Area("", x, y, BLUE), Line("Load", x[1:-1], y[1:-1], BLUE, width=1.4)]
    if limit := study.sn_curve.endurance_limit:
        layers.append(Line("Endurance limit", x[[0, -1]], np.full(2, limit), GREY, "dash"))
    title = "One repeat of the program" if schedule.repeat else "The program, run once"
    caption = "" if schedule.repeat else "The last load goes on until failure."
    return Figure("program-blocks", title, Axis("Cycles"), Axis(study.load.label(), 0), layers, caption)


def life_figure(results: ProgramResults, unit: LifeUnit = "cycles") -> Figure | None:
    """Each rule's probability of failure against the life, in `unit` if that is known, and the answer's design life."""
    service = results.service
    unit = unit if service and unit in service.elapsed else "cycles"

    def in_unit(cycles: float) -> float:
        return service.convert(cycles, "cycles", unit) if service else cycles

    layers: list[Layer] = []
    ends = []
    # A preview has the published method alone, which must not pass for the answer that is still to come.
    is_predictive = any(map(results.inputs.lives.is_from_specimens, results.inputs.loading.levels))
    for result in results.rules.values():
        for method, life in (("predictive", result.predictive), ("published", result.published)):
            if life is None or is_never(life.distribution.lives[0]):
                continue
            failing = ~is_never(life.distribution.lives)
            lives, shares = life.distribution.lives[failing], life.distribution.probabilities[failing]
            lives = np.array([in_unit(cycles) for cycles in lives.tolist()])
            leads = method == "predictive" or not is_predictive
            name = result.rule.label if leads else f"{result.rule.label}, Dias et al."
            layers.append(
                Line(name, lives, shares, result.rule.colour, "solid" if leads else "dash", 1.6 if leads else 1.0)
            )
            ends += np.interp([0.004, 0.99], shares, lives).tolist()
    if not layers:
        return None
    study = results.inputs.lives.study
    if (design := results.main.leading.design.cycles) and (results.main.predictive or not is_predictive):
        ends.append(design := in_unit(design))
        layers.append(
            upright(f"Design life, {design_label(study.design, bool(results.main.predictive))}", design, 0, 1, INK)
        )
    x = Axis("Total cycles" if unit == "cycles" else f"Life ({unit})", min(ends) / 1.3, max(ends) * 1.3, log=True)
    return Figure(
        "program-life", "Probability of failure under the program", x, Axis("Probability of failure", 0, 1.03), layers
    )


def shares_figure(results: ProgramResults) -> Figure | None:
    """Each block's share of the damage, by each rule that adds damage up."""
    shared = [(result.rule, result.shares) for result in results.rules.values() if result.shares is not None]
    if not shared:
        return None
    blocks, width = results.inputs.loading.schedule.rows, 0.8 / len(shared)
    layers: list[Layer] = []
    for place, (rule, shares) in enumerate(shared):
        x = (blocks[:, None] - 0.4 + width * (place + np.array([0, 0, 1, 1]))).ravel()
        layers.append(
            Area(
                rule.label,
                x,
                (100 * shares[:, None] * [0, 1, 1, 0]).ravel(),
                rule.colour,
                0.9,
                data=(blocks + 1, 100 * shares),
            )
        )
    x_axis = Axis("Block", names=tuple(str(number + 1) for number in range(blocks[-1] + 1)))
    return Figure(
        "program-damage", "Each block's share of the damage", x_axis, Axis("Share of the damage (%)", 0), layers
    )
