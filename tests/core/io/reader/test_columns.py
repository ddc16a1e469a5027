"""Columns are judged by their values as well as their headers, and the user has the last word."""

import pytest
from reading import complaint, read, rows
from spreadsheets import ods, xls, xlsx
from support import DATA

from pdldr_core import InputError, open_study
from pdldr_core.cli import main
from pdldr_core.io.reader.model import Role

FAULTS = DATA / "faults"
TESTS = [
    (420, 38000, False),
    (420, 52000, False),
    (360, 131000, False),
    (360, 176000, False),
    (310, 470000, False),
    (310, 5000000, True),
    (290, 5000000, True),
]
FAILURES = TESTS[:5]


def text(header, line, tests=TESTS, marks=("0", "1")):
    """The tests under this header. In `line`, s is the load, n the life, f the mark and i the level's number."""
    levels = list(dict.fromkeys(test[0] for test in tests))
    lines = [line.format(s=s, n=n, f=marks[out], i=levels.index(s) + 1, low=s / 10, high=2 * s) for s, n, out in tests]
    return "\n".join([header, *lines])


def doubts(reading):
    return " ".join(reading.notes.doubts)


@pytest.mark.parametrize("expected", sorted(FAULTS.glob("*.expected.csv")), ids=lambda path: path.name)
def test_each_sample_reads_as_its_expected_table(expected, capsys):
    (path,) = set(FAULTS.glob(expected.name.replace("expected.csv", "*"))) - {expected}
    assert main(["read", str(path)]) == 0
    assert capsys.readouterr().out == expected.read_text()


@pytest.mark.parametrize("header", ["Qty", "Anzahl", "No. of specimens", "Nombre d'éprouvettes", "Freq", "n", "Weight"])
def test_a_count_repeats_its_row(header):
    reading = read(f"{header};Stress;Cycles\n1;420;41000\n2;420;55000\n1;310;480000\n3;310;>1000000")
    assert [life for _, life, _ in rows(reading)] == [41000, 55000, 55000, 480000, 1e6, 1e6, 1e6]


@pytest.mark.parametrize(
    ("header", "values"),
    [("Frequency", [1, 1, 20, 20]), ("Count", [1, 2, 3, 4]), ("n", [1, 2, 1, 2]), ("Number of tests", [2, 2, 2, 2])],
)
def test_what_counts_no_specimens(header, values):
    lines = [f"{s},{n},{value}" for (s, n, _), value in zip(TESTS, values, strict=False)]
    assert rows(read("\n".join([f"Stress,Cycles,{header}", *lines]))) == TESTS[:4]


@pytest.mark.parametrize(("count", "cause"), [("2.5", "row 3, column “count”"), ("900000", "more than 500,000")])
def test_a_bad_count(count, cause):
    assert cause in complaint(f"stress,cycles,count\n420,41000,1\n310,480000,{count}")


@pytest.mark.parametrize(
    ("values", "doubt"),
    [
        ("12111", "may count like specimens"),
        ("11311", "may count like specimens"),
        ("01001", "may mark run-outs"),
        ("ABBAB", "differ in column “zz”"),
    ],
)
def test_an_ignored_column_that_could_matter_is_a_doubt(values, doubt):
    lines = [f"{s},{n},{value}" for (s, n, _), value in zip(FAILURES, values, strict=True)]
    content = "\n".join(["Stress,Cycles,zz", *lines])
    assert rows(read(content)) == FAILURES
    assert doubt in doubts(read(content))
    assert doubts(read(content, roles={("", 2): Role.IGNORED})) == ""


def test_harmless_columns_raise_no_doubt():
    line = "{s},{n},{high},5.0{i},2024-01-0{i},{i}"
    assert doubts(read(text("Stress,Cycles,Piston,Diameter,Date,Stage", line, FAILURES))) == ""


@pytest.mark.parametrize("header", ["Failure mode", "Surface crack", "Bruchart", "δ", "Rikki", "Run-out", "Failed"])
@pytest.mark.parametrize("marks", [("1", "0"), ("0", "1"), ("yes", "no"), ("", "x"), ("x", "")])
def test_a_flag_is_judged_by_its_lives(header, marks):
    assert rows(read(text(f"Stress,Cycles,{header}", "{s},{n},{f}", marks=marks))) == TESTS


def test_a_flag_that_was_turned_round_says_so_and_can_be_stated():
    content = text("Stress,Cycles,Run-out", "{s},{n},{f}", marks=("1", "0"))
    assert "against its header" in doubts(read(content))
    assert sum(out for _, _, out in rows(read(content, runout_flag="1"))) == 5


def test_early_suspensions_stay_run_outs():
    reading = read("stress,cycles,runout\n400,900,1\n400,41300,0\n400,52700,0\n300,9100,1\n300,471000,0")
    assert [out for _, _, out in rows(reading)] == [True, False, False, True, False]


@pytest.mark.parametrize(
    "marks",
    [
        ("Exact", "Right"),
        ("Failure", "Timeout"),
        ("rotto", "non rotto"),
        ("murtui", "kesti"),
        ("NOK", "OK"),
        ("Internal", "Run-out"),
    ],
)
def test_status_words(marks):
    assert rows(read(text("Stress,Cycles,Event", "{s},{n},{f}", marks=marks))) == TESTS


def test_a_life_that_is_censored_on_the_left_is_refused():
    assert "neither" in complaint("stress,cycles,event\n400,900,Left\n400,41300,Failure\n300,5000000,Right")


def test_a_state_of_the_material_is_no_status():
    assert rows(read(text("Stress,Cycles,Zustand", "{s},{n},vergütet", FAILURES))) == FAILURES


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Stress level,Max stress,Cycles", "{i},{s},{n}"),
        ("Laststufe,Oberlast,Lastwechsel", "{i},{s},{n}"),
        ("Stress amplitude no,Load,Cycles", "{i},{s},{n}"),
        ("Level,MPa,Cycles", "{i},{s},{n}"),
        ("Level,Jännitys,Cycles", "{i},{s},{n}"),
        ("Stress ID,Sa,Cycles", "{i}0,{s},{n}"),
        ("Stress horizon,Max stress,Cycles", "{i}5,{s},{n}"),
        ("Load,Base load,Cycles", "{s},{low},{n}"),
        ("No,Sa,N\n1,2,3", "{i},{s},{n}"),
        ("No,Sa,N\n,,5000000", "{i},{s},{n}"),
        ("Load,Lower load,Cycles", "{s},{low},{n}"),
        ("Low stress,High stress,Cycles", "{low},{s},{n}"),
        ("Charge inférieure,Charge supérieure,Cycles", "{low},{s},{n}"),
        ("Fmin,Fmax,N", "{low},{s},{n}"),
        ("maxstress,cyclestofailure", "{s},{n}"),
        ("SIGMAA,NCYCLES", "{s},{n}"),
        ("stressamp,Nfail", "{s},{n}"),
        ("LoadMPa,numcycles", "{s},{n}"),
        ("Sforzo,Cicli", "{s},{n}"),
        ("Jännitys,Syklit", "{s},{n}"),
        ("Jännitys,Syklit\n[MPa],[-]", "{s},{n}"),
        ("Stress,Cycles\nMPa,10000000", "{s},{n}"),
        ("Stress,Cycles,Limit:,10000000", "{s},{n}"),
        ("Material:,Steel 2\nStress,Cycles", "{s},{n}"),
    ],
)
def test_the_load_and_the_cycles_are_found(header, line):
    assert rows(read(text(header, line, FAILURES))) == FAILURES


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_number_among_the_units_is_named(save):
    reading = read(save([["Nr.", "Spannung", "Zyklen", "R"], [None, "N/mm²", "[-]", 0.1], [1, 420, 38000]]))
    assert rows(reading) == TESTS[:1]
    assert "“0.1”" in doubts(reading)


def test_columns_found_by_their_values_are_a_doubt():
    assert "by its values" in doubts(read(text("Jännitys,Syklit", "{s},{n}", FAILURES)))


@pytest.mark.parametrize(
    ("header", "line", "cause"),
    [("Level,Cycles", "{i},{n}", "number the levels"), ("Stress,Hours", "{s},{n}", "cycles were not found")],
)
def test_a_look_alike_is_refused(header, line, cause):
    assert cause in complaint(text(header, line, FAILURES))


def test_loads_of_1_2_and_3_are_loads():
    assert [load for load, _, _ in rows(read("Force,Cycles\n3,1000\n2,9000\n1,80000"))] == [3, 2, 1]


@pytest.mark.parametrize(
    ("header", "measure"),
    [
        ("Double amplitude (MPa)", "range"),
        ("Stress, peak-to-peak", "range"),
        ("Load (pk-pk)", "range"),
        ("Peak to valley force", "range"),
        ("Doppelamplitude", "range"),
        ("Contrainte crête à crête", "range"),
        ("2σa", "range"),
        ("2Sa (MPa)", "range"),
        ("Δσ/2", "amplitude"),
        ("Stress half-range", "amplitude"),
        ("Total strain amplitude", "amplitude"),
        ("Peak stress", "maximum"),
    ],
)
def test_measures(header, measure):
    reading = read(f"{header};Cycles\n420;38000")
    assert rows(reading) == TESTS[:1]
    assert reading.load.measure == measure


@pytest.mark.parametrize(
    ("content", "sources"),
    [
        ((FAULTS / "conflict-names-no-column.csv").read_text(), ("column “review status”", "column “failed”")),
        ("stress,life,result\n280,>5e6,broken", ("the sign in column “life”", "column “result”")),
    ],
)
def test_a_conflict_names_both_marks(content, sources):
    assert all(source in complaint(content) for source in sources)


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
def test_an_encoding_is_chosen_by_whether_the_numbers_parse(encoding):
    assert rows(read("Stress;Cycles\n420;38\xa0000\n420\xa0MPa;52\xa0000".encode(encoding))) == TESTS[:2]


def test_a_nul_byte_is_named_with_its_row():
    assert complaint(b"stress,cycles\n420,38000\n420,52\x0000\n").startswith("row 3: It holds a NUL byte")


@pytest.mark.parametrize("flags", [["load=b", "cycles=C (x)"], ["stress=2", "cycles_1=3"], ["LOAD=B", "cycles=c"]])
def test_the_flag_says_which_column_is_which(flags, tmp_path, capsys):
    path = tmp_path / "odd.csv"
    path.write_text("a,b,C (x)\n7,420,38000\n")
    assert main(["read", str(path)]) == 2
    assert "--column" in capsys.readouterr().err
    assert main(["read", str(path), *(f"--column={flag}" for flag in flags)]) == 0
    assert capsys.readouterr().out.endswith("\n420,38000,,,0\n")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (((Role.STRESS_1, "nope"),), "no column “nope”. Choose from: 1 “a”"),
        (((Role.STRESS_1, "a"),), "Several columns"),
        (((Role.STRESS_1, "b"), (Role.CYCLES_1, "3")), "two roles"),
    ],
)
def test_a_flag_that_fits_no_single_column_is_refused(columns, cause):
    assert cause in complaint("a,a,b\n7,420,38000", columns=columns)


@pytest.mark.parametrize(
    ("cells", "place"),
    [(["x", "failed"], "row 2, column “N”"), ([900, "grip slip"], "row 2, column “Status”")],
)
def test_an_error_keeps_its_place_apart(cells, place, tmp_path):
    path = tmp_path / "bad.xlsx"
    path.write_bytes(xlsx([["S", "N", "Status"], [400, *cells], [300, 9000, "failed"]]))
    with pytest.raises(InputError) as raised:
        open_study(path)
    assert raised.value.place == f"{path}: Sheet “Sheet”: {place}"
