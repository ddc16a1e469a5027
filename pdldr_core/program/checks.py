"""What a reader of a program's results must be told."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import listed, percent
from pdldr_core.fitting.table_checks import table_checks
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.results import ProgramRule

# What is wrong with lives that do less of the damage than this hardly moves the answer.
_SLIGHT_SHARE = 0.05


def input_checks(inputs: ProgramInputs) -> Iterator[Check]:
    """Those of the specimens, of the life at each load, and of the knee's parameters."""
    lives, levels, load = inputs.lives, inputs.loading.levels, inputs.lives.study.load
    yield from table_checks(lives, {*levels, *inputs.harmless})
    share_of = dict(zip(levels, inputs.loading.damage_shares.tolist(), strict=True))
    levels_of: dict[Check, list[float]] = {}
    for level in levels:
        for check in lives[level].checks:
            levels_of.setdefault(check, []).append(level)
    for check, where in levels_of.items():
        text = f"The life at {listed(list(map(load.at, where)), 4)}: {check.text}"
        if (share := sum(map(share_of.__getitem__, where))) < _SLIGHT_SHARE:
            check = replace(check, severity="note")
            text += f" These loads do only {percent(share)} of the damage."
        yield replace(check, text=text, level=where[0])
    for fit in inputs.parameters.values():
        yield from fit.checks
    own = [load.at(level) for level in levels if not lives.is_from_curve(level)]
    if 0 < len(own) < len(levels):
        text = (
            f"The program mixes the S-N curve's lives with those at {listed(own, 4)}, which have their own "
            "scatter. A small change of a load can then move the tails either way."
        )
        yield Check("mixed-lives", "note", text, "program")
    if below_limit := list(filter(lives.is_harmless, inputs.harmless)):
        text = (
            f"The blocks at {listed(list(map(load.at, below_limit)), 4)} lie below the endurance limit "
            "and do no damage, as chosen. After higher loads they often do; Haibach's slope is the safer choice."
        )
        yield Check("blocks-below-limit", "caution", text, "sn_curve")
    if (np.diff(inputs.loading.medians) < 0).any():
        text = "In the program, a higher load has a longer median life than a lower one. Check the lives."
        yield Check("lives-out-of-order", "grave", text, "lives")


def outcome_checks(main: ProgramRule) -> Iterator[Check]:
    """Draws whose phases had to be held in range, and parts that never fail."""
    if main.share_held:
        text = (
            f"In {percent(main.share_held)} of the program's draws, Phase I's share of a life leaves the range from "
            "0 to 1. It is held at that end."
        )
        yield Check("phases-held", "caution", text, "parameters.alpha", published_only=True)
    if main.leading.p_never or main.published.p_never:
        text = (
            f"{percent(main.leading.p_never)} of parts never fail: the loads that they come to lie "
            "below their fatigue limit. Quantiles among them are not given."
        )
        yield Check("never-fails", "note", text, "sn_curve")
