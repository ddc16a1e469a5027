"""MATLAB files up to version 7, read by SciPy."""

import math
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.clock import rises, timed
from pdldr_core.io.histories.model import Channel, Content, assumption, check_points
from pdldr_core.io.histories.names import name_and_unit, role_of
from pdldr_core.loading.signal import Signal

_MOST_COLUMNS = 1000
_SAVE_AGAIN = "In MATLAB, load it and save its numeric arrays again with save('history.mat', '-v7')."
_RATES, _STEPS = ("fs", "samplerate", "sample_rate", "sampling_rate"), ("dt", "delta_t")


def is_matlab(path: Path, start: bytes) -> bool:
    """By its first words; or by its suffix, since version 4 has none."""
    return start.startswith(b"MATLAB ") or (path.suffix.lower() == ".mat" and b"\0" in start[:20])


def matlab_channels(path: Path, start: bytes) -> list[Channel]:
    """Each real vector, and each column of a real matrix, also inside structures; but not those that are times."""
    if start.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError("This is a MATLAB file of version 7.3 (HDF5), which cannot be read.", _SAVE_AGAIN)
    arrays = dict(_numeric_arrays("", _load(path)))
    scalars = {name: float(array.item()) for name, array in arrays.items() if array.size == 1}
    vectors = {name: array.ravel() for name, array in arrays.items() if array.size == max(array.shape, default=0) > 1}
    clocks = {name: array for name, array in vectors.items() if role_of(name_and_unit(_field(name))[0]) == "time"}
    channels = []
    for name, array in arrays.items():
        if name in clocks or name in scalars:
            continue
        # A recording is longer than it is wide, whichever way it was stored.
        columns = array.reshape(1, -1) if name in vectors else array.T if array.shape[0] >= array.shape[1] else array
        labels = [name] if name in vectors else [f"{name}({number + 1})" for number in range(len(columns))]
        fitting = [(key, times) for key, times in clocks.items() if times.size == columns.shape[1]]
        clock = next((each for each in fitting if _parent(each[0]) == _parent(name)), next(iter(fitting), None))
        if not clock and len(columns) > 1 and rises(columns[0].astype(float)):
            clock, labels, columns = (labels[0], columns[0]), labels[1:], columns[1:]
        beside = {key: value for key, value in scalars.items() if _parent(key) == _parent(name)}
        channels += [
            Channel(label, name_and_unit(label)[1] if name in vectors else "", partial(_read, column, clock, beside))
            for label, column in zip(labels, columns, strict=True)
        ]
    if not channels:
        raise InputError(
            "It holds no vector or matrix of real numbers; tables and time series are not read.", _SAVE_AGAIN
        )
    return channels


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat  # The window does not need it to start.

    try:
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            check_points(sum(math.prod(shape) for _, shape, _ in whosmat(stream)))
            stream.seek(0)
            return {name: value for name, value in loadmat(stream, simplify_cells=True).items() if name[:2] != "__"}
    except InputError:
        raise
    except Exception as error:  # It raises all kinds of them for a damaged file.
        raise InputError(f"The MATLAB file cannot be read ({str(error)[:100]}).", _SAVE_AGAIN) from None


def _numeric_arrays(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _numeric_arrays(f"{name}.{key}" if name else key, item)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1):
        for number, item in enumerate(value[:_MOST_COLUMNS], 1):
            yield from _numeric_arrays(f"{name}({number})", item)
    else:
        array = np.asarray(value)
        is_narrow = array.ndim < 2 or (array.ndim == 2 and min(array.shape) <= _MOST_COLUMNS)
        if array.dtype.kind in "iuf" and array.size and is_narrow:
            yield name, array


def _parent(name: str) -> str:
    return name.rpartition(".")[0]


def _field(name: str) -> str:
    return name.rpartition(".")[2]


def _read(column: Array, clock: tuple[str, Array] | None, scalars: dict[str, float], _: Monitor) -> Content:
    check_points(column.size)
    values = np.require(column, float, ["C", "W"])
    if clock:
        name, times = clock
        return timed(values, times.astype(float), name, name_and_unit(name)[1] if "(" not in name else "")
    for name, value in scalars.items():
        if (key := _field(name).lower()) in (*_RATES, *_STEPS) and 0 < value < math.inf:
            step, meaning = (1 / value, "sampling rate in Hz") if key in _RATES else (value, "time step in seconds")
            doubt = assumption(f"“{name}” was taken as the {meaning}. Check the duration.")
            return Content(Signal(values, step=step, start=0), [doubt])
    return Content(Signal(values))
