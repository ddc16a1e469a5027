"""The two settings of Python's interpreter that a window with workers needs."""

import gc
import sys
from functools import cache

from PySide6.QtCore import QObject, QTimer

from pdldr_gui.background.runner import any_job_is_running

# The window waits this long for the interpreter each time that a worker holds it. Python's own value is 0.005.
_SWITCH_INTERVAL_SECONDS = 0.0005
# Windows waits in whole milliseconds. Less would become 0, and a waiting thread would spin.
_LEAST_WAIT_ON_WINDOWS = 0.001
_COLLECTION_INTERVAL_MS = 1000


def tune_interpreter(application: QObject) -> None:
    """Make threads take turns quickly, and collect garbage only on the window's thread.

    Left to itself, the collector runs in whichever thread is allocating. In a worker it would destroy Qt objects
    there, which can deadlock with the window.
    """
    sys.setswitchinterval(_LEAST_WAIT_ON_WINDOWS if sys.platform == "win32" else _SWITCH_INTERVAL_SECONDS)
    gc.disable()
    collector = QTimer(application, interval=_COLLECTION_INTERVAL_MS)
    collector.timeout.connect(_collect_garbage)
    collector.start()


@cache
def _freeze_imported_objects(scipy_is_loaded: bool) -> None:
    """Once at the start and once after SciPy: their objects stay for good, and would slow every full collection."""
    gc.freeze()


def _collect_garbage() -> None:
    """Collect the oldest generation that is due, by the collector's own thresholds."""
    _freeze_imported_objects(scipy_is_loaded=hasattr(sys.modules.get("scipy.stats"), "qmc"))
    # A job's many temporary lists would make the collection long, and mostly end with the job.
    if any_job_is_running():
        return
    young, middle, old = (count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True))
    if young:
        gc.collect(2 if old else 1 if middle else 0)
