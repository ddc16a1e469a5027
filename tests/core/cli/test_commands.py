import csv
import json
import os
import subprocess
import sys

import pandas as pd
import pytest
from msgspec.structs import replace
from support import DATA, EXAMPLES, REFERENCE, quick

from pdldr_core import Load, Specimen, open_study, save_study
from pdldr_core.cli import main

STEEL = str(REFERENCE / "steel-045.pdldr")
BOTH = str(DATA / "imports" / "both.two-sheets.xlsx")


def status(arguments):
    try:
        return main(arguments)
    except SystemExit as ended:
        return ended.code


def test_flags_override_the_file(capsys):
    flags = ["--first", "280", "--second", "331.5", "--n1", "0", "500k", "--samples", "2048", "--seed", "7", "--json"]
    assert main(["run", BOTH, *flags]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["sequence"] == {"first": 280, "second": 331.5, "n1": [0, 500_000]}
    assert document["simulation"] == {"samples": 2048, "seed": 7, "sampler": "sobol"}
    assert any("2 run-outs entered the fit" in warning for warning in document["warnings"])


def test_summary_opens_with_the_answer_and_keeps_the_notice(capsys):
    assert main(["run", str(EXAMPLES / "steel-045.pdldr"), "--n1", "80600"]) == 0
    printed = capsys.readouterr().out
    assert "After 80,600 cycles at 331 MPa, how many cycles remain at 309 MPa?" in printed
    assert "1.2% of parts break in the first block." in printed
    assert "98% of them last between 19," in printed
    assert "Stand-in lives" in printed


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["run", "missing.csv"], "missing.csv: There is no such file"),
        (["read", str(DATA)], "This is a folder"),
        (["run", STEEL, "--samples", "3"], "steel-045.pdldr: simulation.samples"),
        (["run", STEEL, "--n1", "many"], "--n1: “many” is not a number"),
        (["run", STEEL, "--first", "309"], "loads are equal"),
        (["run", STEEL, "--seed", "-1"], "simulation.seed"),
        (["run", STEEL, "--samples", "64", "--out", STEEL], "folder cannot be made"),
        ([], "required"),
    ],
)
def test_bad_input_is_status_2_and_one_message(arguments, named, capsys):
    assert status(arguments) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    assert named in printed.err


def test_the_command_needs_no_qt_and_survives_a_legacy_code_page():
    script = "import sys; from pdldr_core.cli import main; main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    command = [sys.executable, "-c", script, "run", STEEL, "--samples", "256"]
    ended = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, check=True)
    assert "β1" in ended.stdout.decode()


@pytest.mark.parametrize(("flags", "marks"), [([], {}), (["--decimal-comma"], {"sep": ";", "decimal": ","})])
def test_csv_reports_hold_the_same_numbers_as_the_json(flags, marks, tmp_path, capsys):
    assert main(["run", STEEL, "--samples", "4096", "--json", "--draws", "--out", str(tmp_path), *flags]) == 0
    row = json.loads(capsys.readouterr().out)["remaining_life"][0]
    tables = {path.stem: pd.read_csv(path, **marks) for path in tmp_path.glob("*.csv")}
    assert set(tables) >= {"study", "inputs", "remaining_life", "band", "knee", "draws"}
    assert tables["remaining_life"].loc[0, "quantiles_0.01"] == row["quantiles"]["0.01"]
    assert tables["band"].query("rule == 'dldr' and n1 == 40300")["band_low"].item() == row["band"]["low"]
    draws = tables["draws"]["n2_dldr_n1=40300"]
    assert len(draws) == 4096
    assert draws[draws > 0].median() == pytest.approx(row["quantiles"]["0.5"], rel=1e-5)
    assert (tmp_path / "inputs.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_users_text_cannot_become_a_formula(tmp_path):
    study = quick(open_study(BOTH))
    extra = Specimen("=1+1", 5.0, name="@SUM(A1)", note='-2+3,"x"\n=cmd', excluded=True)
    hostile = replace(study, title="=A1", notice="+1", load=Load(name="=B2"), specimens=(*study.specimens, extra))
    save_study(hostile, tmp_path / "p.pdldr")
    assert main(["run", str(tmp_path / "p.pdldr"), "--out", str(tmp_path / "out")]) == 0
    cells = []
    for path in (tmp_path / "out").iterdir():
        with path.open(encoding="utf-8-sig", newline="") as stream:
            cells += [cell for row in csv.reader(stream) for cell in row]
    assert {"'=A1", "'+1", "'=1+1", "'@SUM(A1)", '\'-2+3,"x"\n=cmd'} <= set(cells)
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


TABLE = "stress,cycles\n400,900\n400,1100\n300,9000\n300,12000\n"


def export(source, folder):
    return main(["run", str(source), "--samples", "64", "--out", str(folder)])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["specimens.csv", "listed.csv"])
def test_out_neither_replaces_nor_removes_the_file_that_is_run(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(TABLE)
    (tmp_path / "old.csv").write_text("")
    (tmp_path / ".pdldr-export").write_text("old.csv\nlisted.csv")
    before = contents(tmp_path)
    assert export(tmp_path / name, ".") == 2
    assert f"{name}: The study was read from this file" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_out_keeps_files_that_are_the_users_and_replaces_its_own(tmp_path, capsys):
    (tmp_path / "tests.csv").write_text(TABLE)
    (tmp_path / "specimens.csv").write_text("mine")
    (tmp_path / "old.csv").write_text("")
    (tmp_path / ".pdldr-export").write_text("old.csv")
    assert export(tmp_path / "tests.csv", tmp_path) == 0
    assert "specimens.csv as specimens.csv.bak" in capsys.readouterr().err
    first = contents(tmp_path)
    assert first["specimens.csv.bak"] == b"mine"
    assert "old.csv" not in first

    assert export(tmp_path / "tests.csv", tmp_path) == 0
    assert contents(tmp_path) == first
    assert capsys.readouterr().err == ""

    (tmp_path / "specimens.csv").write_text("edited")
    assert export(tmp_path / "tests.csv", tmp_path) == 0
    assert contents(tmp_path) == first | {"specimens.csv.2.bak": b"edited"}
