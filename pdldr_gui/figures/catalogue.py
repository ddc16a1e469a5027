"""Every figure of a run, in the order of the report."""

from pdldr_core.curve.results import CurveResults, SNResults
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.predictive.life_summary import summarise_life
from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.one_load import levels_in_detail
from pdldr_gui.figures import (
    cycle_ratios,
    design,
    evidence,
    inputs,
    knee,
    life_model,
    one_load,
    program,
    remaining_life,
    sn_curve,
    specimens,
    spectrum,
)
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


def _answer_figures(results: Results, two_level: TwoLevelResults) -> list[Figure | None]:
    """Those of the study's rule and n1, and the lives behind them."""
    rule, n1, fitted = two_level.main.rule.key, two_level.inputs.answer_n1, two_level.inputs
    figures = [
        remaining_life.band_figure(two_level, rule, n1, remaining_life.suits_log_scale(two_level, rule)),
        design.design_figure(two_level, rule, n1),
        design.early_failure_figure(two_level, rule),
        remaining_life.density_figure(two_level, n1, rule),
        remaining_life.cdf_figure(two_level, n1, rule),
    ]
    for name, stress in (("N1", fitted.pair.first), ("N2", fitted.pair.second)):
        if summary := summarise_life(results.posteriors, stress):
            figures.append(life_model.life_model_figure(summary, name, fitted.title(name)))
    return figures


def _comparison_figures(results: TwoLevelResults) -> list[Figure | None]:
    """The other rules' bands, and the figures of the paper."""
    rule = results.main.rule.key
    figures = [
        remaining_life.band_figure(results, key, log=remaining_life.suits_log_scale(results, key))
        for key in results.rules
        if key != rule
    ]
    for n1 in results.asked[:MOST_N1_FIGURES]:
        figures.append(remaining_life.density_figure(results, n1, rule, published=True))
        figures.append(remaining_life.cdf_figure(results, n1, rule, published=True))
    figures += [cycle_ratios.cycle_ratio_figure(results), knee.joint_figure(results.knee)]
    figures.append(knee.conditional_figure(results.knee, results.knee.median[0]))
    scattered = [name for name, known in results.inputs.distributions.items() if known.std]
    return figures + [figure for name in scattered for figure in input_figures(results.inputs, name)]


def _curve_figures(results: SNResults) -> list[Figure | None]:
    """Those of the S-N question, with the probability plots at the loads that it asks about, or at the best tested."""
    best_tested = sorted(results.levels, key=lambda level: -level.sample.failures.size)[:1]
    levels = levels_in_detail(results) or best_tested
    figures = sn_curve.curve_figures(results, with_answer=True) if isinstance(results, CurveResults) else []
    of_curve = [figure for figure in figures if figure]
    of_levels = [one_load.probability_figure(results, level, key) for level in levels for key in level.fits]
    return [*of_levels, *of_curve] if results.asked_life and results.asked_life.own_fit else [*of_curve, *of_levels]


def all_figures(results: Results) -> list[Figure]:
    """For results that have been through `analysis.for_export`, and so have every rule's band."""
    if results.curve:
        tests = results.lives.entered
        of_tests = [specimens.specimen_figure(tests, results.study.load)] if tests.row.size else []
        return [*filter(None, _curve_figures(results.curve)), *of_tests]
    two_level = results.two_level
    figures = _answer_figures(results, two_level) + _comparison_figures(two_level) if two_level else []
    figures.append(evidence.comparison_figure(results.comparison))
    if results.evidence and two_level:
        indices = results.evidence.sensitivity[two_level.main.rule.key]
        figures += [evidence.sensitivity_figure(two_level, indices, total) for total in (False, True)]
    if results.program:
        of_program = [program.life_figure(results.program, results.study.design.required_unit)]
        if results.spectrum:
            of_program += spectrum.spectrum_figures(results)
        else:
            schedule = results.program.inputs.loading.schedule
            of_program += [program.blocks_figure(schedule, results.study), program.shares_figure(results.program)]
        figures = of_program + figures if results.answer.n1 is None else figures + of_program
    if results.lives.entered.row.size:
        figures.append(specimens.specimen_figure(results.lives.entered, results.study.load))
    figures += sn_curve.curve_figures(results.curve_beside, with_answer=False) if results.curve_beside else []
    return list({figure.key: figure for figure in figures if figure}.values())
