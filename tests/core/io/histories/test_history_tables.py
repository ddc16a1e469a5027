"""Signals and counted cycles in text and workbooks."""

import datetime
import re

import numpy as np
import openpyxl
import pytest
from recordings import road, write_log
from support import DATA, shared_file

from pdldr_core import InputError, open_history
from pdldr_core.common import limits
from pdldr_core.io.histories import count_file, text
from pdldr_core.io.histories.model import HistoryOptions
from pdldr_core.io.histories.recognising import is_history
from pdldr_core.io.histories.recording import open_recording, read_channel

VALUES = [-2.5, 1.25, -3, 5, -1]


@pytest.fixture
def file(tmp_path):
    def write(content, encoding="utf-8"):
        path = tmp_path / "history.txt"
        path.write_bytes(content.encode(encoding))
        return path

    return write


def read(path, name=None, **options):
    channel = open_recording(path, HistoryOptions(**options)).channel(name)
    return channel, read_channel(channel)


def table(line, header="", comma=False, end="\n"):
    def number(value):
        return f"{value:g}".replace(".", "," if comma else ".")

    rows = [
        line.format(t=number(at / 2), v=number(value), i=at, s=f"{at / 2:04.1f}") for at, value in enumerate(VALUES)
    ]
    return header + end.join(rows) + end


@pytest.mark.parametrize(
    ("content", "name", "unit", "duration"),
    [
        (table("{v}"), "Column 1", "", None),
        (table("{v}", end="\r"), "Column 1", "", None),
        (table("{v}", end="\r\r\n"), "Column 1", "", None),
        (table("{v}", comma=True), "Column 1", "", None),
        (table("{v}", "Kraft [kN]\n", comma=True), "Kraft", "kN", None),
        (table("{v}", "Amplitude\n"), "Amplitude", "", None),
        (
            table("{v}", "# Rig 4, 12 May, 2 channels lost; see the report of the test for all details\n"),
            "Column 1",
            "",
            None,
        ),
        (table("  {t}   {v}"), "Column 2", "", 2.5),
        (table("{t} {v}", comma=True), "Column 2", "", 2.5),
        (table("{t}, {v}"), "Column 2", "", 2.5),
        (table("{i},{v}"), "Column 2", "", None),
        (table("{t},{v}", "Time (ms),Force (kN)\n"), "Force", "kN", 0.0025),
        (table("{t},{v},", "time_min,force_kN,\n"), "force", "kN", 150),
        (table('"{t}","{v}"', '"t","F"\n', comma=True), "F", "", 2.5),
        (table("{t};{v}", "sep=;\nMessung 7\n\nZeit;Kraft\ns;kN\n", comma=True), "Kraft", "kN", 2.5),
        (table("{t}\t{v}", "Rate\t2\nPoints\t5\nTime\tAxial Force\nsec\tlbf\n"), "Axial Force", "lbf", 2.5),
        (table("{t} {v}", "# time [s] force [N]\n"), "force", "N", 2.5),
        (table("{t}  {v}", "Running Time  Axial Force\n"), "Axial Force", "", 2.5),
        (table("{i},{t},{v},ok", "Sample,Time (s),Load,Status\n"), "Load", "", 2.5),
        (table("{v},{t}", "Load,Time (s)\n"), "Load", "", 2.5),
        (table("2024-05-01T10:00:{s}Z,{v}", "Timestamp,Load\n"), "Load", "", 2.5),
        (table("01.05.2024;10:00:{s};{v}", "Datum;Uhrzeit;Kraft\n", comma=True), "Kraft", "", 2.5),
        (table("{t},{v}", "t (s),F\n").replace("1,-3", "# paused\nt (s),F\n1,-3"), "F", "", 2.5),
        (table("{t}\t{v}", "Block:\t1\nt (s)\tF\n").replace("1\t-3", "Block:\t2\nt (s)\tF\n1\t-3"), "F", "", 2.5),
        (table("{t}\t{v}", "Date\t2020/01/02\nDelta_X\t0.5\nX_Value\tVoltage\tComment\n"), "Voltage", "", 2.5),
        (table("{t};{v}", "Zeit;Kraft\nms;kN\n12.05.20;12.05.20\ndt =1;dt =1\n"), "Kraft", "kN", 0.0025),
        (table("{t};{v}", "t (s);F\n").replace("-", "−"), "F", "", 2.5),
        (table("{t} ms,{v} kN", "Time,Force\n"), "Force", "kN", 0.0025),
        (table("{t}\t{v}kN", "Time\tForce\n", comma=True), "Force", "kN", 2.5),
        (table("{v}", "F\n-\n"), "F", "", None),
        (table("{v} kN"), "Column 1", "kN", None),
        (table("{t} {v} kN"), "Column 2", "", 2.5),
        (table("{v}D+00"), "Column 1", "", None),
        (table("{i},{v}", ",0\n"), "0", "", None),
        (table("\t{v}", "X0\t0\nDelta_X\t0.5\nX_Value\tVoltage\tComment\n"), "Voltage", "", None),
        (table("02-Jan-2020 10:00:{s},{v}", "Time,Load\n"), "Load", "", 2.5),
        (table("160000000{i}000,{v}", "Timestamp,Load\n"), "Load", "", 5),
        (table("{t},{v}", "t (s),F\n").replace("0,-2.5", ",-2.5"), "F", "", 2.5),
        (table("{v}", end=","), "Column 1", "", None),
        (table("{v}", end=" ", comma=True), "Column 1", "", None),
        (f"{VALUES}\n", "Column 1", "", None),
    ],
)
def test_a_signal_as_loggers_write_it(file, content, name, unit, duration):
    channel, found = read(file(content))
    assert found.data.values.tolist() == VALUES
    assert channel.name == name
    assert channel.unit == unit
    assert found.data.duration() == duration


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(file, encoding):
    channel, found = read(file(table("{t}\t{v}", "Zeit [s]\tDehnung [µm/m]\n"), encoding))
    assert found.data.values.tolist() == VALUES
    assert channel.unit == "µm/m"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no channel of numbers"),
        ("only words\n", "no channel of numbers"),
        ("a,b,c,d\n1.5,4,2,8\n", "single row"),
        ("F\nabout 12.5\n3\n-1\n4\n", "row 2, F: “about 12.5”"),
        ("t,F\n0,1 kN\n1,300 N\n2,0 kN\n3,1 kN\n", "row 3, F: “300 N”"),
        ("t;F\n0;1.250 kN\n1;-900 kN\n2;2.300 kN\n", "group thousands"),
        ("range,count\n0-50,1500\n50-100,120\n", "row 2: “0-50” is not one number"),
        ("from,to,count\n0,50,1500\n50,100,120\n100,150,3\n", "edges of classes"),
        ("amplitude,R,count\n50,0,3\n50,1,3\n", "row 3, R: A ratio of 1"),
        ("from/to;1,5;2,5;3,5\n1.5;0;3;1\n2,5;4;0;1\n", "“1.5” is none with the decimal mark “,”"),
        ("5\n", "fewer than two values"),
        ("t,a,b\n0,1,2\n1,3,1\n2,0,5\n", "2 channels: 2 “a”, 3 “b”.*--channel"),
        ("t,a,b\n0,,2\n1,,1\n2,,5\n", "2 channels"),
        ("t,F\n0,1\n1,3x\n2,0\n3,1\n", "row 3, F: “3x” is not a number"),
        ("F\n1\nOVER\n0\n4\n", "row 3, F: “OVER”"),
        ("t,F\nca. 0,1\n1,3\n2,0\n3,1\n", "row 2, t: “ca. 0”"),
        ("7.5-\n3\n0\n1\n", "row 1, Column 1: “7.5-”"),
        ("t,F\n0,1x\n1,3\n2,0\n3,1\n", "row 2, F: “1x”"),
        ("t;F\n0;1,5\n1;2,5\n2;3.5\n3;0\n", "row 4, F: “3.5” is not a number with the decimal mark “,”"),
        ("t,F\n0,1\n1,3,5\n2,0\n3,1\n", "row 3: It has 3 cells where the table has 2"),
        ("t,F\n0,1\n1,3,5,7\n2,0\n3,1\n", "row 3: It has 4 cells"),
        ("t F\n0 1\n3\n2 0\n3 1\n", "row 3: It has 1 cell "),
        ("12,5\n3,75\n8,1\n", "decimal comma, or two columns.*--decimal"),
        ("F\n1,250\n-900\n2,300\n", "group thousands.*--decimal"),
        ("F\n1.250\n-900\n2.300\n", "group thousands"),
        ("stress,cycles\n100,5\n50,1000\n", "ranges or amplitudes.*--layout"),
        ("range,cumulative cycles\n100,5\n50,1000\n", "cumulative"),
        ("range,mean,how often\n100,0,5\n50,0,1000\n", "may hold the counts"),
        ("range,count\n100,5\n-50,1000\n", "row 3, range"),
        ("range,count\n100,5\n50,\n", "row 3, count"),
        (",10,20\n1,0,3\n2,4,0\n", "rainflow matrix.*--layout"),
        ("from/to,10,x,30\n10,0,3,1\n20,4,0,1\n", "row 1: The classes of the matrix"),
        ("range/mean,10,20\n-1,0,3\n2,4,0\n", "sizes below 0"),
        ("from/to,10,20\n10,0,3\n20,-4,0\n", "row 3, counts"),
        ("1e308\n-1e308\n", "point 1"),
        ("\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + "x" * 50, "cannot be read as a history"),
    ],
)
def test_what_is_doubtful_is_refused(file, content, words):
    with pytest.raises(InputError, match=f"history.txt: .*{words}"):
        count_file(file(content))


def test_the_decimal_mark_settles_a_bare_column(file):
    assert read(file("12,5\n3,75\n8,1\n"), decimal=",")[1].data.values.tolist() == [12.5, 3.75, 8.1]
    assert read(file("F\n1,250\n-900\n"), decimal=".")[1].data.values.tolist() == [1250, -900]


@pytest.mark.parametrize(
    ("content", "kind", "words"),
    [
        ("t (s),F\n0,0\n1,5\n2,NaN\n3,1\n4,\n5,0\n", "history-missing", "2 values of 6 are missing.* at 2 s, 4 s"),
        ("0\n5\ninf\n1\n", "history-missing", "at point 3"),
        ("#N/A\n5\n0\n1\n", "history-missing", "at point 1"),
        ("NaN\n5\n0\n1\n", "history-missing", "at point 1"),
        ("0\n5\n\n1\n4\n", "history-missing", "row 3"),
        ("t (s),F\n0,0\n1,5\n2,1\n3,4\n9,0\n10,2\n", "history-gaps", "1 gap, of 6.00 s in all, after 3 s"),
        ("t (s),F\n0,0\n1,5\n0.5,1\n3,4\n", "history-time-order", "point 3"),
        ("t (s),F\n0,0\n1,5\n2,1\nMaximum,5\n", "history-assumed", "end above row 5"),
        ("time,F\n0,0\n1,5\n2,1\n", "history-assumed", "in seconds"),
        ("12\n" + "1\n9\n" * 6, "history-assumed", "equals the number of the others"),
        ("3\n3\n3\n", "history-flat", "every value is 3"),
    ],
)
def test_what_is_passed_over_is_named(file, content, kind, words):
    (finding,) = count_file(file(content)).source.findings
    assert finding.kind == kind
    assert re.search(words, finding.text), finding.text


def test_rows_keep_their_numbers_across_pieces(file, monkeypatch):
    monkeypatch.setattr(text, "_CELLS_AT_A_TIME", 100)
    lines = [f"{at},{value}" for at, value in enumerate(road(2000))]
    assert read(file("\n".join(["t,F", *lines])))[1].data.values == pytest.approx(road(2000))
    lines[1700] = "1700,oops"
    with pytest.raises(InputError, match="row 1,702, F"):
        read(file("\n".join(["t,F", *lines])))


@pytest.mark.parametrize("name", ["Strain", "strain", "Strain (µm/m)", "3"])
def test_a_channel_is_chosen_by_name_or_column(tmp_path, name):
    assert read(write_log(tmp_path / "log.csv", 50), name)[1].data.values == pytest.approx(road(50, seed=2))


@pytest.mark.parametrize(
    ("content", "layout"),
    [
        ("range,mean,count\n20,10,3\n40,0,0.5\n5,5,0\n", None),
        ("Cycles;Mean (MPa);Stress amplitude (MPa)\n3;10;10\n0,5;0;20\n", None),
        ("from,to,count\n0,20,1\n20,0,2\n20,-20,0.5\n", None),
        ("No,min,max,half cycles\n1,0,20,6\n2,-20,20,1\n", None),
        ("stress,mean,n\n10,10,3\n20,0,0.5\n", "amplitudes"),
        ("20 10 3\n40 0 0.5\n", "ranges"),
        ("from\\to,-20,0,20\n-20,7,,0.5\n0,0,0,1\n20,0,2,0\n", None),
        ("Rainflow matrix\nRange/Mean\t0\t10\n20\t0\t3\n40\t0.5\t0\n", None),
        ("mean/amplitude;10;20\n10;3;0\n0;0;0,5\n", None),
        ("     0  10\n20   0   3\n40 0.5   0\n", "range-mean"),
        ("0,20,40\n0,0,0.5\n10,3,0\n", "mean-range"),
    ],
)
def test_counted_cycles(file, content, layout):
    history = open_history(file(content), layout=layout)
    assert [row[:3] for row in history.cycles] == [(20, 10, 3), (40, 0, 0.5)]
    assert not history.ordered


@pytest.mark.parametrize(
    "content",
    [
        "amplitude,R,count\n10,0,3\n20,-1,0.5\n",
        "range,Stress ratio,count\n20,0,3\n40,-1,0.5\n",
        "Smax,R,cycles\n20,0,3\n20,-1,0.5\n",
        "range,max,count\n20,20,3\n40,20,0.5\n",
        "amplitude,min,count\n10,0,3\n20,-20,0.5\n",
        "Semi-range,mean,count\n10,10,3\n20,0,0.5\n",
        "range,mean,Cycles (x1000)\n20,10,0.003\n40,0,0.0005\n",
        "range,mean,Cycles per 1000 km\n20,10,3\n40,0,0.5\n",
        "range,mean,Cycles in 1000 miles\n20,10,3\n40,0,0.5\n",
        "range/mean,0,10,Total\n20,0,3,3\n40,0.5,0,0.5\nTotal,0.5,3,3.5\n",
        ",Mean\nRange,0,10\n20,0,3\n40,0.5,0\n",
    ],
)
def test_the_same_cycles_in_other_terms(file, content):
    assert [row[:3] for row in open_history(file(content)).cycles] == [(20, 10, 3), (40, 0, 0.5)]


def test_a_row_vector_longer_than_the_start_that_is_inspected(file):
    values = road(100_000).round(4).tolist()
    assert read(file(",".join(map(str, values))))[1].data.values.tolist() == values


def test_counts_that_happen_to_rise_by_one_are_still_counts(file):
    history = open_history(file("range,count\n" + "".join(f"{70 - 10 * at},{at}\n" for at in range(1, 7))))
    assert sum(row[2] for row in history.cycles) == 21


def test_a_workbook_with_several_sheets_and_stamps(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the test"])
    for title in ("Front", "Rear"):
        sheet = book.create_sheet(title)
        for row in ([], [None, "Track 3"], [None, "Time", "Force"], [None, None, "kN"]):
            sheet.append(row)
        for at, value in enumerate(VALUES):
            sheet.append([None, datetime.datetime(2024, 5, 1, 10, 0, 2 * at), value * len(title)])
    book.save(path := tmp_path / "log.xlsx")
    with pytest.raises(InputError, match="“Front/Force”, 2 “Rear/Force”"):
        read(path)
    channel, found = read(path, "Rear/Force")
    assert found.data.values.tolist() == [4 * value for value in VALUES]
    assert channel.unit == "kN"
    assert found.data.duration() == 10
    assert read(path, sheets=("Front",))[1].data.values[0] == -12.5


def test_too_many_points_are_refused_from_the_start_of_the_file(file, monkeypatch):
    monkeypatch.setattr(limits, "MAX_POINTS", 100_000)
    with pytest.raises(InputError, match="more than 100,000 points"):
        open_recording(file("1\n2\n" * 200_000), HistoryOptions())


def test_histories_are_recognised(tmp_path, file):
    assert is_history(write_log(tmp_path / "log.csv", 30))
    assert is_history(file("\n".join(map(str, road(30)))))
    assert is_history(file("Time,Cycles,Force\n" + "".join(f"{at},{at // 4},{at % 4 - 1}\n" for at in range(30))))
    assert is_history(file("range,mean,count\n20,10,3\n"))
    assert is_history(file("from/to,10,20\n10,0,3\n20,4,0\n"))


def test_no_table_of_specimens_is_taken_for_a_history(file):
    assert [path.name for path in DATA.rglob("*") if path.suffix != ".json" and is_history(path)] == []
    assert not is_history(file("\n".join(f"{200 + 10 * at} {900_000 // (at + 1)}" for at in range(20))))


def test_of_the_published_data_just_the_histories_are_recognised():
    recognised = {path.name for path in shared_file("data").rglob("*") if path.suffix != ".md" and is_history(path)}
    signals = {"sae-suspension.txt", "sae-transmission.txt", "wisper.txt", "wafo-sea.dat", "test1.rsp", "raw1.tdms"}
    assert recognised == signals


def test_an_open_crop_ends_where_the_signal_does(tmp_path):
    history = open_history(write_log(tmp_path / "log.csv", 1000), "Force", crop=(2.5, np.inf))
    assert history.source.crop == (2.5, 9.99)
    assert history.source.points == 750
    assert history.duration == 7.5
