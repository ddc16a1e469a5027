"""Whatever goes wrong, a folder holds the whole earlier export or the whole new one, and all of the user's files."""

import errno
import itertools
import json
import os
import shutil
import subprocess
import sys
from functools import partial

import pytest

from pdldr_core import Cancelled, InputError
from pdldr_core.io import swap
from pdldr_core.io.export_folder import write_export
from pdldr_core.io.files import write_bytes

OLD, NEW = ["both.csv", "figures/old.png", "edited.csv"], ["both.csv", "figures/new.png", "edited.csv", "mine.csv"]
# The journal; three earlier files, one of the user's and the list out; four new files and the list in.
RENAMES = 11


def writers(names, content):
    return {name: partial(write_bytes, content=content) for name in names}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def export(folder):
    return write_export(folder, writers(NEW, b"new"), [])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(swap.time, "sleep", lambda _: None)
    write_export(folder := tmp_path / "Prüfung 試験", writers(OLD, b"old"), [])
    for name in ("edited.csv", "mine.csv", "notes.txt"):
        (folder / name).write_text(f"the user's {name}")
    return folder


def assert_is_the_new_export(folder):
    found = contents(folder)
    del found[".pdldr-export"]
    users = {
        name: f"the user's {name.removesuffix('.bak')}".encode()
        for name in ("edited.csv.bak", "mine.csv.bak", "notes.txt")
    }
    assert found == dict.fromkeys(NEW, b"new") | users


def sharing_violation(path):
    return PermissionError(errno.EACCES, "The file is being used by another process", str(path))


def before_renames(monkeypatch, hook):
    """Calls `hook(source, target)` before each rename but those that finish a single file."""
    replace = os.replace

    def hooked(source, target):
        if not str(source).endswith(".tmp"):
            hook(source, target)
        replace(source, target)

    monkeypatch.setattr(os, "replace", hooked)


def at_call(number, error):
    calls = itertools.count()

    def hook(*_):
        if next(calls) == number:
            raise error

    return hook


def test_an_export_replaces_the_earlier_one(folder, monkeypatch):
    before_renames(monkeypatch, lambda *move: moves.append(move))
    moves = []
    assert "mine.csv as mine.csv.bak" in export(folder)
    assert_is_the_new_export(folder)
    assert len(moves) == RENAMES


@pytest.mark.parametrize("name", ["both.csv", "figures/old.png", "mine.csv", ".pdldr-export"])
def test_a_file_that_is_open_in_excel_leaves_everything_as_it_was(folder, monkeypatch, name):
    def lock(*paths):
        if folder / name in paths:
            raise sharing_violation(paths[0])

    before = contents(folder)
    before_renames(monkeypatch, lock)
    with pytest.raises(InputError, match="earlier export is unchanged") as refusal:
        export(folder)
    assert str(refusal.value).startswith(f"{folder if name[0] == '.' else folder / name}: ")
    assert contents(folder) == before


def test_a_file_that_a_scanner_holds_for_a_moment_is_waited_for(folder, monkeypatch):
    replace, calls = os.replace, itertools.count(1)

    def third_time_lucky(source, target):
        if next(calls) % 3:
            raise sharing_violation(source)
        replace(source, target)

    monkeypatch.setattr(os, "replace", third_time_lucky)
    export(folder)
    assert_is_the_new_export(folder)


@pytest.mark.parametrize("number", range(RENAMES))
def test_a_failure_or_ctrl_c_at_any_rename_is_taken_back(folder, monkeypatch, number):
    before, error = contents(folder), KeyboardInterrupt() if number % 2 else OSError(errno.EIO, "Input/output error")
    before_renames(monkeypatch, at_call(number, error))
    with pytest.raises(KeyboardInterrupt if number % 2 else InputError):
        export(folder)
    assert contents(folder) == before


def test_stop_changes_nothing(folder):
    before = contents(folder)
    with pytest.raises(Cancelled):
        write_export(folder, writers(NEW, b"new") | {"last.pdf": at_call(0, Cancelled())}, [])
    assert contents(folder) == before


@pytest.mark.parametrize("number", range(len(NEW) + 2))
def test_a_disk_that_fills_at_any_file_changes_nothing(folder, monkeypatch, number):
    before = contents(folder)
    monkeypatch.setattr(os, "fsync", at_call(number, OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(InputError, match="No space left") as refusal:
        export(folder)
    assert swap.WORK_FOLDER not in str(refusal.value)
    assert contents(folder) == before


CHILD = f"""
import itertools, os, sys
from functools import partial
from pathlib import Path
from pdldr_core.io.export_folder import write_export
from pdldr_core.io.files import write_bytes
folder, content = Path(sys.argv[1]), b"new"
export = lambda: write_export(folder, {{name: partial(write_bytes, content=content) for name in {NEW}}}, [])
"""


def test_a_disk_that_is_really_full(folder, tmp_path):
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"], capture_output=True).returncode:
        pytest.skip("needs Linux's user namespaces, to mount a small disk that only the test sees")
    (disk := tmp_path / "disk").mkdir()
    steps = 'mount -t tmpfs -o size=256k none "$1" || exit 77; cp -a "$2/." "$1"; "$3" -c "$4" "$1"; diff -r "$1" "$2"'
    script = f"{CHILD}\ncontent *= 30_000\nexport()"
    ended = subprocess.run(
        [*private, "sh", "-c", steps, "sh", disk, folder, sys.executable, script], capture_output=True
    )
    if ended.returncode == 77:
        pytest.skip("this system lets no user mount a disk")
    assert b"No space left on device" in ended.stderr
    assert ended.returncode == 0, ended.stdout


KILLED = """
name, number = sys.argv[2], int(sys.argv[3])
original, calls = getattr(os, name), itertools.count()
def dying(*arguments, **options):
    if next(calls) == number:
        os.killpg(0, 9) if os.name == "posix" else os.kill(os.getpid(), 9)
    return original(*arguments, **options)
setattr(os, name, dying)
export()
"""


def kill_export(folder, call, number):
    """The guard shares the standard error, so reading that to its end waits for the guard too."""
    command = [sys.executable, "-c", CHILD + KILLED, folder, call, str(number)]
    ended = subprocess.run(command, stderr=subprocess.PIPE, start_new_session=True, timeout=120)
    assert abs(ended.returncode) == 9, ended.stderr


# The first five renames finish the single files.
@pytest.mark.parametrize("number", [2, 8, 12, 15])
def test_a_real_kill_leaves_the_earlier_export(folder, number):
    before = contents(folder)
    kill_export(folder, "replace", number)
    assert contents(folder) == before


def test_a_real_kill_while_clearing_up_leaves_the_new_export(folder):
    kill_export(folder, "rmdir", 0)
    assert_is_the_new_export(folder)


def cut_the_power(folder, monkeypatch, number):
    with monkeypatch.context() as patch:
        patch.setattr(swap, "settle", lambda _: None)
        before_renames(patch, at_call(number, SystemExit()))
        with pytest.raises(SystemExit):
            export(folder)


@pytest.mark.parametrize("number", range(1, RENAMES))
def test_after_a_power_cut_the_folder_says_so_and_the_next_export_mends_it(folder, monkeypatch, number):
    cut_the_power(folder, monkeypatch, number)
    visible = {name: content for name, content in contents(folder).items() if not name.startswith(".")}
    assert swap.JOURNAL in visible
    assert not {b"old", b"new"} <= set(visible.values())
    export(folder)
    assert_is_the_new_export(folder)


def test_a_file_edited_after_a_power_cut_is_kept(folder, monkeypatch):
    cut_the_power(folder, monkeypatch, RENAMES - 1)
    (folder / "both.csv").write_text("worked on")
    export(folder)
    assert (folder / "both.csv.bak").read_text() == "worked on"


def test_a_journal_from_elsewhere_moves_nothing_outside_the_folder(folder, monkeypatch):
    cut_the_power(folder, monkeypatch, 1)
    (outside := folder.parent / "outside.txt").write_text("keep")
    heading = (folder / swap.JOURNAL).read_text().splitlines()[0]
    mark = [4, outside.stat().st_mtime_ns]
    moves = [["stolen", "../outside.txt", mark], ["stolen", str(outside), mark]]
    (folder / swap.JOURNAL).write_text(f"{heading}\n{json.dumps(moves)}")
    export(folder)
    assert outside.exists()


def test_a_file_edited_during_the_export_is_kept(folder):
    def edit_meanwhile(path):
        (folder / "both.csv").write_text("worked on")
        path.write_text("")

    write_export(folder, {"both.csv": edit_meanwhile}, [])
    assert (folder / "both.csv.bak").read_text() == "worked on"


def test_two_exports_never_share_a_folder(folder):
    before = contents(folder)
    with swap.sole_use(folder), pytest.raises(InputError, match="Another export"):
        export(folder)
    assert contents(folder) == before


def test_an_export_works_where_no_guard_can_start(folder, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(folder / "no such program"))
    export(folder)
    assert_is_the_new_export(folder)
