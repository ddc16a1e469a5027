"""RPC III, TDMS and MATLAB files."""

import hashlib

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from recordings import road, write_rpc
from scipy.io import savemat
from support import shared_file

from pdldr_core import InputError, open_history
from pdldr_core.io.histories.model import HistoryOptions
from pdldr_core.io.histories.recording import open_recording, read_channel

STORED = {"Front": np.arange(20) % 7 - 3, "Rear": np.arange(20) ** 2 % 11}
SIGNAL = road(40)


def read(path, name=None):
    return read_channel(open_recording(path, HistoryOptions()).channel(name))


@pytest.mark.parametrize(("order", "stored", "factor"), [("<", "i2", 0.5), (">", "i2", 0.5), ("<", "f4", 1)])
def test_rpc_channels_are_taken_out_of_their_groups(tmp_path, order, stored, factor):
    signal = read(write_rpc(tmp_path / "a.rsp", STORED, order=order, stored=stored), "Rear").data
    assert signal.values.tolist() == (factor * STORED["Rear"]).tolist()
    assert signal.duration() == 0.2


def test_a_real_rpc_file_has_the_statistics_that_its_writer_recorded():
    values = read(shared_file("data/histories/test1.rsp"), "D_23magLo").data.values
    found = [values.max(), values.min(), values.mean(), values.std(ddof=1)]
    assert found == pytest.approx([1001.4969, -85.588654, 392.0845, 196.32199], abs=0.04)  # One step of its integers.
    assert values.argmax() + 1 == 1606


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ({"FRAMES": 9}, "ends before the 36 points"),
        ({"FRAMES": 10**9}, "more than 200,000,000 points"),
        ({"PTS_PER_GROUP": 0}, "PTS_PER_GROUP"),
        ({"SCALE.CHAN_2": "?"}, "SCALE.CHAN_2"),
        ({"FORMAT": "ASCII"}, "FORMAT is “ASCII”"),
        ({"FILE_TYPE": "HISTOGRAM"}, "FILE_TYPE"),
    ],
)
def test_an_unusable_rpc_file_is_refused(tmp_path, extra, words):
    with pytest.raises(InputError, match=words):
        open_history(write_rpc(tmp_path / "a.rsp", STORED, **extra), "Rear")


def test_a_history_records_its_source(tmp_path):
    path = write_rpc(tmp_path / "track.rsp", STORED)
    history = open_history(path, "2", scale=3, offset=-1, gate=1, crop=(0.05, 0.14))
    assert history.source.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert history.source.file == "track.rsp"
    assert history.source.channel == "Rear"
    assert history.source.unit == "kN"
    assert history.source.points == 10
    assert history.duration == 0.1
    assert history.scale == 3
    assert history.offset == -1


def test_tdms_segments_are_joined_and_groups_told_apart(tmp_path):
    with TdmsWriter(path := tmp_path / "a.tdms") as writer:
        for half in (slice(20), slice(20, 40)):
            writer.write_segment(
                [
                    ChannelObject("A", "Time (ms)", np.arange(40.0)[half]),
                    ChannelObject("A", "Force", -SIGNAL[half]),
                    ChannelObject("B", "Force", SIGNAL[half], {"wf_increment": 0.25, "unit_string": "N"}),
                ]
            )
    with pytest.raises(InputError, match="Several channels are called"):
        read(path, "Force")
    assert read(path, "B/Force").data.values.tolist() == SIGNAL.tolist()
    assert read(path, "B/Force").data.duration() == 10
    assert read(path, "A/Force").data.duration() == 0.04
    path.write_bytes(path.read_bytes()[:-20])
    assert "breaks off" in read(path, "B/Force").findings[0].text


def test_a_real_tdms_file():
    history = open_history(shared_file("data/histories/raw1.tdms"), "first channel")
    assert history.source.points == 2000
    assert history.source.unit == "Volts"
    assert history.duration == 0.04


@pytest.mark.parametrize(
    ("variables", "name", "duration"),
    [
        ({"x": SIGNAL}, None, None),
        ({"x": SIGNAL, "fs": 20, "note": "rig 4"}, None, 2),
        ({"t": np.arange(40) / 10, "x": SIGNAL[:, None]}, None, 4),
        ({"data": np.column_stack([np.arange(40) / 10, SIGNAL])}, None, 4),
        ({"data": np.array([-SIGNAL, SIGNAL])}, "data(2)", None),
        ({"run": {"time": np.arange(40) / 10, "force": SIGNAL, "strain": -SIGNAL}}, "run.force", 4),
    ],
)
def test_matlab_variables(tmp_path, variables, name, duration):
    savemat(path := tmp_path / "a.mat", variables, do_compression=True)
    signal = read(path, name).data
    assert signal.values.tolist() == SIGNAL.tolist()
    assert signal.duration() == duration


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(600), r"version 7\.3.*'-v7'"),
        (b"MATLAB 5.0 MAT-file".ljust(600, b"\x01"), "MATLAB file cannot be read"),
        (b"TDSm" + bytes(range(200)), "TDMS file cannot be read|no channel"),
    ],
)
def test_unreadable_files_say_what_to_do(tmp_path, content, words):
    (path := tmp_path / "a.bin").write_bytes(content)
    with pytest.raises(InputError, match=words):
        open_history(path)
