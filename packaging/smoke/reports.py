"""The report of each question, as PDF and .docx, held against the checkout's."""

import hashlib
import tempfile
from pathlib import Path

import numpy as np
from checkout import RESOURCES, ROOT

from smoke.commands import SOURCE, Installation, expect_none
from smoke.comparison import export_differences, pdf_pages, word_text
from smoke.user import User, expect

_SERIES = ROOT / "tests/data/faults/runouts-bend-slope.csv"


def _export(user: User, installation: Installation, arguments: list[str | Path]) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="отчёт ", dir=user.home))
    user.run(installation.cli, *arguments, "--export", folder)
    return folder


def _check(user: User, installation: Installation, what: str, arguments: list[str | Path], source: Path) -> None:
    """`source` is the file whose name and checksum the report must give."""
    folder = _export(user, installation, arguments)
    for name in ("report.pdf", "report.docx"):
        expect((folder / name).exists(), f"The export of {what} has no {name}.")
    pages, text = pdf_pages(folder / "report.pdf"), word_text(folder / "report.docx")
    expect(2 <= pages <= 6, f"The report of {what} has {pages} pages.")
    for wanted in (source.name, hashlib.sha256(source.read_bytes()).hexdigest(), "Prepared by"):
        expect(wanted in text, f"The Word report of {what} lacks “{wanted}”.")
    expect_none(export_differences(_export(user, SOURCE, arguments), folder), f"The export of {what}")


def check_curve(user: User, installation: Installation) -> None:
    _check(user, installation, "an S-N curve", ["curve", _SERIES], _SERIES)


def check_history(user: User, installation: Installation) -> None:
    signal = user.home / "Signal 信号.csv"
    loads = 60 + 70 * np.random.default_rng(1).standard_normal(2000)
    np.savetxt(signal, loads, fmt="%.1f", header="stress (MPa)", comments="")
    study = RESOURCES / "examples" / "synthetic-history.pdldr"
    _check(user, installation, "a history", ["run", study, "--history", signal, "--distance", "10"], signal)
