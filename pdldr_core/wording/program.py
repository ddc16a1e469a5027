"""A load program's results in words."""

from pdldr_core.common.formatting import UNDEFINED, count, exact, nominal_percent, percent, rounded
from pdldr_core.common.symbols import PUBLISHED_NAME, SYMBOLS
from pdldr_core.fitting.lives import Lives
from pdldr_core.monte_carlo.quantiles import REPORTED, band_ends
from pdldr_core.program.results import ProgramResults
from pdldr_core.study.description import LifeUnit, Program
from pdldr_core.wording.design import describe_failing_within, design_cells, design_headings
from pdldr_core.wording.parts import QUANTILE_HEADINGS, Section, TextTable, design_label


def describe_ranks(program: Program) -> str:
    """How a part's lives at the program's loads are related."""
    if program.correlation == 1:
        return "A part that is weak at one load is taken to be equally weak at all the others."
    how = (
        f"with rank correlation {exact(program.correlation)}"
        if program.correlation
        else "independently, as in the paper"
    )
    return f"A part's lives at the different loads are drawn {how}. Over many loads that averages the scatter away."


def question(results: ProgramResults) -> str:
    """The study's question as a sentence."""
    schedule = results.inputs.loading.schedule
    if schedule.repeat:
        return f"How many cycles does a part last under the program, repeated every {count(schedule.period)} cycles?"
    return "How many cycles does a part last under the program, run once with its last load going on?"


def describe_band(results: ProgramResults, unit: LifeUnit) -> str:
    """The answer's median and band in this unit, or the share that never fails; empty if the lives do not scatter."""
    life, band = results.main.leading, results.inputs.lives.study.simulation.band
    lower_end, upper_end = band_ends(band)
    low, median, high = (results.in_unit(life.quantile(share), unit) for share in (lower_end, 0.5, upper_end))
    if high is None:
        shortest = "" if low is None else f", and {nominal_percent(upper_end)} last at least {rounded(low)} {unit}"
        return f"{percent(life.p_never)} of parts never fail{shortest}."
    if not life.distribution.has_scatter:
        return ""
    return (
        f"The median life is {rounded(median)} {unit}, and {nominal_percent(band)} of parts last between "
        f"{rounded(low)} and {rounded(high)}."
    )


def details(results: ProgramResults) -> tuple[str, ...]:
    """The design life in repeats, the band, and the share that fails too early."""
    study, life, schedule = results.inputs.lives.study, results.main.leading, results.inputs.loading.schedule
    if life.p_never == 1:
        return ("No part fails under this program: the loads that parts survive to lie below the endurance limit.",)
    sentences = []
    if schedule.repeat and life.design.cycles:
        sentences.append(f"That is {rounded(life.design.cycles / schedule.period)} repeats of the program.")
    sentences.append(describe_band(results, "cycles"))
    sentences.append(describe_failing_within(life.design, study.design.required_life, study.design))
    return tuple(filter(None, sentences))


def describe_miner_sum(results: ProgramResults) -> str:
    """Miner's damage of one pass through the blocks."""
    return f"Miner's sum of one pass, at the median lives, is {rounded(results.inputs.loading.miner_sum)}."


def life_table(results: ProgramResults, published: bool = False) -> TextTable:
    """Each rule's life and design life in total cycles, by the answer's method or else as `published`."""
    period, design = results.period, results.inputs.lives.study.design
    predictive = results.main.predictive is not None and not published
    headings = design_headings(predictive, design.required_life)
    in_repeats = [headings[0].replace("(cycles)", "(repeats)")] if period else []
    table = [["Rule", *QUANTILE_HEADINGS, *in_repeats, *headings]]
    for result in results.rules.values():
        if life := result.predictive if predictive else result.published:
            cycles = life.design.cycles
            cells = design_cells(life.design, predictive, design.required_life, design)
            if cycles is None:
                cells[0] = _life(None)
            repeats = [_life(cycles and cycles / period)] if period else []
            table.append([result.rule.label, *(_life(life.quantile(share)) for share in REPORTED), *repeats, *cells])
    return table


def _life(length: float | None) -> str:
    return "never" if length is None else rounded(length)


def block_table(results: ProgramResults) -> TextTable:
    """Each block, and its share of the damage by each rule."""
    schedule, load = results.inputs.loading.schedule, results.inputs.lives.study.load
    shared = {result.rule.label: result.shares for result in results.rules.values() if result.shares is not None}
    table = [["Block", load.label(), "Cycles", *(f"Share, {label}" for label in shared)]]
    for index, (row, stress, cycles) in enumerate(zip(schedule.rows, schedule.stresses, schedule.cycles, strict=True)):
        length = count(cycles) if schedule.repeat or index < schedule.rows.size - 1 else "to failure"
        table.append(
            [str(row + 1), exact(stress), length, *(percent(float(shares[index])) for shares in shared.values())]
        )
    return table


def load_lives_table(lives: Lives, levels: list[float]) -> TextTable:
    """The published method's life at each of these loads, and where it comes from."""
    table = [[lives.study.load.label(), "Median life (cycles)", "COV", "Why"]]
    for level in levels:
        known = lives[level].distribution
        numbers = [rounded(float(known.at_score(0.0))), rounded(known.std / known.mean)] if known else [UNDEFINED] * 2
        why = "Below the endurance limit: no damage." if lives.is_harmless(level) else lives[level].reason
        table.append([exact(level), *numbers, " ".join([why, *(check.text for check in lives[level].checks)])])
    return table


def life_section(results: ProgramResults) -> Section:
    """The life by each rule."""
    study = results.inputs.lives.study
    label = design_label(study.design, results.main.predictive is not None)
    lives = f"Total cycles within which each share of the parts fails, and the life at {label}."
    return Section("Life under the program", f"{lives} {describe_ranks(study.program)}", life_table(results))


def block_section(results: ProgramResults) -> Section:
    """The blocks of a program without means."""
    schedule = results.inputs.loading.schedule
    how = f"Repeated until failure, {count(schedule.period)} cycles a repeat." if schedule.repeat else "Run once."
    text = f"{how} {describe_miner_sum(results)} The shares of the damage take the inputs as exact."
    return Section("Blocks", text, block_table(results))


def sections(results: ProgramResults) -> list[Section]:
    """The life by each rule, and the blocks."""
    return [life_section(results), block_section(results)]


def published_sections(results: ProgramResults, with_loads: bool = True) -> list[Section]:
    """The inputs of the paper's method, and its lives too unless those are the answer.

    `with_loads` lists the life at each load, which is of no use for the classes of a history.
    """
    inputs, found = results.inputs, []
    if results.main.predictive:
        text = "For comparison only. It takes the fitted distributions and the rule as exact, so it has no confidence."
        found.append(Section(f"{PUBLISHED_NAME}: life under the program", text, life_table(results, published=True)))
    knee = " ".join(
        f"{SYMBOLS[name]} has mean {rounded(fit.known.mean)}: {fit.reason}" for name, fit in inputs.parameters.items()
    )
    table = load_lives_table(inputs.lives, inputs.loading.levels + inputs.harmless) if with_loads else None
    return [*found, Section(f"{PUBLISHED_NAME}: inputs of the program", knee, table)]
