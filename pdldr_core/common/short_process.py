"""Settings for a process that lasts a few seconds, in which Python's and SciPy's own defaults waste time."""

import atexit
import gc
import os

# New objects between collections. At Python's own 700, searching SciPy's objects as they load takes a tenth of a run.
_NEW_OBJECTS = 1_000_000


def tune_for_one_command() -> None:
    """Collect garbage rarely, and not at all as the process ends. Call it before SciPy loads."""
    gc.set_threshold(_NEW_OBJECTS)
    gc.enable()
    atexit.register(gc.freeze)
    # The matrices here are too small to share out, and OpenBLAS's idle threads spin on the cores that the draws need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
