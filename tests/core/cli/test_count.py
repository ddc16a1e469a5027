"""`pdldr count`."""

import io
import json

import numpy as np
import pytest
from recordings import write_log
from support import shared_file

from pdldr_core import open_history
from pdldr_core.cli import main
from pdldr_core.study.histories import cycle_loads


@pytest.fixture
def count(capsys):
    def run(*arguments):
        status = main(["count", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


def test_it_prints_merged_cycles_without_binary_noise(count, tmp_path):
    (path := tmp_path / "a.txt").write_text("0.1\n0.4\n0.1\n0.5\n0.2\n0.5\n0.45\n")
    status, out, err = count(path, "--gate", "0.1")
    assert status == 0
    assert out == "range,mean,count\n0.3,0.25,1\n0.3,0.35,1\n0.4,0.3,0.5\n"
    assert "Cycles: 2.5" in err


@pytest.mark.parametrize("mode", ["single", "repeated"])
@pytest.mark.parametrize("name", ["sae-transmission.txt", "sae-suspension.txt", "wafo-sea.dat", "wisper.txt"])
def test_published_histories_give_the_counts_of_other_programs(count, name, mode):
    expected = json.loads(shared_file("data/histories/counts.json").read_text())[name[:-4]][mode]
    _, out, err = count(shared_file(f"data/histories/{name}"), *["--repeat"] * (mode == "repeated"))
    ranges, _, counts = np.loadtxt(io.StringIO(out), delimiter=",", skiprows=1).T
    sums = {f"sum_{k}": counts @ (ranges / 2) ** k for k in (3, 5, 10)}
    assert {"cycles": counts.sum(), "max_range": ranges.max(), **sums} == pytest.approx(expected, rel=1e-11)
    assert "spike" not in err
    assert "clipped" not in err


def test_its_output_reads_back_as_the_same_cycles(count, tmp_path):
    log = write_log(tmp_path / "log.csv")
    (path := tmp_path / "cycles.csv").write_text(count(log, "--channel", "Force", "--repeat")[1])
    direct, listed = (cycle_loads(history) for history in (open_history(log, "Force"), open_history(path)))
    assert listed[2] @ listed[0] ** 5 == pytest.approx(direct[2] @ direct[0] ** 5, rel=1e-12)


@pytest.mark.parametrize("command", ["run", "read", "curve"])
def test_a_history_is_not_taken_for_lives(command, tmp_path, capsys):
    np.savetxt(path := tmp_path / "peaks.txt", np.resize([25, 41, 29, 64], 600), "%d")
    assert main([command, str(path)]) == 2
    assert "This is a load history" in capsys.readouterr().err


def test_a_flat_channel_has_no_cycles_and_says_so(count, tmp_path):
    (path := tmp_path / "a.txt").write_text("5\n5\n5\n")
    status, out, err = count(path)
    assert status == 0
    assert out == "range,mean,count\n"
    assert "Warning: The channel is flat" in err


def test_a_gate_that_takes_damage_away_is_named(count, tmp_path):
    assert "under the gate of 3" in count(write_log(tmp_path / "log.csv"), "--channel", "Force", "--gate", 3)[2]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "Use --channel"),
        (["--channel", "Torque"], "no channel “Torque”"),
        (["--channel", "2", "--gate", "-1"], "gate: Use a range of 0 or more"),
        (["--channel", "2", "--crop", "50", "60"], "from 0 s to 39.99 s"),
        (["--encoding", "hex"], "no encoding"),
    ],
)
def test_bad_input_ends_in_one_message(count, tmp_path, flags, words):
    status, out, err = count(write_log(tmp_path / "log.csv"), *flags)
    assert status == 2
    assert out == ""
    assert words in err
    assert "log.csv" in err
