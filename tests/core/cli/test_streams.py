"""The command where its output cannot be written: closed pipes, a full disk, and no console."""

import errno
import os
import subprocess
import sys

import pytest
from support import DATA

from pdldr_core.cli import main
from pdldr_core.common import processes

READ = ["read", str(DATA / "imports" / "single.expected.csv")]


@pytest.mark.parametrize(
    ("code", "status", "message"),
    [(errno.EPIPE, 141, ""), (errno.EINVAL, 141, ""), (errno.ENOSPC, 2, "pdldr: The output is incomplete")],
    ids=["a closed pipe", "a closed pipe on Windows", "a full disk"],
)
def test_output_that_fails_gives_no_traceback(tmp_path, monkeypatch, capsys, code, status, message):
    def fail(_):
        raise OSError(code, os.strerror(code))

    with (tmp_path / "out").open("w") as stream, monkeypatch.context() as patch:
        stream.write = fail
        patch.setattr(sys, "stdout", stream)
        assert main(READ) == status
    assert capsys.readouterr().err.partition(" (")[0] == message


def test_the_command_runs_without_console_streams(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(READ) == 0


def test_a_helper_of_a_windowed_program_on_windows_gets_no_dead_handle_and_no_console(monkeypatch):
    started = {}
    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "Popen", lambda _, **options: started.update(options))
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "__stderr__", None)
        processes.start_helper("pdldr_core.io.swap")
    assert started["stderr"] == subprocess.DEVNULL
    # CREATE_NO_WINDOW.
    assert started["creationflags"] & 0x0800_0000
    assert not started["start_new_session"]
