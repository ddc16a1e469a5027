"""The fits at one load in words and tables."""

from collections.abc import Sequence

from pdldr_core.common.formatting import exact, nominal_percent, rounded
from pdldr_core.curve.answers import two_sided
from pdldr_core.curve.level_fit import CHARACTERISTIC_SHARE, CLEAR_GAIN, FamilyFit, LevelFit
from pdldr_core.curve.one_load import fit_at
from pdldr_core.curve.results import CurveResults, SNResults
from pdldr_core.fitting.lives import describe_sample
from pdldr_core.study.description import Design
from pdldr_core.wording.parts import Section, TextTable, design_label


def is_in_use(results: SNResults, level: LevelFit) -> bool:
    """Whether the life at this load comes from its own specimens, and not from the curve."""
    return not isinstance(results, CurveResults) or level.stress in results.own_loads


def _with_interval(value: float, low: float, high: float) -> str:
    return f"{rounded(value)} ({rounded(low)} to {rounded(high)})"


def _life(fit: FamilyFit, share: float, design: Design) -> str:
    return _with_interval(fit.best_lives([share]).item(), *fit.bounds(share, two_sided(design.confidence)))


def family_rows(results: SNResults, level: LevelFit) -> TextTable:
    """A row per family. Each value is at the maximum likelihood, with its interval in brackets."""
    design = results.study.design
    table = [["Distribution", "Design life", "B10 life", "Median life", "Scatter σ or shape β", "Log-likelihood"]]
    for fit in level.fits.values():
        mark = " (in use)" if fit is level.in_use and is_in_use(results, level) else ""
        lives = rounded(fit.design_life(design)), _life(fit, 0.1, design), _life(fit, 0.5, design)
        spread = _with_interval(*fit.spread(two_sided(design.confidence)))
        table.append([fit.family.label + mark, *lives, spread, f"{fit.log_likelihood:.2f}"])
    return table


def describe_comparison(level: LevelFit) -> str:
    """Whether the tests can tell the two families apart."""
    if level.better:
        return f"The {level.better.name} fits clearly better: its log-likelihood is higher by {level.gain:.1f}."
    return (
        f"The tests cannot tell the two distributions apart: their log-likelihoods differ by {level.gain:.1f}, and "
        f"{CLEAR_GAIN:g} would count."
    )


def _near_the_limit(results: SNResults, levels: Sequence[LevelFit]) -> str:
    has_limit = isinstance(results, CurveResults) and results.curve.model.has_limit
    if has_limit and any(level.sample.censored.size for level in levels):
        return " A load's own fit takes parts that never fail for scatter, which shortens its design life."
    return ""


def describe_source(results: SNResults, level: LevelFit) -> str:
    """Which fit gives the life at this load, and why."""
    start = f"The life at {results.study.load.at(level.stress)} comes from"
    if not is_in_use(results, level):
        curve = "the S-N curve, which draws on all the tests" if results.has_confidence else "the typed S-N curve"
        text = f"{start} {curve}. These fits to its {describe_sample(level.sample)} are for comparison."
        return text + _near_the_limit(results, [level])
    why = "by your choice" if level.chosen else "since no S-N curve gives it"
    pooled = " Its bounds borrow scatter from the other loads." if level.is_pooled else ""
    return (
        f"{start} the {level.in_use.name} fit to its {describe_sample(level.sample)}, {why}.{pooled}"
        + _near_the_limit(results, [level])
    )


def describe_rows(results: SNResults, level: LevelFit) -> str:
    """What the numbers of `family_rows` are, and the Weibull's scale."""
    design = results.study.design
    return (
        f"Lives are in cycles, with {nominal_percent(design.confidence)} intervals in brackets. The design life is at "
        f"{design_label(design, True)}. 10% of parts fail by B10. σ is the deviation of ln N. The Weibull's "
        f"characteristic life η is {_life(level.fits['weibull'], CHARACTERISTIC_SHARE, design)}."
    )


def levels_in_detail(results: SNResults) -> list[LevelFit]:
    """The loads that the study asks about, and those whose own fit gives their life."""
    asked = [fit_at(results.study, results.levels, stress) for stress in results.study.sn_curve.at_loads]
    return [level for level in results.levels if level in asked or is_in_use(results, level)]


def _overview(results: SNResults) -> TextTable:
    design = results.study.design
    headings = [results.study.load.label(), "Failures", "Unbroken"]
    headings += [f"{name} {what} (cycles)" for what in ("B10", "design life") for name in ("Lognormal", "Weibull")]
    return [[*headings, "Fits better"]] + [
        [
            exact(level.stress),
            f"{level.sample.failures.size:,}",
            f"{level.sample.censored.size:,}",
            *(rounded(fit.best_lives([0.1]).item()) for fit in level.fits.values()),
            *(rounded(fit.design_life(design)) for fit in level.fits.values()),
            level.better.family.label if level.better else "Cannot tell",
        ]
        for level in results.levels
    ]


def level_sections(results: SNResults) -> list[Section]:
    """A section for each load of `levels_in_detail`, and one table of all the loads if there are others."""
    detailed = levels_in_detail(results)
    found = [
        Section(
            f"Fits at {results.study.load.at(level.stress)}",
            f"{describe_source(results, level)} {describe_comparison(level)} {describe_rows(results, level)}",
            family_rows(results, level),
        )
        for level in detailed
    ]
    if len(detailed) < len(results.levels):
        text = "For comparison with the S-N curve: each load fitted to its own specimens."
        text += _near_the_limit(results, results.levels)
        found.append(Section("Each load alone", text, _overview(results)))
    return found
