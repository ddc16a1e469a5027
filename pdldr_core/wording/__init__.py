"""Results in words, the same for the command, the window and the report."""

from pdldr_core.curve.results import CurveResults
from pdldr_core.results import Results
from pdldr_core.wording import evidence, program, two_level
from pdldr_core.wording.curve_card import curve_summary
from pdldr_core.wording.parts import Section, aligned, describe_curve, describe_run
from pdldr_core.wording.warnings import ranked_warnings


def answers(results: Results) -> list[str]:
    found = two_level.answers(results.two_level) if results.two_level else []
    return list(dict.fromkeys(found + (program.answers(results.program) if results.program else [])))


def sections(results: Results) -> list[Section]:
    """The detail behind the answers."""
    found = two_level.sections(results.two_level) if results.two_level else []
    if results.evidence and results.two_level:
        found += evidence.sections(results.evidence, results.two_level.asked)
    if results.program:
        found += program.sections(results.program)
    if curve := results.curve_in_use:
        found.append(Section("S-N curve", describe_curve(curve, results.study.load)))
    return found


def summary(results: Results | CurveResults, *, tables: bool = True) -> str:
    """The readable summary that `pdldr run` or `pdldr curve` prints; without `tables`, only answers and warnings."""
    if isinstance(results, CurveResults):
        return curve_summary(results, tables=tables)
    study = results.study
    parts = ["\n".join(filter(None, [study.title, study.notice, describe_run(study)])), *answers(results)]
    for section in sections(results) if tables else []:
        parts.append(
            "\n".join([f"{section.title}. {section.text}", *([aligned(section.table)] if section.table else [])])
        )
    if warnings := ranked_warnings(results):
        parts.append("\n".join(["Warnings:", *(f"- {warning}" for warning in warnings)]))
    return "\n\n".join(parts)
