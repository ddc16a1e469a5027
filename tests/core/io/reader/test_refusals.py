"""What cannot be read for certain is refused, with its cause."""

import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import complaint, read

from pdldr_core import InputError
from pdldr_core.common import limits
from pdldr_core.io.reader import read_table
from pdldr_core.io.reader.model import ReadOptions


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stress,cycles\n331.5,118,400\n280,1284500", "row 2: It has more cells"),
        ("stress,cycles,note\n331.5,118,400\n280,900,100", "row 2: “118,400” may be one number"),
        ("stress,cycles\n331.5,118.400\n280,284.500", "“118.400” is ambiguous"),
        ("force;cycles\n1.250;118400\n1.100;284500", "“1.250” is ambiguous"),
        ("stress;cycles\n331,5;118400\n280.5;284500", "different decimal marks"),
        ("stress,cycles,stress,cycles\n331,1000,280,9000\n332,1100,281,9100", "could be the load"),
        ("stress,cycles,next stress,next cycles\n331,1000,280,9000\n332,1100,281,9100", "could be the cycles"),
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
        ("331 MPa,300 MPa\n1000,2000\n280 MPa\n9000", "row 3: A second table"),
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
