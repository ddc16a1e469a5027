"""Everything a run gives, written to one folder."""

import json
from pathlib import Path

from pdldr_core.analysis import run
from pdldr_core.errors import located
from pdldr_core.io.csv_reports import write_reports
from pdldr_core.io.export_folder import ExportFolder
from pdldr_core.io.files import write_bytes
from pdldr_core.io.json_results import to_dict
from pdldr_core.io.opening import open_file
from pdldr_core.io.reader.model import ReadOptions
from pdldr_core.io.record import with_disagreement
from pdldr_core.progress import SILENT, Monitor
from pdldr_core.results import Results
from pdldr_gui.export.images import FORMATS, Size, write_figure
from pdldr_gui.export.report import write_report
from pdldr_gui.figures.catalogue import all_figures


def export_all(results: Results, folder: Path, decimal_comma: bool, draws: bool, monitor: Monitor) -> None:
    with ExportFolder(folder) as target:
        write_reports(results, target, decimal_comma=decimal_comma, draws=draws, monitor=monitor.part(0, 0.2))
        document = to_dict(results)
        # Apart, so that results.json is what `pdldr run --json` prints.
        for name, content in (("evidence", document.pop("evidence", None)), ("results", document)):
            if content:
                write_bytes(target.file(f"{name}.json"), json.dumps(content, indent=2, allow_nan=False).encode())
        figures = all_figures(results)
        for index, figure in enumerate(figures):
            monitor.advance(0.2 + 0.6 * index / len(figures))
            for suffix in FORMATS:
                write_figure(
                    figure, target.file(f"figures/{figure.key}{suffix}"), Size(), results.study.notice, decimal_comma
                )
        write_report(results, target.file("report.pdf"), monitor.part(0.8, 1))


def export_file(path: Path, options: ReadOptions, folder: Path, decimal_comma: bool, draws: bool) -> None:
    project = open_file(path, options)
    with located(path):
        results = with_disagreement(run(project.study, evidence=True), project)
    export_all(results, folder, decimal_comma, draws, SILENT)
