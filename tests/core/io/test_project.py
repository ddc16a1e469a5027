import errno
import json
import os
import subprocess
import sys
from pathlib import Path
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, EXAMPLES, quick

from pdldr_core import InputError, Specimen, Study, open_study, run, save_study
from pdldr_core.io import migrations
from pdldr_core.io.project import Project, decode_project, encode_project, load_project
from pdldr_core.io.record import disagreement, record_of

OLD, NEW = Study(title="earlier"), Study(title="later")


def from_annotation(kind):
    """A strategy for any part of a study, so that a new field is covered without being listed here."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return st.one_of(*map(from_annotation, arguments))
    if origin is Literal:
        return st.sampled_from(arguments)
    if origin is tuple:
        if arguments[-1] is Ellipsis:
            return st.lists(from_annotation(arguments[0]), max_size=3).map(tuple)
        return st.tuples(*map(from_annotation, arguments))
    if issubclass(kind, msgspec.Struct):
        return st.builds(kind, **{field.name: from_annotation(field.type) for field in msgspec.structs.fields(kind)})
    finite = st.floats(allow_nan=False, allow_infinity=False)
    return {float: finite, int: st.integers(0, 2**63 - 1), str: st.text(), bool: st.booleans(), NoneType: st.none()}[
        kind
    ]


@given(from_annotation(Study))
def test_any_study_survives_the_round_trip(study):
    assert decode_project(encode_project(Project(study))).study == study


def test_the_stored_version_1_file_opens_whole_and_gives_its_saved_results():
    path = DATA / "version-1.pdldr"
    project = load_project(path)
    saved, again = json.loads(path.read_bytes()), json.loads(encode_project(project))
    assert with_keys_of(saved, again) | {"format_version": 1} == saved
    results = run(project.study)
    record = as_published(project.last_results)
    # Its DLDR let a block that does 0.05% of the damage decide Nmax, and so gave the program another life.
    assert "program_life dldr" in disagreement(record, results)
    record["program_life"] = [row for row in record["program_life"] if row["rule"] != "dldr"]
    assert disagreement(record, results) is None
    # Its predictive results count the lives' errors twice, and the user must hear that they have changed.
    assert "(by PDLDR 0.1.0): remaining_life dldr at n1 = 40300.0 predictive" in disagreement(
        project.last_results, results
    )


def test_the_stored_version_2_file_opens_whole_and_gives_its_saved_results():
    path = DATA / "version-2.pdldr"
    project = load_project(path)
    saved, again = json.loads(path.read_bytes()), json.loads(encode_project(project))
    assert with_keys_of(saved, again) | {"format_version": 2} == saved
    assert disagreement(project.last_results, run(project.study)) is None


def with_keys_of(saved, document):
    """The document less the keys that later formats add."""
    if not isinstance(saved, dict):
        return document
    return {key: with_keys_of(value, document[key]) for key, value in saved.items()}


def as_published(record):
    if isinstance(record, dict):
        predictive = {"predictive", "design_life", "upper_bound"}
        return {key: as_published(value) for key, value in record.items() if key not in predictive}
    return [as_published(entry) for entry in record] if isinstance(record, list) else record


def test_changed_results_are_pointed_out():
    study = quick(open_study(EXAMPLES / "steel-045.pdldr"))
    record = record_of(run(study))
    assert "differ from those saved" in disagreement(record, run(quick(study, seed=5)))
    record["remaining_life"][0]["quantiles"]["0.5"] *= 1.01
    assert "dldr at n1 = 40300" in disagreement(record, run(study))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"format_version": 1, "title": "cut', "line 1, column 32"),
        (b"", "damaged"),
        (b"\xff\xfa\x01", "UTF-8"),
        (b"[]", "not a PDLDR project"),
        (b"{}", "format_version"),
        (b'{"format_version": 99, "novel": 1}', "newer PDLDR"),
        (b'{"format_version": 1, "simulation": {"sed": 3}}', "simulation: .*`sed`"),
        (b'{"format_version": 1, "lives": [{"stress": "high"}]}', r"lives\[0\].stress"),
        (b'{"format_version": 1, "parameters": {"B": {"kind": "beta"}}}', "parameters.B.kind"),
        (b'{"format_version": 1, "title": "a", "title": "b"}', "title: .*twice"),
        (b'{"format_version": 1, "sequence": {"first": NaN}}', "finite"),
        (b'{"format_version": 1, "sequence": {"first": 1e999}}', "finite"),
        (b'{"format_version": 1, "title": "\\ud800"}', "broken text"),
        (b"[" * 100_000, "nested"),
        (b"[" * 5_000_000, "nested"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_damaged_or_newer_file_is_refused_clearly(content, cause, tmp_path):
    (tmp_path / "p.pdldr").write_bytes(content)
    with pytest.raises(InputError, match=rf"p\.pdldr: .*{cause}"):
        open_study(tmp_path / "p.pdldr")


def test_migrations_run_in_order(monkeypatch):
    monkeypatch.setattr(migrations, "FORMAT_VERSION", 3)
    steps = {n: lambda document, n=n: document | {"title": f"{document['title']}{n}"} for n in (1, 2)}
    monkeypatch.setattr(migrations, "MIGRATIONS", steps)
    assert decode_project(b'{"format_version": 1, "title": "v"}').study.title == "v12"


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "Versuch ü 試験.pdldr"
    save_study(OLD, path)
    return path


def test_a_kill_while_saving_leaves_the_earlier_file(saved):
    script = (
        "import os, pathlib, sys, pdldr_core as p\n"
        "def half(path, content):\n"
        "    with open(path, 'wb', 0) as stream: stream.write(content[:20])\n"
        "    os.kill(os.getpid(), 9)\n"
        "pathlib.Path.write_bytes = half\n"
        "p.save_study(p.Study(title='later'), sys.argv[1])\n"
    )
    assert subprocess.run([sys.executable, "-c", script, saved], check=False).returncode in (-9, 9)
    assert open_study(saved) == OLD


@pytest.mark.parametrize("step", ["write", "sync"])
def test_a_full_disk_leaves_the_earlier_file_and_no_litter(saved, monkeypatch, step):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*((Path, "write_bytes") if step == "write" else (os, "fsync")), full)
    with pytest.raises(InputError, match="No space left"):
        save_study(NEW, saved)
    assert open_study(saved) == OLD
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_a_read_only_folder_leaves_the_earlier_file(saved):
    # Permissions do not bind root, so the child gives that up once everything is imported.
    script = (
        "import os, pathlib, sys, pdldr_core as p\n"
        "os.chdir(sys.argv[1]); pathlib.Path.resolve = lambda path: path\n"
        "if os.geteuid() == 0: os.setuid(65534)\n"
        "p.save_study(p.Study(title='later'), sys.argv[2])\n"
    )
    saved.parent.chmod(0o555)
    ended = subprocess.run([sys.executable, "-c", script, saved.parent, saved.name], capture_output=True, text=True)
    saved.parent.chmod(0o755)
    assert "It could not be written" in ended.stderr
    assert "Permission denied" in ended.stderr
    assert open_study(saved) == OLD


def test_a_read_only_file_is_not_replaced(saved):
    saved.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        save_study(NEW, saved)
    assert open_study(saved) == OLD


def test_each_specimen_has_a_line_whatever_its_text():
    specimens = (Specimen(), Specimen(400.0, 1e4, name='a,\n  "b"', note="x\n }, {"), Specimen(300.0, "?")) * 700
    lines = encode_project(Project(Study(specimens=specimens))).decode().split("\n")[-2103:-3]
    assert tuple(Specimen(**json.loads(line.rstrip(","))) for line in lines) == specimens
    assert lines[2] == '    {"stress_1": 300.0, "cycles_1": "?"},'
