"""The command shows its progress on a terminal, and nowhere else."""

import sys

import pytest
from support import EXAMPLES

from pdldr_core.cli import main, progress_line


@pytest.fixture(autouse=True)
def shown_at_once(monkeypatch):
    monkeypatch.setattr(progress_line, "_QUIET_SECONDS", 0)


@pytest.mark.parametrize(("command", "example"), [("run", "steel-045"), ("curve", "synthetic-series")])
def test_a_terminal_gets_a_rising_share_and_then_a_clean_line(command, example, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main([command, str(EXAMPLES / f"{example}.pdldr")]) == 0
    printed = capsys.readouterr()
    *lines, wiped, last = printed.err.split("\r")[1:]
    shares = [int(line[-4:-1]) for line in lines]
    assert len(shares) >= 3
    assert shares == sorted(shares)
    assert wiped == " " * len(lines[-1])
    assert last == ""
    assert "\r" not in printed.out


def test_a_pipe_gets_none(capsys):
    assert main(["run", str(EXAMPLES / "steel-045.pdldr"), "--samples", "1024"]) == 0
    assert capsys.readouterr().err == ""
