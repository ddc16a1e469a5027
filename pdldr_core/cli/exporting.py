"""The console command's --export. Figures take Qt, which the core never loads, so a helper process does the work."""

import argparse
import json
import pickle
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pdldr_core.common.errors import InputError
from pdldr_core.common.processes import end_helper, start_helper
from pdldr_core.io.project import Project
from pdldr_core.study.description import Study

# It reads a pickled ExportRequest, and answers in JSON with a "remark" or an "error".
_HELPER = "pdldr_gui.export.for_the_console"


@dataclass(frozen=True)
class ExportRequest:
    """What a command is to export, and where.

    Attributes:
        study: With the command's flags applied.
        opened: The project as it was read, whose saved results the new ones are held against.
        sources: The files that were read, which must not be replaced. Messages name the first.
    """

    study: Study
    opened: Project
    sources: list[Path]
    folder: Path
    decimal_comma: bool = False
    draws: bool = False


def add_folder_options(parser: argparse.ArgumentParser) -> None:
    """Add --out and --export, of which a command takes one."""
    folders = parser.add_mutually_exclusive_group()
    folders.add_argument("--out", type=Path, metavar="DIR", help="write the CSV reports to this folder")
    folders.add_argument("--export", type=Path, metavar="DIR", help="write those, the figures and the report here")


def export_if_asked(arguments: argparse.Namespace, study: Study, opened: Project, sources: list[Path]) -> None:
    """Carry out --export, if it was given. The other arguments are those of an `ExportRequest`."""
    if arguments.export:
        draws = getattr(arguments, "draws", False)
        request = ExportRequest(study, opened, sources, arguments.export, arguments.decimal_comma, draws)
        if renamed := export_through_helper(request):
            print(f"pdldr: {renamed}", file=sys.stderr)


def export_through_helper(request: ExportRequest) -> str:
    """Write what `pdldr-gui --export` writes. Returns a sentence on any file that had to be renamed, or ""."""
    try:
        with tempfile.TemporaryFile() as errors:
            helper = start_helper(_HELPER, errors=errors)
            try:
                assert helper.stdin is not None and helper.stdout is not None
                # If it has ended already, its standard error says why.
                with suppress(OSError):
                    pickle.dump(request, helper.stdin)
                    helper.stdin.flush()
                reply = helper.stdout.read()
            finally:
                end_helper(helper)
            errors.seek(0)
            complaints = errors.read().decode(errors="replace").strip().splitlines()
    except OSError as error:
        reply, complaints = b"", [str(error.strerror)]
    if not reply:
        raise InputError(
            f"The process that draws figures failed ({complaints[-1] if complaints else 'it was ended'}).",
            "It needs the window's system libraries, but no screen. Install them, or use --out DIR for the tables.",
        )
    answer = json.loads(reply)
    if "error" in answer:
        raise InputError(answer["error"])
    return str(answer["remark"])
