"""The PDF report: the answer, the warnings, the assumptions, the figures and the data."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import chain, islice
from pathlib import Path

from pdldr_core.common.progress import Monitor
from pdldr_core.io.files import write_bytes
from pdldr_core.results import Results
from pdldr_core.series.overview import compare_series
from pdldr_core.study.description import Study
from pdldr_core.study.series import describe_series, is_analysed, stamp
from pdldr_core.study.specimens import is_blank
from pdldr_core.wording import answers, sections
from pdldr_core.wording import curve as curve_wording
from pdldr_core.wording.assumptions import assumptions
from pdldr_core.wording.curve_card import curve_card
from pdldr_core.wording.levels import level_table
from pdldr_core.wording.parts import Section, TextTable, describe_check, describe_run, glossary
from pdldr_core.wording.series import series_sections
from pdldr_gui.background.paint_process import Paint, paint_here
from pdldr_gui.export.page_flow import report_pdf
from pdldr_gui.export.report_content import ReportContent, table_height
from pdldr_gui.figures.catalogue import all_figures
from pdldr_gui.figures.model import Figure
from pdldr_gui.figures.series import series_figure
from pdldr_gui.support.glossary import definitions
from pdldr_gui.tables.specimens import SPECIMENS

_MOST_SPECIMENS = 2000


def write_report(results: Results, path: Path, monitor: Monitor, paint: Paint = paint_here) -> None:
    """Put the report together, and have `paint` turn it into a PDF. A worker passes `PaintProcess.paint`."""
    study = results.study
    content = ReportContent(study.title, describe_run(study), stamp(study))
    _compose(content, results, monitor.part(0, 0.3))
    write_bytes(path, paint(partial(report_pdf, content)))


def _compose(flow: ReportContent, results: Results, monitor: Monitor) -> None:
    study = results.study
    flow.heading(study.title or "Fatigue life study", 17)
    flow.paragraph(f"{date.today().isoformat()}. {describe_run(study)}. Load: {study.load.label()}.")
    if notice := stamp(study):
        flow.paragraph(notice, bold=True)
    if study.notes:
        flow.paragraph(study.notes)
    if curve := results.curve_first:
        sentences, checks, details = curve_card(curve).paragraphs, curve.checks, curve_wording.sections(curve)
    else:
        sentences, checks, details = answers(results), results.checks, sections(results)
    warnings, assumed, figures = list(map(describe_check, checks)), assumptions(results), all_figures(results)
    if overview := compare_series(study, monitor.quiet()):
        details += series_sections(overview)
        figures.append(series_figure(overview))
    flow.heading("Answer")
    for index, sentence in enumerate(sentences):
        flow.paragraph(sentence, 10, bold=index == 0)
    for title, entries in (("Checks", warnings or ["None."]), ("Assumptions", assumed)):
        flow.heading(title, before=300)
        for number, entry in enumerate(entries, 1):
            flow.paragraph(entry, bullet=f"{number}.")
    flow.heading("Terms", before=300)
    for definition in definitions(*sentences, *warnings, *assumed, *_wording(details, figures)):
        flow.paragraph(definition, 8)
    for section in details:
        flow.heading(section.title, before=table_height(section.table) + 400)
        flow.paragraph(section.text)
        if section.table:
            flow.table(section.table)
            flow.paragraph(glossary(section.table[0]), 7)
    flow.heading("Figures", before=2400)
    for index in range(0, len(figures), 2):
        monitor.advance(index / len(figures))
        flow.figures(figures[index : index + 2])
    _data(flow, results)
    flow.heading("Signatures", before=500)
    for role in ("Prepared", "Checked"):
        flow.paragraph(f"\n{role} by  {'_' * 45}     Date  {'_' * 18}")


def _wording(details: list[Section], figures: list[Figure]) -> Iterator[str]:
    for section in details:
        yield from (section.title, section.text, *chain.from_iterable(section.table or []))
    for figure in figures:
        yield from figure.texts


def _data(flow: ReportContent, results: Results) -> None:
    study = results.study
    if len(table := _specimen_table(study)) == 1:
        return
    flow.heading("Specimens")
    flow.table(level_table(results.lives.entered, study.load.unit)[: _MOST_SPECIMENS + 1])
    if len(table) - 1 < (rows := sum(not is_blank(specimen) for specimen in study.specimens)):
        flow.paragraph(f"{len(table) - 1:,} of the {rows:,} rows follow. specimens.csv holds them all.")
    flow.table(table)


def _specimen_table(study: Study) -> TextTable:
    """The first rows of the series analysed."""
    columns = [column for column in SPECIMENS.columns if column.field != "series" or describe_series(study)]
    if all(specimen.ratio is None for specimen in study.specimens):
        columns = [column for column in columns if column.field != "ratio"]
    table = [["Row", *(column.one_line(study.load) for column in columns)]]
    rows = (row for row in enumerate(study.specimens, 1) if not is_blank(row[1]) and is_analysed(row[1], study))
    for number, specimen in islice(rows, _MOST_SPECIMENS):
        table.append([str(number), *(column.show(getattr(specimen, column.field)) for column in columns)])
    return table
