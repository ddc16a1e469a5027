"""From results to a report's files, or to pictures of its pages."""

import importlib
import pickle
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QFontDatabase

from pdldr_core.analysis import for_export, with_evidence
from pdldr_core.common.progress import Monitor
from pdldr_core.io.files import write_bytes
from pdldr_core.results import Results
from pdldr_core.study.description import Study
from pdldr_core.study.labels import with_labels_of
from pdldr_core.two_level.simulation import with_every_band
from pdldr_gui.background.paint_process import Paint, Painting, paint_here
from pdldr_gui.export.report.blocks import ReportContent
from pdldr_gui.export.report.pdf import page_pictures, report_pdf

FORMATS = (".pdf", ".docx")


def labelled(results: Results, study: Study) -> Results:
    """The results under the study's present labels, which may have been edited since the run."""
    curve = results.curve and replace(results.curve, study=with_labels_of(results.curve.study, study))
    return replace(results, study=with_labels_of(results.study, study), curve=curve)


def for_report(results: Results, monitor: Monitor) -> Results:
    """The results with the slow parts that their report needs, and no others."""
    sections = results.study.report.sections
    if results.curve or "comparisons" in sections:
        results = for_export(results, monitor.part(0, 0.5))
    elif (found := results.two_level) and results.answer.n1 is not None:
        # A run need not have the answer's band along n1, without which its figures would join a few points only.
        answered = replace(found, rules={found.main.rule.key: found.main})
        rules = found.rules | with_every_band(answered, results.posteriors, monitor.part(0, 0.5)).rules
        results = replace(results, two_level=replace(found, rules=rules))
    if "evidence" in sections and not results.curve and results.answer.n1 is not None:
        results = with_evidence(results, monitor.part(0.5, 1))
    return results


def _report_docx(content: ReportContent) -> bytes:
    # Imported here, so that python-docx does not slow the window's start.
    from pdldr_gui.export.report.word import report_docx

    return report_docx(content)


def load_writers() -> bytes:
    """A painting of nothing, which loads the fonts and the libraries that a report will need."""
    importlib.import_module("pdldr_gui.export.report.word")
    QFontDatabase.families()
    return b""


def report_painting(content: ReportContent, suffix: str) -> Painting:
    """What gives the content of the report's file in one of the `FORMATS`."""
    return partial(_report_docx if suffix == ".docx" else report_pdf, content)


def write_report(content: ReportContent, path: Path, paint: Paint = paint_here) -> None:
    """Write the report in the format that the path's suffix names. A worker passes `PaintProcess.paint`."""
    write_bytes(path, paint(report_painting(content, path.suffix.lower())))


def picture_pages(content: ReportContent, pixels: int, paint: Paint = paint_here) -> list[bytes]:
    """A PNG of each page of the PDF, this many pixels wide."""
    return pickle.loads(paint(partial(page_pictures, content, pixels)))
