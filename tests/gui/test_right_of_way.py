from types import SimpleNamespace

import pytest

from pdldr_gui import right_of_way


@pytest.mark.parametrize(
    ("late", "back_after", "waits"), [(0.004, 1, 0), (0.03, 0.05, 0.05), (0.03, 9, 0.17), (5, 9, 0)]
)
def test_a_worker_waits_while_the_window_draws_but_not_for_good(qapp, monkeypatch, late, back_after, waits):
    clock = SimpleNamespace(now=-late, perf_counter=lambda: clock.now)
    monkeypatch.setattr(right_of_way, "time", clock)
    gate = right_of_way.RightOfWay(None)
    gate.watch(True)

    def sleep(seconds):
        clock.now += seconds
        if clock.now >= back_after:
            gate.watch(False)
            gate.watch(True)

    clock.now, clock.sleep = 0, sleep
    gate.give_way()
    gate.watch(False)
    assert clock.now == pytest.approx(waits, abs=0.006)
