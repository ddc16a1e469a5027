"""The many ways in which laboratories write a table all give the same specimens."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import THREE_SPECIMENS, read, rows
from support import DATA, real_data

from pdldr_core import Load, Specimen
from pdldr_core.cli import main

specimens = st.lists(
    st.tuples(st.integers(100, 9999).map(lambda tenths: tenths / 10), st.integers(1, 10**9), st.booleans()),
    min_size=1,
    max_size=12,
)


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
        "stress,cycles\n\uff13\uff13\uff11\uff0e\uff15,118400\n280,1284500\n280,\uff1e5000000",
        "stress,nfailure,status\n331.5,118400,noncensored\n280,1284500,notcensored\n280,5000000,nofailure",
        "Stress,Mcycles\n331.5,0.1184\n280,1.2845\n280,>5",
        "331.5,280\n118400,1284500\n,>5e6",
        "331.5,118400\n280,1284500\n280,>5000000",
    ],
)
def test_kinds_of_table(text):
    assert rows(read(text)) == THREE_SPECIMENS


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
