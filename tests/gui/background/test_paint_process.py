"""The second process that paints exports. Its paintings here are functions of the standard library."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event

import pytest
from support import EXAMPLES, quick

from pdldr_core import InputError, open_study, run
from pdldr_core.common.errors import Cancelled
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_gui.background.paint_process import PaintProcess, paint_here
from pdldr_gui.export.images import Size, write_figure
from pdldr_gui.figures.catalogue import all_figures


@pytest.fixture(scope="module")
def process():
    with PaintProcess(SILENT) as started:
        yield started


def test_it_paints_the_same_picture_as_the_window_would(process, tmp_path):
    figure = all_figures(run(quick(open_study(EXAMPLES / "steel-045.pdldr"))))[0]
    write_figure(figure, tmp_path / "here.png", Size(), "A notice", False)
    write_figure(figure, tmp_path / "there.png", Size(), "A notice", False, process.paint)
    assert (tmp_path / "there.png").read_bytes() == (tmp_path / "here.png").read_bytes()


def test_an_error_comes_back_with_its_text_and_the_process_goes_on(process):
    with pytest.raises(RuntimeError, match="ValueError: negative count"):
        process.paint(partial(bytes, -1))
    assert process.paint(partial(bytes, 3)) == b"\0\0\0"


def test_printing_does_not_disturb_the_replies(process):
    process.paint(partial(print, "noise", flush=True))
    assert process.paint(partial(bytes, 1)) == b"\0"


def test_stop_ends_a_painting_that_is_under_way():
    cancel, checks = Event(), []

    def cancel_at_the_third_check():
        checks.append(None)
        if len(checks) == 3:
            cancel.set()

    monitor = Monitor(cancel=cancel, give_way=cancel_at_the_third_check)
    with pytest.raises(Cancelled), PaintProcess(monitor) as process:
        process.paint(partial(time.sleep, 3600))


def test_a_process_that_dies_is_reported():
    with PaintProcess(SILENT) as process, pytest.raises(InputError, match="nothing was exported"):
        process.paint(partial(os._exit, 1))


def test_the_process_ends_with_its_caller():
    ended = subprocess.run(
        [sys.executable, "-m", "pdldr_gui.background.paint_process"], input=b"", timeout=120, check=False
    )
    assert ended.returncode == 0


def test_a_worker_is_refused_painting_in_the_windows_process():
    with ThreadPoolExecutor() as worker, pytest.raises(RuntimeError, match="must not use Qt"):
        worker.submit(paint_here, bytes).result()
