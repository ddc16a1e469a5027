"""Everything a run gives, written to one folder."""

import json
from collections.abc import Collection
from concurrent.futures import Future
from functools import partial
from pathlib import Path

from pdldr_core.analysis import run_for_export, with_evidence
from pdldr_core.cli.exporting import ExportRequest
from pdldr_core.cli.progress_line import progress_line
from pdldr_core.cli.series import naming_the_series
from pdldr_core.common.errors import located
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.csv_reports import report_writers
from pdldr_core.io.csv_tables import write_csv
from pdldr_core.io.export_folder import Writers, write_export
from pdldr_core.io.files import write_bytes
from pdldr_core.io.json_results import to_dict
from pdldr_core.io.json_series import series_rows
from pdldr_core.io.record import with_disagreement
from pdldr_core.results import Results
from pdldr_core.series.overview import compare_series
from pdldr_core.study.series import stamp
from pdldr_gui.background.paint_process import Paint, PaintProcess
from pdldr_gui.export.images import Size, write_figure
from pdldr_gui.export.letterhead import stored_letterhead
from pdldr_gui.export.picture_queue import PictureQueue
from pdldr_gui.export.report import writing
from pdldr_gui.export.report.compose import compose
from pdldr_gui.export.report.options import Letterhead
from pdldr_gui.figures.catalogue import all_figures
from pdldr_gui.figures.series import series_figure
from pdldr_gui.support.storage import Settings


def export_all(
    results: Results,
    folder: Path,
    sources: Collection[Path],
    decimal_comma: bool,
    draws: bool,
    letterhead: Letterhead,
    monitor: Monitor,
    paint: Paint,
) -> str:
    """Write the tables, the JSON, every figure in every format, and the report.

    `sources` are files that must not be replaced. Returns a sentence on any file that had to be renamed, or "".
    """
    with PictureQueue(stamp(results.study), paint) as pictures:
        # The second process paints while this one gathers the evidence and writes the tables.
        pictures.start(all_figures(results))
        if not results.curve:
            results = with_evidence(results, monitor.part(0, 0.5))
        return write_export(
            folder, _writers(results, decimal_comma, draws, letterhead, pictures, monitor.part(0.5, 1)), sources
        )


def _writers(
    results: Results, decimal_comma: bool, draws: bool, letterhead: Letterhead, pictures: PictureQueue, monitor: Monitor
) -> Writers:
    writers = dict(report_writers(results, decimal_comma=decimal_comma, draws=draws, monitor=monitor.part(0, 0.2)))
    document = to_dict(results)
    # Apart, so that results.json is what `pdldr run --json` prints.
    for name, content in (("evidence", document.pop("evidence", None)), ("results", document)):
        if content:
            writers[f"{name}.json"] = partial(
                write_bytes, content=json.dumps(content, indent=2, allow_nan=False).encode()
            )
    figures, notice = all_figures(results), stamp(results.study)
    if overview := compare_series(results.study, monitor.quiet()):
        figures.append(series_figure(overview))
        rows = [row | {"notice": notice} for row in series_rows(overview)]
        writers["series.csv"] = partial(write_csv, parts=[rows], decimal_comma=decimal_comma)

    pictures.start(figures)
    report = compose(results, letterhead, monitor.quiet())
    for suffix in writing.FORMATS:
        pictures.add(f"report{suffix}", writing.report_painting(report, suffix))

    def write_picture(index: int, content: Future[bytes], path: Path) -> None:
        monitor.advance(0.2 + 0.8 * index / len(pictures.contents))
        write_bytes(path, content.result())

    for figure in figures:
        writers[f"figures/{figure.key}.csv"] = partial(
            write_figure, figure, size=Size(), notice=notice, decimal_comma=decimal_comma
        )
    for index, (name, content) in enumerate(pictures.contents.items()):
        writers[name] = partial(write_picture, index, content)
    return writers


def export_request(request: ExportRequest) -> str:
    """Run a study, and export everything as `export_all` does: the work of both commands' `--export`."""
    study = request.study
    # Started first, so that it loads while the results are worked out.
    with PaintProcess(SILENT) as process, progress_line("Exporting") as progress:
        process.paint_unawaited(writing.load_writers)
        monitor = Monitor(progress)
        with located(request.sources[0]), naming_the_series(study):
            results = with_disagreement(run_for_export(study, monitor.part(0, 0.5)), request.opened)
        return export_all(
            results,
            request.folder,
            request.sources,
            request.decimal_comma,
            request.draws,
            stored_letterhead(Settings()),
            monitor.part(0.5, 1),
            process.paint,
        )
