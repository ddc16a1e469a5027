"""Faults of a signal are named, and sound signals raise nothing."""

import numpy as np
import pytest
from recordings import road

from pdldr_core.loading.signal import Signal
from pdldr_core.loading.signal_checks import signal_findings

ROAD = road(20_000)
TIME = np.arange(20_000)
NOISE = np.random.default_rng(4).normal(size=20_000)


def with_values(where, value):
    values = ROAD.copy()
    values[where] = value
    return values


@pytest.mark.parametrize(
    ("values", "kind", "severity", "words"),
    [
        (with_values(700, 15), "history-spikes", "grave", "1 spike, at point 701"),
        (with_values(slice(700, 702), -15), "history-spikes", "grave", "1 spike, at point 701"),
        (with_values(slice(100, None, 50), -9999), "history-spikes", "grave", "398 spikes"),
        (with_values(-1, 50), "history-spikes", "grave", "sudden jump"),
        (np.sin(TIME / 300) + 0.5 * (TIME == 942), "history-spikes", "caution", "point 943"),
        (np.minimum(ROAD, 2.5), "history-clipped", "grave", "highest value, 2.5"),
        (np.maximum(NOISE, -2), "history-clipped", "grave", "lowest value, -2"),
        (with_values(slice(8000, 12_000), 0), "history-flat-stretch", "caution", "20%"),
        (with_values(5, np.nan), "history-missing", "caution", "point 6"),
        (with_values(slice(500), np.nan), "history-missing", "grave", "500 values"),
    ],
)
def test_a_fault_is_named(values, kind, severity, words):
    (finding,) = signal_findings(Signal(values))
    assert finding.kind == kind
    assert finding.severity == severity
    assert words in finding.text


@pytest.mark.parametrize(
    "values",
    [
        ROAD,
        NOISE,
        (20 * np.sin(TIME / 200)).round(),
        np.sign(np.sin(TIME / 50)) + 0.01 * NOISE,
        np.maximum(ROAD, 0),
        0.01 * NOISE + np.where(abs(TIME - 9000) < 50, ROAD * np.cos((TIME - 9000) / 32) ** 2, 0),
    ],
    ids=["smooth", "white", "coarse sine", "square wave", "rests at zero", "one burst"],
)
def test_a_sound_signal_raises_nothing(values):
    assert signal_findings(Signal(values)) == []


def test_rounded_times_are_no_gaps():
    signal = Signal(ROAD, times=(TIME / 800).round(3))
    assert signal.gaps().size == 0
    assert signal.duration() == pytest.approx(25, rel=1e-4)


def test_a_gap_adds_nothing_to_the_duration():
    assert Signal(ROAD, times=TIME / 100 + 3600 * (TIME > 50)).duration() == 200
