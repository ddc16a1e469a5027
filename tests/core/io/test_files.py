"""Replacing one file: who may, what it keeps, and waiting for others to let go."""

import errno
import os
import stat
import subprocess
import sys

import pytest

from pdldr_core import InputError
from pdldr_core.io import swap
from pdldr_core.io.files import replacing, write_bytes

USER, COLLEAGUE, TEAM = 60001, 60002, 60003
as_root = pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="only root can make other users' files")


@pytest.fixture
def project(tmp_path):
    (tmp_path / "p.pdldr").write_bytes(b"old")
    return tmp_path / "p.pdldr"


def save_as_user(project, mode):
    """Saves over a colleague's file of this mode, in a folder that anyone may write to. Returns the error output."""
    os.chown(project, COLLEAGUE, TEAM)
    project.chmod(mode)
    project.parent.chmod(0o777)
    script = (
        "import os, pathlib\nfrom pdldr_core.io.files import write_bytes\n"
        # The folders above the test's own are closed to other users.
        "pathlib.Path.resolve = lambda path: path\n"
        f"os.setgroups([{TEAM}]); os.setgid({USER}); os.setuid({USER})\n"
        "write_bytes(pathlib.Path('p.pdldr'), b'new')"
    )
    return subprocess.run([sys.executable, "-c", script], cwd=project.parent, capture_output=True, text=True).stderr


@as_root
def test_a_colleagues_protected_project_is_not_overwritten(project):
    assert "Permission denied" in save_as_user(project, 0o644)
    assert project.read_bytes() == b"old"


@as_root
@pytest.mark.parametrize("mode", [0o664, 0o464])
def test_a_teams_project_stays_the_teams(project, mode):
    assert save_as_user(project, mode) == ""
    assert project.read_bytes() == b"new"
    assert project.stat().st_gid == TEAM
    assert stat.S_IMODE(project.stat().st_mode) == mode


@as_root
def test_an_administrators_save_keeps_the_owner(project):
    os.chown(project, COLLEAGUE, TEAM)
    write_bytes(project, b"new")
    assert project.stat().st_uid == COLLEAGUE


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_a_private_file_is_private_while_it_is_written(project):
    project.chmod(0o600)
    with replacing(project) as temporary:
        assert stat.S_IMODE(temporary.stat().st_mode) == 0o600


def test_a_saved_file_has_the_time_of_the_save(project):
    os.utime(project, (1, 1))
    write_bytes(project, b"new")
    assert project.stat().st_mtime > 1


@pytest.fixture
def held(monkeypatch):
    """Refuses so many renames, as Windows does while another program has the file open."""

    def hold(times):
        replace, refusals = os.replace, [PermissionError(errno.EACCES, "Access is denied")] * times

        def refusing(source, target):
            if refusals:
                raise refusals.pop()
            replace(source, target)

        monkeypatch.setattr(os, "replace", refusing)

    monkeypatch.setattr(swap.time, "sleep", lambda _: None)
    return hold


def test_a_save_outlasts_a_virus_scanner(project, held):
    held(4)
    write_bytes(project, b"new")
    assert project.read_bytes() == b"new"


def test_a_save_gives_up_on_a_file_that_stays_open(project, held):
    held(1000)
    with pytest.raises(InputError, match="close it in other programs"):
        write_bytes(project, b"new")
    assert {path.name: path.read_bytes() for path in project.parent.iterdir()} == {"p.pdldr": b"old"}
