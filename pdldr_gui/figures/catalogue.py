"""Every figure of a run, in the order of the report."""

from pdldr_core.fitting.inputs import Inputs
from pdldr_core.results import Results
from pdldr_core.rules import MAIN_RULE
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_gui.figures import cycle_ratios, design, evidence, inputs, knee, program, remaining_life, specimens
from pdldr_gui.figures.model import Figure

# Past this, the distributions at the other n1 are in the CSV reports only.
MOST_N1_FIGURES = 12
# With fewer failures, a running mean shows only noise.
FEWEST_TO_CONVERGE = 10


def _evidence_figure(fitted: Inputs, name: str) -> Figure | None:
    is_life = fitted.stress(name) is not None
    return inputs.convergence_figure(fitted, name) if is_life else cycle_ratios.calibration_figure(fitted, name)


def input_figures(fitted: Inputs, name: str) -> list[Figure | None]:
    """The density, the CDF, and the evidence behind them."""
    return [inputs.density_figure(fitted, name), inputs.cdf_figure(fitted, name), _evidence_figure(fitted, name)]


def telling_input_figures(fitted: Inputs, name: str) -> list[Figure | None]:
    """The same for the screen, with None for each that would say nothing."""
    fit = fitted.fitted[name]
    if fit.distribution is None:
        return [None] * 3
    density, cdf, evidence = input_figures(fitted, name)
    if fit.sample is not None and fit.sample.failures.size < FEWEST_TO_CONVERGE:
        evidence = None
    return [density, cdf, evidence] if fit.distribution.std else [None, None, evidence]


def _two_level_figures(results: TwoLevelResults) -> list[Figure | None]:
    figures = [
        remaining_life.band_figure(results, key, log=remaining_life.suits_log_scale(results, key))
        for key in results.rules
    ]
    figures += [design.design_figure(results, MAIN_RULE.key), design.early_failure_figure(results, MAIN_RULE.key)]
    for n1 in results.asked[:MOST_N1_FIGURES]:
        figures += [remaining_life.density_figure(results, n1), remaining_life.cdf_figure(results, n1)]
    figures += [cycle_ratios.cycle_ratio_figure(results), knee.joint_figure(results.knee)]
    figures.append(knee.conditional_figure(results.knee, results.knee.median[0]))
    scattered = [name for name, known in results.inputs.distributions.items() if known.std]
    return figures + [figure for name in scattered for figure in input_figures(results.inputs, name)]


def all_figures(results: Results) -> list[Figure]:
    figures = _two_level_figures(results.two_level) if results.two_level else []
    if results.evidence and results.two_level:
        figures.append(evidence.comparison_figure(results.evidence.comparison))
        indices = results.evidence.sensitivity[MAIN_RULE.key]
        figures += [evidence.sensitivity_figure(results.two_level, indices, total) for total in (False, True)]
    if results.program:
        figures.append(program.blocks_figure(results.program.inputs.loading.schedule, results.study))
        figures += [program.life_figure(results.program), program.shares_figure(results.program)]
    if results.lives.tests.row.size:
        figures.append(specimens.specimen_figure(results.lives.tests, results.study.load))
    figures.append(specimens.curve_figure(results.lives))
    return list({figure.key: figure for figure in figures if figure}.values())
