"""A load program's results in words."""

from pdldr_core.common.formatting import UNDEFINED, count, exact, nominal_percent, percent, rounded
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.fitting.lives import Lives
from pdldr_core.monte_carlo.quantiles import REPORTED, band_ends
from pdldr_core.program.results import ProgramResults
from pdldr_core.study.description import Program
from pdldr_core.wording.parts import QUANTILE_HEADINGS, Section, TextTable, describe_basis, design_label


def describe_ranks(program: Program) -> str:
    if program.correlation == 1:
        return "A part keeps one rank at all loads: weak at one, weak at all."
    how = (
        f"with rank correlation {exact(program.correlation)}"
        if program.correlation
        else "independently, as in the paper"
    )
    return f"A part's lives at the different loads are drawn {how}. Over many loads that averages the scatter away."


def _duration(results: ProgramResults, cycles: float | None) -> str:
    schedule = results.inputs.loading.schedule
    if cycles is None:
        return "without end"
    return f"{rounded(cycles)} cycles" + (f" ({rounded(cycles / schedule.period)} repeats)" if schedule.repeat else "")


def answer(results: ProgramResults) -> str:
    study, life = results.inputs.lives.study, results.main.leading
    if life.p_never == 1:
        return "No part fails under this program: what they survive to lies below the endurance limit."
    low, high = band_ends(study.simulation.band)
    if not life.distribution.has_scatter:
        return f"Under the program, a part lasts {_duration(results, life.quantile(0.5))}."
    label = design_label(study.design, results.main.predictive is not None)
    design = "unlimited" if life.design.cycles is None else _duration(results, life.design.cycles)
    shortest = life.quantile(low)
    most = "never fail" if shortest is None else f"last at least {_duration(results, shortest)}"
    half = "" if shortest is None else f", and half last {_duration(results, life.quantile(0.5))}"
    return f"Under the program, {nominal_percent(high)} of parts {most}{half}. The {label} design life is {design}."


def basis(results: ProgramResults) -> str:
    return describe_basis(results.main.rule.label, results.main.predictive is not None)


def life_table(results: ProgramResults) -> TextTable:
    schedule = results.inputs.loading.schedule
    table = [["Rule", "Method", *QUANTILE_HEADINGS, "Design life (cycles)", "± (cycles)", "Design life (repeats)"]]
    for result in results.rules.values():
        for method, life in (("predictive", result.predictive), ("published", result.published)):
            if life:
                design = life.design.cycles
                lives = [_life(life.quantile(share)) for share in REPORTED]
                repeats = _life(design and design / schedule.period) if schedule.repeat else ""
                table.append([result.rule.label, method, *lives, _life(design), rounded(life.design.error, 2), repeats])
    return table if schedule.repeat else [cells[:-1] for cells in table]


def _life(length: float | None) -> str:
    return "never" if length is None else rounded(length)


def block_table(results: ProgramResults) -> TextTable:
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
    table = [[lives.study.load.label(), "Median life (cycles)", "COV", "Why"]]
    for level in levels:
        known = lives[level].distribution
        numbers = [rounded(float(known.at_score(0.0))), rounded(known.std / known.mean)] if known else [UNDEFINED] * 2
        why = "Below the endurance limit: no damage." if lives.is_harmless(level) else lives[level].reason
        table.append([exact(level), *numbers, " ".join([why, *(check.text for check in lives[level].checks)])])
    return table


def answers(results: ProgramResults) -> list[str]:
    return [answer(results), describe_ranks(results.inputs.lives.study.program), basis(results)]


def sections(results: ProgramResults) -> list[Section]:
    inputs = results.inputs
    study, schedule = inputs.lives.study, inputs.loading.schedule
    how = f"Repeated until failure, {count(schedule.period)} cycles a repeat." if schedule.repeat else "Run once."
    knee = " ".join(
        f"{SYMBOLS[name]} has mean {rounded(fit.known.mean)}: {fit.reason}" for name, fit in inputs.parameters.items()
    )
    design = (
        f"The design life is {design_label(study.design, True)} if predictive, else "
        f"{design_label(study.design, False)}."
    )
    return [
        Section(
            "Life under the program",
            f"Total cycles within which each share of the parts fails. {design}",
            life_table(results),
        ),
        Section("Blocks", f"{how} Shares of the damage are by the published method.", block_table(results)),
        Section("Inputs of the program", knee, load_lives_table(inputs.lives, inputs.loading.levels + inputs.harmless)),
    ]
