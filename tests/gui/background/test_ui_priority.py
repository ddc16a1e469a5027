from threading import Event
from types import SimpleNamespace

import pytest

from pdldr_gui.background import ui_priority


def gate_and_clock(monkeypatch, late, back_after):
    """On a clock of its own: the last beat was `late` ago, and the beats resume at `back_after`."""
    clock = SimpleNamespace(now=-late, perf_counter=lambda: clock.now)
    monkeypatch.setattr(ui_priority, "time", clock)
    gate = ui_priority.UiPriorityGate(None)
    gate.watch(True)

    def sleep(seconds):
        clock.now += seconds
        if clock.now >= back_after:
            gate.watch(False)
            gate.watch(True)

    clock.now, clock.sleep = 0, sleep
    return gate, clock


@pytest.mark.parametrize(
    ("late", "back_after", "waits"), [(0.004, 1, 0), (0.03, 0.05, 0.05), (0.03, 9, 0.17), (5, 9, 0)]
)
def test_a_worker_waits_while_the_window_draws_but_not_for_good(qapp, monkeypatch, late, back_after, waits):
    gate, clock = gate_and_clock(monkeypatch, late, back_after)
    gate.give_way()
    gate.watch(False)
    assert clock.now == pytest.approx(waits, abs=0.006)


@pytest.mark.parametrize(("drawing", "waits"), [(0, 0.025), (0.1, 0.12), (9, 0.4)])
def test_a_job_that_cannot_give_way_starts_once_the_window_rests(qapp, monkeypatch, drawing, waits):
    gate, clock = gate_and_clock(monkeypatch, 0, drawing)
    gate.await_rest(Event())
    gate.watch(False)
    assert clock.now == pytest.approx(waits, abs=0.006)
