"""A program's life in repeats, hours or kilometres, in words."""

from pdldr_core.common.formatting import count, nominal_percent, rounded
from pdldr_core.monte_carlo.quantiles import REPORTED
from pdldr_core.program.results import ProgramResults
from pdldr_core.study.description import LifeUnit, Study
from pdldr_core.wording.design import describe_failing_within
from pdldr_core.wording.parts import Section, TextTable
from pdldr_core.wording.program import describe_band
from pdldr_core.wording.requirement import shown_life


def life_unit(study: Study, results: ProgramResults) -> LifeUnit:
    """The unit in which the answer is told: that of the requirement, or else repeats for a history."""
    unit = study.design.required_unit
    if results.service is None or unit not in results.service.elapsed:
        return "cycles"
    return "repeats" if unit == "cycles" and study.program.histories and not study.design.required_life else unit


def design_life(study: Study, results: ProgramResults, cycles: float) -> str:
    """With its unit, and rounded so that it does not seem to contradict the verdict."""
    unit = life_unit(study, results)
    return f"{shown_life(results.in_unit(cycles, unit), study.design.required_life)} {unit}"


def details(study: Study, results: ProgramResults) -> tuple[str, ...]:
    """The design life in the other units, the band, and the share that fails too early."""
    life, unit, sentences = results.main.leading, life_unit(study, results), []
    if life.p_never == 1:
        return ("No part fails under these loads.",)
    if results.service and life.design.cycles:
        units = [other for other in results.service.elapsed if other != unit]
        amounts = [f"{rounded(results.in_unit(life.design.cycles, other))} {other}" for other in units]
        sentences.append(f"That is {_one_or_other(amounts)}.")
    sentences.append(describe_band(results, unit))
    if required := study.design.required_life:
        in_cycles = results.inputs.lives.study.design.required_life
        sentences.append(describe_failing_within(life.design, in_cycles, study.design, f"{count(required)} {unit}"))
    return tuple(filter(None, sentences))


def _one_or_other(amounts: list[str]) -> str:
    *others, last = amounts
    return f"{', '.join(others)} or {last}" if others else last


def service_table(results: ProgramResults) -> TextTable:
    """Each rule's life and design life in every known unit but cycles, by the answer's method."""
    assert results.service is not None
    is_predictive = results.main.predictive is not None
    shares = [f"{nominal_percent(share)} fail" for share in REPORTED]
    table = [["Rule", "Unit", *shares, "Design life" if is_predictive else "Life at R"]]
    for result in results.rules.values():
        if life := result.predictive if is_predictive else result.published:
            lives = [*map(life.quantile, REPORTED), life.design.cycles]
            table += [
                [result.rule.label, unit, *("never" if x is None else rounded(results.in_unit(x, unit)) for x in lives)]
                for unit in results.service.elapsed
                if unit != "cycles"
            ]
    return table


def sections(results: ProgramResults) -> list[Section]:
    """The lives in the units of service, where the program has any."""
    if results.service is None:
        return []
    ends = {unit: float(amounts[-1]) for unit, amounts in results.service.elapsed.items() if unit != "repeats"}
    one_repeat = _one_or_other([f"{rounded(amount, 4).removesuffix('.0')} {unit}" for unit, amount in ends.items()])
    return [Section("Life in service", f"One repeat is {one_repeat}.", service_table(results))]
