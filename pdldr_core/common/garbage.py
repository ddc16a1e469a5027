"""Keeps Python's garbage collector from slowing a command that lasts a few seconds."""

import atexit
import gc

# New objects between collections. At Python's own 700, searching SciPy's objects as they load takes a tenth of a run.
_NEW_OBJECTS = 1_000_000


def collect_garbage_rarely() -> None:
    """For a process that carries out one command: collect rarely, and not at all as the process ends."""
    gc.set_threshold(_NEW_OBJECTS)
    atexit.register(gc.freeze)
