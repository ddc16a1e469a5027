"""The S-N curve and its answers in words and tables."""

from pdldr_core.common.formatting import UNDEFINED, count, exact, nominal_percent, percent, plural, rounded
from pdldr_core.curve.results import CurveResults, LifeAtLoad, Parameter, SNResults, StrengthAtLife
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.predictive.curve_draws import misfit_deviation
from pdldr_core.study.description import Load
from pdldr_core.study.notations import deviation_of
from pdldr_core.wording.one_load import level_sections
from pdldr_core.wording.parts import Section, TextTable, design_label

_SHOWN = (0.01, 0.1, 0.5, 0.9)


def load_text(load: Load, stress: float | None) -> str:
    """An estimated load for a sentence, with its unit."""
    if stress is None:
        return UNDEFINED
    return f"{rounded(stress, 4)} {load.unit}".strip()


def basis(results: SNResults) -> str:
    """R90/C90, or R90 alone for a typed curve."""
    return design_label(results.study.design, results.has_confidence)


def model_name(results: CurveResults) -> str:
    """For a sentence: "the knee model"."""
    return f"the {results.curve.fit.model.label}" if results.has_confidence else "the typed curve"


def _in_unit(heading: str, load: Load) -> str:
    return f"{heading} ({load.unit})" if load.unit else heading


def _interval(low: float | None, high: float | None, digits: int = 3) -> str:
    return UNDEFINED if (low, high) == (None, None) else f"{rounded(low, digits)} to {rounded(high, digits)}"


def _interval_heading(results: CurveResults) -> str:
    return f"{nominal_percent(results.study.design.confidence)} interval"


def life_table(results: SNResults) -> TextTable:
    """A row per load. A last column names the fit behind each, unless they all come from the curve."""
    has_limit = isinstance(results, CurveResults) and results.curve.model.has_limit
    has_own = any(row.own_fit for row in results.lives)
    headings = [results.study.load.label(), "Design life (cycles)", "Best estimate (cycles)"]
    headings += [f"Best fit: {nominal_percent(share)} fail (cycles)" for share in _SHOWN] + ["Never fail"] * has_limit
    headings += ["From"] * has_own

    def cells(row: LifeAtLoad) -> list[str]:
        lives = (row.design, row.estimate, *(row.quantiles[share] for share in _SHOWN))
        source = f"{row.own_fit.in_use.family.label} fit" if row.own_fit else "S-N curve" if row.design else ""
        return [exact(row.stress), *map(rounded, lives), *[percent(row.p_never)] * has_limit, *[source] * has_own]

    return _without_margin_column(results, [headings, *map(cells, results.lives)])


def strength_table(results: CurveResults) -> TextTable:
    """A row per life."""
    names = ("Design strength", "Best estimate", "Strength of 10%", "Median strength", "Strength of 90%")
    headings = ["Life (cycles)", *(_in_unit(name, results.study.load) for name in names)]
    headings += [f"Median, {_interval_heading(results)}"] * results.has_confidence

    def cells(row: StrengthAtLife) -> list[str]:
        loads = (row.design, row.estimate, *(row.quantiles[share] for share in (0.1, 0.5, 0.9)))
        interval = [_interval(*row.median_interval, digits=4)] * results.has_confidence
        return [count(row.cycles), *(rounded(stress, 4) for stress in loads), *interval]

    return _without_margin_column(results, [headings, *map(cells, results.strengths)])


def _without_margin_column(results: SNResults, table: TextTable) -> TextTable:
    """A typed curve has no margin, so the third column would repeat the second."""
    return table if results.has_confidence else [row[:2] + row[3:] for row in table]


def model_table(results: CurveResults) -> TextTable:
    """A row per model, the one in use marked."""
    limit = _in_unit("Fatigue limit", results.study.load)
    table = [["Model", "Parameters", "Log-likelihood", "Slope k", "Scatter σ", limit, "Limit's scatter"]]
    has_weights = results.curve.is_model_in_doubt
    table[0] += ["Weight (in the bounds)"] * has_weights
    for row in results.models:
        table.append(
            [
                row.model.label.capitalize() + (" (in use)" if row.is_chosen else ""),
                str(row.model.size),
                UNDEFINED if row.log_likelihood is None else f"{row.log_likelihood:.2f}",
                rounded(row.slope),
                rounded(row.scatter),
                rounded(row.fatigue_limit, 4),
                UNDEFINED if row.limit_scatter is None else percent(row.limit_scatter),
                *[UNDEFINED if row.weight is None else f"{row.weight:.0%}"] * has_weights,
            ]
        )
    return table


def parameter_table(results: CurveResults, key: str | None = None) -> TextTable:
    """The parameters in the notation with this key, or in all of them."""
    table = [["Equation", "Parameter", "Value", _interval_heading(results)]]
    for notation in results.notations:
        for index, found in enumerate(notation.parameters if key in (None, notation.key) else ()):
            name = f"{found.term.label}, {found.term.symbol}"
            table.append(
                [
                    "" if index else notation.equation,
                    _in_unit(name, results.study.load) if found.term.is_load else name,
                    rounded(found.value, 4),
                    _interval(found.low, found.high, digits=4),
                ]
            )
    return table if results.has_confidence else [row[:-1] for row in table]


def describe_limit(results: CurveResults) -> str:
    """The fatigue limit with its scatter and bounds, or why there is none."""
    limit, load = results.limit, results.study.load
    if limit is None:
        if results.curve.fatigue_limit is not None or not results.has_confidence:
            return "On this curve every part fails in the end."
        text = "No fatigue limit is given: on the straight line every part fails in the end."
        for row in results.strengths:
            if row.cycles == results.runout_life and (strength := row.quantiles[0.5]):
                text += (
                    f" The median strength at the run-outs' {count(row.cycles)} cycles is {load_text(load, strength)}."
                )
        return text

    def within(found: Parameter, low: str, high: str) -> str:
        return "" if found.low is None else f" ({_interval_heading(results)} {low} to {high})"

    median, scatter = limit.median, limit.scatter
    promise = f"At {basis(results)}, parts never fail below {load_text(load, limit.design)}."
    if not limit.design:
        promise = f"At {basis(results)} no load is sure to be harmless, since the tests also allow a straight line."
    elif median.value and limit.design < median.value / 2:
        promise += " That is so far below the median because the tests also allow a curve that goes on falling."
    return (
        f"The median fatigue limit is {load_text(load, median.value)}"
        f"{within(median, rounded(median.low, 4), rounded(median.high, 4))}, with a scatter of "
        f"{percent(scatter.value or 0)}{within(scatter, percent(scatter.low or 0), percent(scatter.high or 0))}. "
        f"{promise}"
    )


def staircase_section(results: CurveResults) -> Section | None:
    """Dixon and Mood's figures beside the fitted ones, where the tests form a staircase."""
    stairs, ours = results.staircase, results.at_runout_life
    if stairs is None or ours is None:
        return None
    low, high = ours.quantiles[0.1], ours.quantiles[0.9]
    scatter = percent(deviation_of(high / low)) if low and high else UNDEFINED
    text = (
        f"{plural(stairs.specimens, 'specimen')} on {len(stairs.levels)} even steps form a staircase. Both rows give "
        f"the strength at {count(ours.cycles)} cycles; the fit also uses the lives and the other tests."
    )
    if stairs.scatter is None:
        text += " The outcomes span too few steps for Dixon and Mood's formula for the scatter."
    table = [
        ["Evaluation", _in_unit("Median strength", results.study.load), _interval_heading(results), "Scatter"],
        [
            results.curve.fit.model.label.capitalize(),
            rounded(ours.quantiles[0.5], 4),
            _interval(*ours.median_interval, digits=4),
            scatter,
        ],
        [
            "Dixon and Mood",
            rounded(stairs.mean, 4),
            UNDEFINED,
            percent(stairs.scatter) if stairs.scatter else UNDEFINED,
        ],
    ]
    return Section("Staircase", text, table)


def life_section(results: SNResults) -> Section:
    """The table of lives, and what its columns are."""
    exact_columns = "The shares that fail are for the best fit, taken as exact." if results.has_confidence else ""
    text = f"The design life is at {basis(results)}. {exact_columns}"
    if not results.has_confidence and any(row.own_fit for row in results.lives):
        text += f"A fit to specimens gives it at {design_label(results.study.design, True)}."
    return Section("Life at a load", text.strip(), life_table(results))


def strength_section(results: CurveResults) -> Section:
    """The table of strengths."""
    return Section("Strength at a life", f"The design strength is at {basis(results)}.", strength_table(results))


def parameter_section(results: CurveResults) -> Section | None:
    """The parameters in every notation, unless the curve gives no lives."""
    text = "At the maximum likelihood, with intervals from the posterior." if results.has_confidence else "As typed."
    return Section("Parameters", text, parameter_table(results)) if results.notations else None


def models_section(results: CurveResults) -> Section | None:
    """The models side by side, unless none could be fitted."""
    if all(row.lacks for row in results.models):
        return None
    lacks = "".join(f" The {row.model.label} was not fitted. {row.lacks}" for row in results.models if row.lacks)
    text = f"A higher log-likelihood is better; a model with a limit must gain 2 or more.{lacks}"
    return Section("Models compared", f"{text} {describe_allowance(results.curve)}".strip(), model_table(results))


def describe_allowance(curve: Curve) -> str:
    """What the bounds allow for beyond the model's own parameters, as a sentence; empty if nothing."""
    if not curve.is_model_in_doubt or curve.series is None:
        return ""
    return (
        "The design values allow for every model, each weighted by its probability given the tests, and for a bend "
        f"that the tests do not show, as a normal error of {misfit_deviation(curve.series):.2f} in ln N."
    )


def sections(results: SNResults) -> list[Section]:
    """The detail behind the answer, in the order in which to read it."""
    if not isinstance(results, CurveResults):
        return [life_section(results), *level_sections(results)]
    curve = results.curve
    found = [
        Section("Model", f"{curve.describe(results.study.load)} {curve.reason}"),
        Section("Fatigue limit", describe_limit(results)),
        staircase_section(results),
        life_section(results),
        strength_section(results),
        parameter_section(results),
        models_section(results),
        *level_sections(results),
    ]
    return [section for section in found if section]
