"""Puts a report together. Nothing here uses Qt, so a worker may do it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pdldr_core.common.progress import Monitor
from pdldr_core.results import Results
from pdldr_core.study.description import Appendix
from pdldr_core.study.series import describe_series
from pdldr_core.wording import card_of
from pdldr_core.wording.assumptions import assumptions
from pdldr_core.wording.report.on_paper import on_paper
from pdldr_core.wording.report.sources import describe_repeating, run_settings
from pdldr_gui.export.report import common_sections
from pdldr_gui.export.report.blocks import Block, ReportContent, Text
from pdldr_gui.export.report.cover import count_checks, make_cover, report_name
from pdldr_gui.export.report.draft import Draft, check_list, clipped, entries, words_of
from pdldr_gui.export.report.of_curve import CurveReport
from pdldr_gui.export.report.of_program import ProgramReport
from pdldr_gui.export.report.of_two_levels import TwoLevelReport
from pdldr_gui.export.report.options import APPENDICES, Letterhead
from pdldr_gui.export.report.question import QuestionReport
from pdldr_gui.support.glossary import definitions

_GRADES = (
    "A grave check means that the answer may be wrong, and a caution that it rests on something weak. A note records "
    "what was done."
)


def compose(results: Results, letterhead: Letterhead, monitor: Monitor) -> ReportContent:
    """The report of the study's question, for results that have been through `writing.for_report`."""
    study, draft = results.study, Draft()
    kind: type[QuestionReport] = ProgramReport
    if results.curve or results.answer.n1 is not None:
        kind = CurveReport if results.curve else TwoLevelReport
    question, checks = kind(draft, results, monitor), (results.curve_first or results).checks

    figure = question.answer_figure()
    cover = make_cover(results, card_of(results), checks, draft.numbered([figure]) if figure else None, letterhead)
    draft.heading("Data")
    common_sections.data(draft, results)
    question.loading()
    draft.heading("Model")
    question.model()
    monitor.check()
    draft.heading("Results")
    question.findings()
    draft.heading("Checks")
    draft.paragraph(f"{count_checks(checks)}. {_GRADES}" if checks else "The checks found nothing to report.")
    draft.blocks += [check_list(checks)] if checks else []
    _assumptions_and_settings(draft, results)
    body = draft.take()
    appendices = _appendices(question)
    _terms_and_references(draft, [*cover.top, *body, *appendices])

    title = clipped(study.title, 200) or "Fatigue life study"
    return ReportContent(
        title=title,
        author=clipped(letterhead.author, 200),
        paper=letterhead.paper,
        notice=" · ".join(filter(None, [clipped(study.notice, 160), clipped(describe_series(study), 80)])),
        footer=" · ".join(filter(None, [report_name(study), title])),
        cover=cover,
        body=body + draft.take(),
        appendices=appendices,
    )


def _assumptions_and_settings(draft: Draft, results: Results) -> None:
    draft.heading("Assumptions")
    assumed = map(on_paper, assumptions(results, of_the_answer=True))
    draft.blocks.append(entries(((f"{number}.", text) for number, text in enumerate(assumed, 1)), 0.05, is_ruled=False))
    draft.heading("Repeating the result")
    draft.blocks.append(Text(describe_repeating(results.study), with_next=True))
    draft.blocks.append(entries(run_settings(results)))


def _appendices(question: QuestionReport) -> list[Block]:
    """Those that the study asks for, as far as its question has them."""
    draft, results = question.draft, question.results
    writers: dict[Appendix, Callable[[], None]] = question.appendices()
    writers["series"] = partial(common_sections.series_appendix, draft, results, question.monitor)
    writers["specimens"] = partial(common_sections.specimen_appendix, draft, results)
    blocks: list[Block] = []
    for key, choice in APPENDICES.items():
        if key in results.study.report.sections and key in writers:
            question.monitor.check()
            writers[key]()
            if content := draft.take():
                draft.appendix(choice.title)
                blocks += draft.take() + content
    return blocks


def _terms_and_references(draft: Draft, blocks: list[Block]) -> None:
    if terms := [definition.partition(": ")[::2] for definition in definitions(*words_of(blocks))]:
        draft.heading("Terms")
        draft.blocks.append(replace(entries(terms, is_ruled=False), padding=1))
    if references := draft.citations.entries:
        draft.heading("References")
        draft.blocks.append(entries(references, 0.06, is_ruled=False))
