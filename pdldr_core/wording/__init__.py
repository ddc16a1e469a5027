"""Results in words, the same for the command, the window and the report."""

from pdldr_core.curve.results import SNResults
from pdldr_core.results import Results
from pdldr_core.study.series import stamp
from pdldr_core.wording import evidence, program, service, spectrum, two_level
from pdldr_core.wording.card import AnswerCard, answer_card
from pdldr_core.wording.curve_card import curve_card, curve_summary
from pdldr_core.wording.life_model import model_section
from pdldr_core.wording.parts import Section, aligned, describe_basis, describe_check, describe_curve, describe_run


def card_of(results: Results) -> AnswerCard:
    """The card of whichever question these results answer."""
    return curve_card(results.curve_first) if results.curve_first else answer_card(results)


def answers(results: Results) -> list[str]:
    """The question, its answer and the method behind it, as paragraphs."""
    answer = results.answer
    return [*answer_card(results).paragraphs, describe_basis(answer.rule.label, answer.is_predictive)]


def sections(results: Results) -> list[Section]:
    """The detail behind the answer: its model and its tables first, and the paper's method last."""
    found = [model_section(results)] if results.answer.is_predictive else []
    if curve := results.curve_in_use:
        found.append(Section("S-N curve", describe_curve(curve, results.lives.study.load)))
    of_pair = two_level.sections(results.two_level) if results.two_level else []
    of_program = program_sections(results)
    found += of_program + of_pair if results.answer.n1 is None else of_pair + of_program
    if results.comparison.rules or results.evidence:
        found.append(evidence.comparison_section(results.comparison))
    if results.evidence and results.two_level:
        found += evidence.sections(results.evidence, results.two_level)
    found += two_level.published_sections(results.two_level) if results.two_level else []
    found += program.published_sections(results.program, not results.spectrum) if results.program else []
    return found


def program_sections(results: Results) -> list[Section]:
    """The life under the program, and its blocks or histories; none without a program."""
    if results.program is None:
        return []
    loading = spectrum.sections(results.spectrum) if results.spectrum else [program.block_section(results.program)]
    return [program.life_section(results.program), *service.sections(results.program), *loading]


def summary(results: Results | SNResults, *, tables: bool = True) -> str:
    """The readable summary that `pdldr run` or `pdldr curve` prints. Its wording may change between releases.

    Args:
        results: From `run` or `run_curve`.
        tables: Whether the model and the tables follow the answer and its checks.

    Returns:
        Paragraphs of plain text, with tables in columns of fixed width.
    """
    if not isinstance(results, Results):
        return curve_summary(results, tables=tables)
    if curve := results.curve_first:
        hint = "\n\nFor the life that remains after cycles at another load, name the two loads and n1."
        return curve_summary(curve, tables=tables) + (hint if results.two_level else "")
    study = results.study
    parts = ["\n".join(filter(None, [study.title, stamp(study), describe_run(study)])), *answers(results)]
    if results.checks:
        parts.append("\n".join(["Checks:", *(f"- {describe_check(check)}" for check in results.checks)]))
    for section in sections(results) if tables else []:
        table = [aligned(section.table)] if section.table else []
        parts.append("\n".join([f"{section.title}. {section.text}", *table]))
    return "\n\n".join(parts)
