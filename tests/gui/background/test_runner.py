from threading import Event

import pytest

from pdldr_core import InputError
from pdldr_gui.background.runner import Runner


@pytest.fixture
def runner(qapp):
    runner = Runner()
    yield runner
    runner.shut_down()


def test_only_the_newest_job_delivers(runner, qtbot):
    delivered, started, release = [], Event(), Event()
    runner.start(lambda _: (started.set(), release.wait()), delivered.append)
    started.wait()
    runner.start(lambda _: ["new"], delivered.append)
    release.set()
    qtbot.waitUntil(lambda: not runner.busy)
    assert delivered == [["new"]]


def test_a_job_that_is_stopped_at_its_last_progress_delivers_nothing(runner, qtbot):
    delivered, release = [], Event()
    runner.progressed.connect(runner.stop)
    runner.start(lambda monitor: (monitor.advance(1), release.set()), delivered.append)
    release.wait()
    qtbot.waitUntil(lambda: not runner.busy)
    assert delivered == []


def test_bad_input_is_refused_with_its_text(runner, qtbot):
    def job(_):
        raise InputError("No failures.")

    with qtbot.waitSignal(runner.refused) as refusal:
        runner.start(job, pytest.fail)
    assert refusal.args == ["No failures."]


def test_any_other_error_is_raised_on_the_windows_thread(runner, qtbot):
    with qtbot.captureExceptions() as errors:
        runner.start(lambda _: 1 / 0, pytest.fail)
        qtbot.waitUntil(lambda: not runner.busy)
    assert [kind for kind, _, _ in errors] == [ZeroDivisionError]
