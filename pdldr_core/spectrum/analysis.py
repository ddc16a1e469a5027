"""The life under cycles with means, and what is said beside it."""

from dataclasses import replace

from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import Announce
from pdldr_core.program.results import ProgramResults
from pdldr_core.program.simulation import simulate_program
from pdldr_core.spectrum.checks import spectrum_checks
from pdldr_core.spectrum.inputs import SpectrumInputs, SpectrumPosteriors
from pdldr_core.spectrum.pictures import damage_shares, exceedance, median_curve
from pdldr_core.spectrum.results import SpectrumResults
from pdldr_core.spectrum.scale import allowable_scale
from pdldr_core.spectrum.side_by_side import side_by_side

# These checks of a program speak of its blocks, which here are classes, or of levels, which the curve does not need.
_ABOUT_BLOCKS = ("blocks-below-limit", "life-contradicted", "near-equal-loads")


def simulate_spectrum(
    inputs: SpectrumInputs,
    posteriors: SpectrumPosteriors,
    monitor: Monitor,
    rough: bool = False,
    announce: Announce | None = None,
) -> tuple[ProgramResults, SpectrumResults]:
    """`rough` is for a preview, which leaves out the other corrections and the scale."""
    has_search = inputs.study.design.required_life is not None and not rough
    split = 0.4 if has_search else 0.8
    # A rule that is stepped through the blocks would answer to the order of the classes, which is not the history's.
    stepwise = not inputs.study.program.histories
    program = simulate_program(inputs.program, posteriors, monitor.part(0, split), rough, stepwise, announce)
    checks = [check for check in program.checks if check.kind not in _ABOUT_BLOCKS]
    if not inputs.program.loading.levels:
        text = (
            "No cycle does any damage: each lies below the fatigue limit, far below the S-N curve, or in compression."
        )
        checks = [replace(check, text=text) if check.kind == "never-fails" else check for check in checks]
    results = SpectrumResults(
        inputs,
        exceedance=exceedance(inputs.loads, inputs.spectrum.count),
        uncorrected=exceedance(inputs.spectrum.amplitude, inputs.spectrum.count),
        damage=damage_shares(inputs),
        curve=median_curve(inputs),
    )
    if not rough:
        results = replace(
            results,
            corrections=side_by_side(inputs, monitor.part(split, split + 0.2)),
            scale=allowable_scale(inputs, program.main, monitor.part(split + 0.2, 1)),
        )
    return (
        replace(program, checks=tuple(checks), service=inputs.service),
        replace(results, checks=tuple(spectrum_checks(results, program.main.leading.design.cycles))),
    )
