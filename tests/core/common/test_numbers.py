"""Reading numbers as people write them, and writing them so that they read back."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pdldr_core import InputError
from pdldr_core.common.formatting import count, exact, percent, rounded, unambiguous
from pdldr_core.common.number_parser import parse_cycles, parse_number, parse_whole


@pytest.mark.parametrize(
    "text",
    [
        "1.2e5",
        "1,2·10^5",
        "1.2 × 10⁵",
        "1,2E+05",
        "120,000",
        "120 000",
        "120\u202f000",
        "120'000",
        "120k",
        "0.12M",
        "120.000,0",
        " 120000 ",
    ],
)
def test_ways_to_write_a_count(text):
    assert parse_cycles(text) == (120_000, False)


@pytest.mark.parametrize(("text", "value"), [("0.250", 0.25), ("0,250", 0.25), ("331,5", 331.5), ("−.5", -0.5)])
def test_decimals(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", [">1e7", "> 10,000,000", "≥10M", "1e7+"])
def test_a_sign_marks_a_run_out(text):
    assert parse_cycles(text) == (1e7, True)


@pytest.mark.parametrize(
    "text", ["", ".", "nan", "inf", "1e999", "12 34", "1,23,456", "1_000", "1.2.3", "5m", "10⁷", "1.2x105", "<5"]
)
def test_non_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_cycles(text)


def test_an_ambiguous_count_is_refused_until_the_mark_is_known():
    with pytest.raises(InputError, match=r"118400 or 118\.4000"):
        parse_cycles("118.400")
    assert parse_cycles("118.400", ",")[0] == 118_400
    assert parse_cycles("118.400", ".")[0] == 118.4


def test_whole_numbers_keep_every_digit():
    assert parse_whole(str(2**63 - 1)) == 2**63 - 1
    assert parse_whole("1e6") == 10**6
    with pytest.raises(InputError, match="whole"):
        parse_whole("1.5")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_exact_text_reads_back(value):
    assert parse_number(exact(value)) == value


@given(st.floats(0, 1e15) | st.integers(0, 10**6).map(lambda thousandths: thousandths / 1000))
def test_a_shown_count_reads_back(value):
    assert parse_cycles(count(value)) == (value, False)


@given(st.integers(0, 10**12), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]))
def test_any_locale_reads_the_same(hundredths, marks):
    grouping, decimal = marks
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans({",": grouping, ".": decimal}))
    assert parse_number(text) == hundredths / 100
    assert parse_number(text, decimal) == hundredths / 100


@given(st.text("0123456789.,eEk+-> x", max_size=12))
def test_any_text_is_a_finite_number_or_an_input_error(text):
    try:
        value, _ = parse_cycles(text)
    except InputError as error:
        assert "“" in str(error)
    else:
        assert abs(value) < float("inf")


@pytest.mark.parametrize(
    ("value", "text"),
    [(19_172, "19,200"), (0.34298, "0.343"), (999.6, "1,000"), (-0.03, "-0.0300"), (0, "0"), (None, "–")],
)
def test_three_significant_figures(value, text):
    assert rounded(value) == text


@pytest.mark.parametrize(
    ("share", "text"), [(0.01152, "1.2%"), (1e-6, "<0.01%"), (0.999999, ">99.99%"), (0, "0%"), (1, "100%")]
)
def test_a_percentage_is_0_or_100_only_if_it_is_so(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("value", "text"), [(1.234, "1.2340"), (-1.234e-9, "-1.2340e-09"), (1.2345, "1.2345"), (1.5, "1.5"), (123, "123")]
)
def test_three_decimals_never_look_like_a_thousands_group(value, text):
    assert unambiguous(value) == text
