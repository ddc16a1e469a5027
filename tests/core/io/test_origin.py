import hashlib

import pytest
from msgspec.structs import replace
from support import singles

from pdldr_core import Study, open_study, save_study
from pdldr_core.study.origin import is_as_imported, with_joint_origin

TABLE = b"stress (MPa),cycles\n400,900\n400,1100\n300,9000\n300,12000\n"


@pytest.fixture
def imported(tmp_path):
    (tmp_path / "rig 2.csv").write_bytes(TABLE)
    return open_study(tmp_path / "rig 2.csv")


def test_a_table_records_its_file(imported):
    (file,) = imported.origin.files
    assert file.name == "rig 2.csv"
    assert file.sha256 == hashlib.sha256(TABLE).hexdigest()
    assert file.specimens == 4


def test_saving_does_not_count_as_an_edit(imported, tmp_path):
    save_study(imported, tmp_path / "a.pdldr")
    assert is_as_imported(open_study(tmp_path / "a.pdldr"))


@pytest.mark.parametrize("edit", [{"cycles_1": 901.0}, {"excluded": True}, {"runout": True}, {"series": "B"}])
def test_any_edit_of_a_row_shows(imported, edit):
    rows = (replace(imported.specimens[0], **edit), *imported.specimens[1:])
    assert not is_as_imported(replace(imported, specimens=rows))


def test_two_imports_name_both_files(imported):
    merged = with_joint_origin(replace(imported, specimens=2 * imported.specimens), imported, imported)
    assert len(merged.origin.files) == 2
    assert is_as_imported(merged)


def test_an_import_does_not_vouch_for_typed_rows(imported):
    typed = Study(specimens=singles({500: [100]}))
    assert not is_as_imported(with_joint_origin(Study(specimens=typed.specimens + imported.specimens), typed, imported))
