"""The smoke test's own checks must be able to fail."""

import sys
from pathlib import Path

import docx
import pytest

sys.path.append(str(Path(__file__).resolve().parents[2] / "packaging"))

from smoke.comparison import export_differences, json_differences
from smoke.user import SmokeError, User

DOCUMENT = {"rows": [{"q": 1.5}], "note": None}


@pytest.mark.parametrize(
    ("found", "differences"),
    [
        ({"note": None, "rows": [{"q": 1.5}]}, []),
        (DOCUMENT | {"rows": [{"q": 1.5000001}]}, ["/rows/0/q is 1.5000001, not 1.5"]),
        (DOCUMENT | {"rows": []}, ["/rows is [], not [{'q': 1.5}]"]),
        (DOCUMENT | {"new": 1}, ["/new is unexpected"]),
        ({"rows": [{"q": 1.5}]}, ["/note is missing"]),
    ],
)
def test_documents_are_compared_whole(found, differences):
    assert list(json_differences(DOCUMENT, found)) == differences


def test_exports_are_compared_file_by_file(tmp_path):
    folders = {
        "source": {"a.csv": "1", "b.png": "x", "c.json": "[1]", "d.pdf": "%PDF-1", "e.pdf": "%PDF- Monday"},
        "frozen": {"a.csv": "2", "c.json": "[2]", "d.pdf": "", "e.pdf": "%PDF- Tuesday"},
    }
    for folder, files in folders.items():
        (tmp_path / folder).mkdir()
        for name, text in files.items():
            (tmp_path / folder / name).write_text(text)
    assert list(export_differences(tmp_path / "source", tmp_path / "frozen")) == [
        "b.png is missing",
        "a.csv differs",
        "c.json/0 is 2, not 1",
        "d.pdf is not of its kind",
    ]


@pytest.mark.parametrize(
    ("listed", "differences"), [("a.pdf\t2f\n", []), ("b.pdf\t1e\n", [".pdldr-export lists other files"])]
)
def test_the_lists_of_two_exports_must_name_the_same_files(tmp_path, listed, differences):
    for folder, text in (("source", "a.pdf\t1e\n"), ("frozen", listed)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / ".pdldr-export").write_text(text)
    assert list(export_differences(tmp_path / "source", tmp_path / "frozen")) == differences


@pytest.mark.parametrize(("verdict", "differences"), [("Met", []), ("Not met", ["report.docx has another text"])])
def test_word_reports_are_compared_by_their_text(tmp_path, verdict, differences):
    for folder, text in (("source", "Met"), ("frozen", verdict)):
        (tmp_path / folder).mkdir()
        document = docx.Document()
        document.core_properties.author = folder
        document.add_paragraph(text)
        document.save(tmp_path / folder / "report.docx")
    assert list(export_differences(tmp_path / "source", tmp_path / "frozen")) == differences


def test_a_pdf_that_has_lost_a_page_differs(tmp_path):
    for folder, pages in (("source", 2), ("frozen", 1)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.pdf").write_text("%PDF- /Type /Pages" + " /Type /Page" * pages)
    assert list(export_differences(tmp_path / "source", tmp_path / "frozen")) == ["a.pdf has another number of pages"]


def test_the_user_has_no_python(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "somewhere")
    probe = "import os, shutil; print(shutil.which('python3'), os.environ.get('PYTHONPATH'))"
    assert User(tmp_path).run(sys.executable, "-c", probe).split() == ["None", "None"]


@pytest.mark.parametrize("program", ["raise SystemExit(3)", "import sys; print('Traceback', file=sys.stderr)"])
def test_a_failure_or_a_swallowed_exception_is_reported(tmp_path, program):
    with pytest.raises(SmokeError, match="ended with status"):
        User(tmp_path).run(sys.executable, "-c", program)
