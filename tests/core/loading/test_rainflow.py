"""Rainflow counting against the standard's example, reference counts, and the `rainflow` package."""

import json
from collections import Counter
from threading import Event

import numpy as np
import pytest
import rainflow as oracle
from hypothesis import given, settings
from hypothesis import strategies as st
from support import shared_file

from pdldr_core.common.errors import Cancelled, InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.loading import rainflow as module
from pdldr_core.loading.rainflow import rainflow

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
signals = st.lists(st.integers(-6, 6), min_size=3, max_size=80)
seeded = settings(max_examples=100)


def rows(cycles):
    merged = cycles.merged()
    return np.column_stack([merged.ranges, merged.means, merged.counts]).tolist()


def tally(cycles):
    return Counter({(size, mean): count for size, mean, count in rows(cycles)})


def by_oracle(signal):
    counts = Counter()
    for size, mean, count, _, _ in oracle.extract_cycles(list(signal)):
        if size:
            counts[size, mean] += count
    return counts


def test_the_example_of_the_standard():
    counts = Counter()
    for size, _, count in rows(rainflow(ASTM)):
        counts[size] += count
    assert counts == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


@pytest.mark.parametrize("mode", ["single", "repeated"])
def test_the_reference_cases(mode):
    for case in json.loads(shared_file("reference/rainflow.json").read_text()):
        signal = [value for value in case["signal"] if value is not None]
        assert rows(rainflow(signal, repeat=mode == "repeated")) == case[mode], case["case"]


@seeded
@given(signals)
def test_one_pass_agrees_with_the_oracle(signal):
    assert tally(rainflow(signal)) == by_oracle(signal)


@seeded
@given(signals)
def test_a_repeated_signal_counts_what_one_more_pass_adds(signal):
    assert tally(rainflow(signal, repeat=True)) == by_oracle(signal * 3) - by_oracle(signal * 2)


@seeded
@given(signals, st.integers(2, 20), st.booleans())
def test_neither_pieces_nor_array_passes_change_the_count(signal, piece, repeat):
    by_stack = rows(rainflow(signal, repeat))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_PIECE", piece)
        patch.setattr(module, "_FEW_POINTS", 3)
        assert rows(rainflow(signal, repeat)) == by_stack


def test_a_long_signal_with_many_ties_agrees_with_the_oracle():
    signal = np.random.default_rng(1).integers(-20, 20, 140_000).astype(np.int8) * np.int8(6)
    assert tally(rainflow(signal)) == by_oracle(signal.tolist())


def test_a_signal_that_dies_down_and_swells_needs_few_passes():
    signal = (np.abs(np.arange(-10_000, 10_000)) + 1) * (-1) ** np.arange(20_000)
    checks = []
    cycles = rainflow(signal, monitor=Monitor(give_way=lambda: checks.append(1)))
    assert len(checks) < 10
    assert tally(cycles) == by_oracle(signal.tolist())


def test_a_cycle_stands_where_its_later_turning_point_is():
    cycles = rainflow([0, 10, 4, 6, -10, 1, -1, 2, 2], repeat=True)
    assert dict(zip(cycles.means.tolist(), cycles.positions * 8, strict=True))[5] == 3
    assert cycles.positions[cycles.ranges.argmax()] == 4 / 8


def test_the_gate_drops_smaller_ranges_and_keeps_an_equal_one():
    assert rows(rainflow([0, 1, 0.4, 0.7, 0.1, 0.2, 0], gate=0.3)) == [[0.3, 0.55, 1], [1, 0.5, 1]]


@pytest.mark.parametrize(
    ("signal", "gate", "words"),
    [
        ([0, 1, np.nan, 2], 0, "point 3"),
        ([0, np.inf], 0, "point 2"),
        ([0, None, 1], 0, "point 2"),
        (np.ma.array([0, 9, 1], mask=[0, 1, 0]), 0, "point 2"),
        ([[0, 1], [2, 3]], 0, "one row"),
        (["a", "b"], 0, "one row"),
        (ASTM, -1, "gate"),
    ],
)
def test_bad_input_is_refused(signal, gate, words):
    with pytest.raises(InputError, match=words):
        rainflow(signal, gate=gate)


@pytest.mark.parametrize("signal", [[], [3], [3, 3]])
def test_a_signal_that_never_moves_has_no_cycles(signal):
    assert rows(rainflow(signal, repeat=True)) == []


def test_counting_can_be_cancelled():
    cancel = Event()
    cancel.set()
    with pytest.raises(Cancelled):
        rainflow(ASTM, monitor=Monitor(cancel=cancel))
