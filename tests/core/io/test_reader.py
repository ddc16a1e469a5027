import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, real_data, singles

from pdldr_core import InputError, Load, Specimen, Study, open_study
from pdldr_core.cli import main
from pdldr_core.common import limits
from pdldr_core.fitting.grouping import propose_groups
from pdldr_core.fitting.hidden_runouts import hidden_runout_warnings
from pdldr_core.fitting.observations import tabulate
from pdldr_core.io.reader import interpret, load_sheets, read_table
from pdldr_core.io.reader.model import ReadOptions, Role

THREE = [(331.5, 118400, False), (280, 1284500, False), (280, 5000000, True)]


def read(content, **options):
    options = ReadOptions(**options)
    return interpret(load_sheets(content.encode() if isinstance(content, str) else content, options), options)


def rows(reading):
    assert (reading.refusal, reading.notes.bad_cells) == (None, [])
    return [(test.stress_1, test.cycles_1, test.runout) for test in reading.specimens]


def complaint(content, **options):
    try:
        reading = read(content, **options)
    except InputError as error:
        return str(error)
    return reading.refusal or reading.notes.bad_cells[0]


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("path", sorted((DATA / "imports").iterdir()), ids=lambda path: path.name)
def test_every_sample_reads_as_its_expected_table(path, capsys):
    assert main(["read", str(path)]) == 0
    assert capsys.readouterr().out == path.with_name(f"{path.name.split('.')[0]}.expected.csv").read_text()


@pytest.mark.parametrize("name", ["ti-6al-4v", "glass-epoxy-reversed", "laminate-panel"])
def test_the_plain_table_reads_unchanged_and_without_doubts(name, capsys):
    assert main(["read", str(real_data(name))]) == 0
    printed = capsys.readouterr()
    assert printed.out == real_data(name).read_text()
    assert "Warning" not in printed.err


@pytest.mark.parametrize(
    "text",
    [
        "Éprouvette;Contrainte (MPa);Nombre de cycles;Résultat\n1;331,5;118 400;rompue\n2;280;1 284 500;rompue\n"
        "3;280;5 000 000;non rompue",
        "Probeta;Tensión;Ciclos a rotura;Estado\nA;331,5;118.400;rota\nB;280;1.284.500;rota\nC;280;5.000.000;no rota",
        "CP;Tensão (MPa);Vida;Falhou\n1;331,5;118400;sim\n2;280;1284500;sim\n3;280;5000000;não",
        "Nr.;Spannungsamplitude;Lastwechsel;Durchläufer\n1;331,5;118400;\n2;280;1284500;\n3;280;5000000;x",
        "N°;Sa;N\n1;331,5;118400\n2;280;1284500\n3;280;5000000 (DL)",
        "Stress,Life\nMPa,kcycles\n331.5,118.4\n280,1284.5\n280,>5000",
        "S [MPa]\tN (×10³)\n331.5\t118.4\n280\t1284.5\n280\t5000+",
        "Stress (MPa),Life (10^6 cycles),Broken\n331.5,0.1184,TRUE\n280,1.2845,TRUE\n280,5,FALSE",
        "# rig 2\n# stress cycles runout\n331.5 118400 0\n280 1284500 0\n280 5e6 1\n",
        "Stress amplitude   Cycles to failure\n331.5   118400\n280     1284500\n280     >5e6",
        "sep=;\nStress;Cycles\n331.5 MPa;118400\n280 MPa;1284500\n;\nStress;Cycles\n280 MPa;5000000 "
        "run-out\nMean;2134300",
        "Lab:,North\nMax load:,10 kN\n\nMean stress,Stress amplitude,Cycles,Remarks\n0,331.5,118400,\n"
        "0,280,1284500,surface crack\n0,280,5000000,no failure",
        "stress,cycles,status (0 = run-out)\n331.5,118400,1\n280,1284500,1\n280,5000000,0",
        "stress,cycles,F/S\n331.5,118400,failed\n280,1284500,failed\n280,5000000,suspended",
        "stress,cycles,state\n331.5,118400,F\n280,1284500,F\n280,5000000,S",
        "stress,cycles,status\n331.5,118400,2\n280,1284500,2\n280,5000000,1",
        "Specimen,S = 331.5 MPa,S = 280 MPa\n1,118400,1284500\n2,,>5000000",
        '331.5 MPa,280 MPa\n-,-\n"118,400","1,284,500"\n,">5,000,000"',
        'Life,Stress\n"118,400",331.5\n"1,284,500",280\n">5,000,000",280',
        "Nr.;Spannung [MPa];LW\n1;331,5;118400\n2;280;1284500\n3;280;>5000000",
        "Nr;Sa;Lastspiele [Mill.];Befund\n1;331,5;0,1184;Bruch\n2;280;1,2845;Bruch\n3;280;5;o. Bruch",
        "Tensão;Ciclos (x100);Resultado\n331,5;1184;falhou\n280;12845;falhou\n280;50000;não houve falha",
        "Stress,Cycles to failure (run-out at 10^7)\n331.5,118400\n280,1284500\n280,5000000*\n* run-out",
        "Stress,Cycles to failure,Run-out cycles\n331.5,118400,\n280,1284500,\n280,,5000000",
        "Stress,Cycles (M),Result\n331.5,0.1184,Fail\n280,1.2845,Fail\n280,5,Pass",
        "Stress,Cycles,Note\n331.5,118400,\n280,1284500,\n280,5000000,no failure after 5e6 cycles",
        "Stress (MPa),N1,N2,N3\n331.5,118400,,\n280,1284500,>5e6,",
        "Stress (MPa),Specimen 1,Specimen 2\n331.5,118400,\n280,1284500,>5e6",
        "331.5,280\n118400,1284500\n,>5e6",
        "331.5,118400\n280,1284500\n280,>5000000",
    ],
)
def test_kinds_of_table(text):
    assert rows(read(text)) == THREE


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stress,cycles\n331.5,118,400\n280,1284500", "row 2: It has more cells"),
        ("stress,cycles,note\n331.5,118,400\n280,900,100", "row 2: “118,400” may be one number"),
        ("stress,cycles\n331.5,118.400\n280,284.500", "“118.400” is ambiguous"),
        ("force;cycles\n1.250;118400\n1.100;284500", "“1.250” is ambiguous"),
        ("stress;cycles\n331,5;118400\n280.5;284500", "different decimal marks"),
        ("stress,cycles,stress,cycles\n331,1000,280,9000\n332,1100,281,9100", "could be the load"),
        ("a,b,c\n1,2,3\n4,5,6", "not found"),
        ("stress,cycles,status\n331,1000,failed\n280,9000,grip slip", "row 3, column “status”: “grip slip”"),
        ("stress,cycles,censor\n331,10,0\n331,20,1\n280,90,0\n280,80,1", "cannot be told"),
        ("stress,cycles,runout\n280,>5e6,0", "row 2: It is marked both"),
        ("stress,cycles\n331 MPa,1000\n40 ksi,9000", "different units"),
        ("stress,life (h)\n331,10\n280,90", "not cycles"),
        ("stress,cycles\n331,1000\n280,-9000", "row 3, column “cycles”: Cycles must be above 0"),
        ("stress,cycles\n331,1000\n280,9O00", "row 3, column “cycles”: “9O00”"),
        ("stress,cycles\n331,1000\n,2000\n280,9000", "row 3, column “stress”: Enter the load"),
        ("stress,cycles\n331,1000\nRun-outs\n280,5000000", "row 3: It seems to head the run-outs"),
        ("stress,cycles\n331,1000\ncycles,stress\n9000,280", "row 3: A second table"),
        ('stress,cycles,note\n331,1000,"oops\n280,9000,\n270,9900,', "row 2.*never closed"),
        ("stress_1,cycles_1,stress_2\n331,1000,280", "both the second load and its cycles"),
        ("stress,N,foo\n331,1,1000\n300,2,5000\n280,3,9000", "counts 1, 2, 3"),
        ("stress,cycles (x105)\n331,1.2\n280,9", "lost a superscript"),
        ("stress,life (days)\n331,10\n280,90", "not cycles"),
        ("stress,cycles,status\n331,1000,failed\n280,9000,no sign of any failure", "neither a failure nor a run-out"),
        ("", "empty"),
        (b"\x89PNG\x00\x01\x02" * 9, "neither text nor a workbook"),
        (b"PK\x03\x04 cut short", "workbook cannot be read"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_cause(text, cause):
    assert re.search(cause, complaint(text))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("stress,cycles,censor\n331,1000,1\n280,9000,1", "taken to mean a failure"),
        ("stress,cycles,R\n331,1000,-1\n280,9000,0.1", "differ in column “R”"),
        ("stress,cycles,q\n331,1000,0\n280,9000,1", "may mark run-outs"),
        ("stress,cycles,note\n331,1000,stopped for a week\n280,9000,", "may mean a run-out: row 2"),
        ("max stress,stress amplitude,cycles\n600,300,1000\n500,250,9000", "came from column “stress amplitude”"),
        ("stress;cycles\n331;118.400\n280;284.500", "group thousands"),
        ("stress,cycles\n331,1000\n,1100\n,1200\n280,9000\n,9100", "took the load above"),
        ("stress,cycles,note\n331,1000,no failure in grips\n280,9000,", "may mean a run-out: row 2"),
        ("stress,cycles,valid\n331,1000,yes\n280,9000,no", "Excluded.*row 3"),
        ("stress,cycles,note\n331,1000,test invalid (grips)\n280,9000,", "may call them invalid: row 2"),
        ("All lives in thousands of cycles\nstress,cycles\n331,120\n280,900", "title may state a unit"),
        ("stress,cycles (lakh)\n331,120\n280,900", "“lakh”.*not understood"),
        ("stress,cycles\n331,118.4\n280,900", "not whole"),
        ("strain (%),cycles\n0.006,1000\n0.004,9000", "tiny for percentages"),
        ("stress,log N\n331,3\n280,4", "logarithms to base 10"),
        ("stress,cycles,status\n331,1000,failed\n280,9000,invalid", "Excluded.*row 3"),
    ],
)
def test_an_assumption_that_could_matter_is_kept_as_a_doubt(text, doubt):
    reading = read(text)
    assert rows(reading)
    assert re.search(doubt, " ".join(reading.notes.doubts))


def test_a_censor_flag_shows_its_counts_and_can_be_flipped():
    content = (DATA / "imports" / "single.censor-1-failed.csv").read_bytes()
    assert "“0” was taken as a run-out (2 rows) and “1” as a failure (9 rows)" in read(content).notes.doubts[0]
    assert sum(test.runout for test in read(content, runout_flag="1").specimens) == 9


def test_options_settle_what_is_ambiguous():
    assert rows(read("force;cycles\n1.250;118400", decimal=",")) == [(1250, 118400, False)]
    roles = {("", 2): Role.STRESS_1, ("", 0): Role.CYCLES_1}
    assert rows(read("a,b,c\n1,2,3", roles=roles, cycles_factor=1000)) == [(3, 1000, False)]


def test_names_notes_and_the_load_are_kept():
    reading = read("ID;Oberspannung [N/mm²];Zyklen;Bemerkung\n007;331;1000;Riß an Pore".encode("cp1252"))
    assert reading.specimens == (Specimen(331, 1000, name="007", note="Riß an Pore"),)
    assert reading.load == Load(name="Stress", unit="MPa", measure="maximum")
    assert read("strain range (%),Nf\n0.6,1000").load == Load(name="Strain", unit="%", measure="range")


@pytest.mark.parametrize(
    "text",
    [
        "σ1 (MPa),n1,σ2 (MPa),n2,N1,N2\n331,40300,280,655800,1e5,2e6",
        "First stress,Applied cycles,Second stress,Remaining cycles\n331,40300,280,655800",
        "Stress 1,Cycles 1,Stress 2,Total cycles\n331,40300,280,696100",
        "S1;n1 (10^3);S2;n2 (10^3)\n331;40,3;280;655,8",
    ],
)
def test_two_level_headers(text):
    assert read(text).specimens == (Specimen(331, 40300, 280, 655800),)


TABLE = [["Stress", "Cycles", "Run-out"], *map(list, THREE)]


def test_xls_and_ods(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S-N")
    for row, cells in enumerate(TABLE):
        for column, cell in enumerate(cells):
            sheet.write(row + 2, column + 1, cell)
    book.save(tmp_path / "old.xls")
    pd.DataFrame(TABLE[1:], columns=TABLE[0]).to_excel(tmp_path / "open.ods", engine="odf", index=False)
    assert rows(read((tmp_path / "old.xls").read_bytes())) == rows(read((tmp_path / "open.ods").read_bytes())) == THREE


def test_a_bad_cell_is_named_by_its_row_in_the_spreadsheet():
    table = [[], [], [None, "Stress", "Cycles"], [None, 331, 1000], [None, 280, "?"], [None, 270, 9000]]
    assert complaint(workbook(Tests=table)).startswith("Sheet “Tests”: row 5, column “Cycles”")


def test_a_sign_that_is_only_a_cell_format_is_pointed_out():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for cells in (["Stress", "Cycles"], [280, 2345000]):
        book.active.append(cells)
    book.active["B2"].number_format = '">"0'
    book.save(stream)
    assert "cell format" in read(stream.getvalue()).notes.doubts[0]


def test_sheets():
    content = workbook(A=TABLE, B=[["x", "y"], [1, 2], [3, 4]], **{"250 MPa": [["Cycles"], [7e6], [8e6]]})
    assert rows(read(content)) == [*THREE, (250, 7e6, False), (250, 8e6, False)]
    assert "Sheet “B” holds numbers but was not read" in read(content).notes.doubts[0]
    assert rows(read(content, sheets=("A",))) == THREE
    assert "Choose from: A, B" in complaint(content, sheets=("C",))
    units = workbook(A=[["S (MPa)", "N"], [331, 1000]], B=[["S (ksi)", "N"], [40, 9000]])
    assert "different units" in complaint(units)


specimens = st.lists(
    st.tuples(st.integers(100, 9999).map(lambda tenths: tenths / 10), st.integers(1, 10**9), st.booleans()),
    min_size=1,
    max_size=12,
)


@given(
    specimens,
    st.sampled_from(
        [(",", ".", ""), (",", ".", ","), (";", ",", "."), (";", ",", " "), ("\t", ".", ","), ("\t", ",", "")]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.permutations(range(3)),
    st.sampled_from([("0", "1"), ("no", "yes"), ("Bruch", "Durchläufer"), ("", "x")]),
    st.sampled_from([[], ["Série 12", ""]]),
)
def test_a_table_reads_the_same_however_it_is_saved(table, marks, encoding, newline, order, flags, title):
    separator, point, group = marks
    local = str.maketrans({".": point, ",": group})
    cells = [["Stress (MPa)", "Cycles", "Run-out"]]
    cells += [[f"{load:.1f}".translate(local), f"{life:,}".translate(local), flags[out]] for load, life, out in table]
    lines = [separator.join(f'"{row[i]}"' if separator in row[i] else row[i] for i in order) for row in cells]
    assert rows(read(newline.join(title + lines).encode(encoding))) == table


@given(st.binary(max_size=60) | st.text('stress,cycles;\t\n"0159.>-MPa #', max_size=80).map(str.encode))
def test_any_bytes_give_a_table_or_a_message(tail):
    for content in (tail, b"stress,cycles,status\n" + tail):
        try:
            reading = read(content)
        except InputError as error:
            assert str(error)
        else:
            assert reading.refusal or reading.specimens


def test_limits_refuse_before_the_work(tmp_path):
    assert "more than 500,000 rows" in complaint("stress,cycles\n" + "1,2\n" * (3 * limits.MAX_ROWS))
    assert "columns" in complaint("1," * 5000 + "1")
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD400000"] = 1
    book.save(stream)
    assert "cells" in complaint(stream.getvalue())
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        cell = '<table:table-cell office:value-type="float"/>'
        archive.writestr("content.xml", f'<table:table-row table:number-rows-repeated="9000000">{cell}')
    assert "rows" in complaint(stream.getvalue())
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match=r"huge\.csv.*100 MB"):
        read_table(tmp_path / "huge.csv", ReadOptions())


def test_doubts_stay_with_the_study():
    assert "longest lives" in open_study(DATA / "imports" / "single.censor-1-runout.csv").import_notes[0]


@pytest.mark.parametrize(
    ("lives", "warned"),
    [([3e6, 5e6, 5000200], True), ([3e6, 5e6], False), ([3e6, 5e6, 5000200, 7e6, 9e6], False), ([51e5, 52e5], False)],
)
def test_unmarked_run_outs_get_a_warning(lives, warned):
    assert bool(hidden_runout_warnings(tabulate(Study(specimens=singles({280: lives}))).usable)) == warned


def test_near_equal_loads_are_proposed_as_levels():
    table = singles({330.8: [1], 331.4: [2], 331.0: [3], 309: [4, 5], 279.6: [6], 280.3: [7]})
    groups = tuple(group for group, _ in propose_groups(tabulate(Study(specimens=table)).usable))
    assert [(group.stress, group.low, group.high) for group in groups] == [(331, 330.8, 331.4), (280, 279.6, 280.3)]
    assert tabulate(Study(specimens=table, level_groups=groups)).usable.levels == [331, 309, 280]


@pytest.mark.parametrize(
    ("text", "roles", "cause"),
    [
        ("stress,cycles\n331,118,400", {0: Role.STRESS_1, 1: Role.CYCLES_1, 2: Role.IGNORED}, "more cells"),
        ("stress,cycles\n331,118,400,failed", {3: Role.STATUS}, "more cells"),
        ("stress,cycles,note,x\n331,118,400,a", {3: Role.NAME}, "may be one number"),
        ("stress,N,foo\n331,1,1000\n300,2,5000\n280,3,9000", {2: Role.NOTE}, "counts 1, 2, 3"),
    ],
)
def test_a_choice_waives_no_guard_on_another_column(text, roles, cause):
    assert cause in complaint(text, roles={("", column): role for column, role in roles.items()})


def test_a_choice_settles_its_own_column_and_moves_no_other():
    assert rows(read("stress,cycles\n331,1180,400", roles={("", 2): Role.NAME})) == [(331, 1180, False)]
    rivals = "max stress,stress amplitude,cycles,x\n600,300,1000,aa\n500,250,9000,bb"
    assert "came from" in read(rivals, roles={("", 3): Role.NAME}).notes.doubts[0]
    settled = read(rivals, roles={("", 0): Role.STRESS_1})
    assert (rows(settled)[0], settled.notes.doubts) == ((600, 1000, False), [])
    assert "not found" in complaint(rivals, roles={("", 1): Role.IGNORED})
    bare = read("331,1000,aa\n331,1100,bb\n280,9000,cc", roles={("", 2): Role.NAME})
    assert (rows(bare)[0], "by their sizes" in bare.notes.doubts[0]) == ((331, 1000, False), True)


@pytest.mark.parametrize("flag", ["0", "1"])
@pytest.mark.parametrize(("header", "suggests"), [("runout", "1"), ("censor (1=runout)", "1"), ("failed", "0")])
def test_a_stated_flag_outweighs_the_header_with_a_note(header, suggests, flag):
    reading = read(f"stress,cycles,{header}\n331,1000,1\n280,9000,1\n280,5000000,0", runout_flag=flag)
    assert [test.runout for test in reading.specimens] == [value == flag for value in "110"]
    assert any("suggests the opposite" in doubt for doubt in reading.notes.doubts) == (flag != suggests)


@pytest.mark.parametrize(
    ("header", "cells", "flag", "runouts", "doubt"),
    [
        ("failed", ["x", ""], "x", [True, False], "suggests the opposite"),
        ("failed", ["0", "0"], "1", [False, False], "suggests the opposite"),
        ("runout", ["0", "0"], "1", [False, False], ""),
        ("status", ["failed", "halted by rig"], "halted by rig", [False, True], "as you stated"),
        ("status", ["failed", "run-out"], "1", [False, True], "was not used"),
        ("runout,failed", ["0,1", "1,0"], "1", [False, True], ""),
        ("runout,censor", ["0,1", "1,0"], "0", [False, True], "as you stated"),
    ],
)
def test_a_stated_flag_goes_to_the_column_it_is_about(header, cells, flag, runouts, doubt):
    reading = read(f"stress,cycles,{header}\n331,1000,{cells[0]}\n280,9000,{cells[1]}", runout_flag=flag)
    assert [runout for _, _, runout in rows(reading)] == runouts
    assert [doubt in text for text in reading.notes.doubts] == [True] * bool(doubt)


def test_a_stated_flag_that_no_row_has_is_refused():
    assert "Use one of: 0, 1" in complaint("stress,cycles,runout\n331,1000,0\n280,9000,1", runout_flag="2")


def test_columns_and_sheets_share_what_they_state_about_the_load_or_are_refused():
    two_level = "Stress amplitude 1,Cycles 1,Stress range 2,Cycles 2\n331,40300,560,655800"
    assert "different measures (amplitude, range)" in complaint(two_level)
    content = workbook(A=[["Stress (MPa)", "N"], [331, 1000]], B=[["Stress range", "N"], [280, 9000]])
    assert read(content).load == Load(unit="MPa", measure="range")
