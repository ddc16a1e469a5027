"""RPC III time histories (.rsp, .rpc, .tim, .drv), as test rigs write them.

The header is a list of 128-byte records: a key in 32 bytes, and its value in 96. The data follow in groups, and each
group holds a run of points of every channel in turn. Reading this here takes one channel alone into memory.
"""

import math
from functools import partial
from pathlib import Path

import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.model import Channel, Content, check_points
from pdldr_core.loading.signal import Signal

_RECORD, _KEY, _BLOCK = 128, 32, 512
_MOST_BLOCKS = 20_000
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
_AGAIN = "Export it again as a binary RPC III time history, or as text."


def is_rpc(start: bytes) -> bool:
    """Whether the first two records have the keys that the format fixes."""
    return _text(start[:_KEY]) == "FORMAT" and _text(start[_RECORD : _RECORD + _KEY]) == "NUM_HEADER_BLOCKS"


def rpc_channels(path: Path) -> list[Channel]:
    """The file's channels, from its header."""
    with path.open("rb") as stream:
        blocks = _count(_records(stream.read(_BLOCK)), "NUM_HEADER_BLOCKS", _MOST_BLOCKS)
        stream.seek(0)
        header = _records(stream.read(blocks * _BLOCK))
    header = {"FILE_TYPE": "TIME_HISTORY", "DATA_TYPE": "SHORT_INTEGER"} | header
    for key, known in (("FORMAT", _BYTE_ORDERS), ("DATA_TYPE", _TYPES), ("FILE_TYPE", ["TIME_HISTORY"])):
        if header[key] not in known:
            raise InputError(f"Its {key} is “{header[key]}”, which cannot be read.", _AGAIN)
    return [
        Channel(
            name=header.get(f"DESC.CHAN_{number}") or f"Channel {number}",
            unit=header.get(f"UNITS.CHAN_{number}", ""),
            read=partial(_read, path, header, number),
        )
        for number in range(1, _count(header, "CHANNELS", blocks * 4) + 1)
    ]


def _read(path: Path, header: dict[str, str], number: int, monitor: Monitor) -> Content:
    per_frame, per_group, channels = (_count(header, key) for key in ("PTS_PER_FRAME", "PTS_PER_GROUP", "CHANNELS"))
    points = _count(header, "FRAMES") * per_frame + (per_frame // 2 if header.get("HALF_FRAMES") == "1" else 0)
    if "SAMPLES" in header:  # Some programs say so where the last frame is only partly filled.
        points = min(points, _count(header, "SAMPLES"))
    check_points(points)
    stored = np.dtype(_BYTE_ORDERS[header["FORMAT"]] + _TYPES[header["DATA_TYPE"]])
    scale = _number(header, f"SCALE.CHAN_{number}") if stored.kind == "i" else 1.0
    values = np.empty(points)
    with path.open("rb") as stream:
        for group, start in enumerate(range(0, points, per_group)):
            if not group % 256:
                monitor.advance(start / points)
            before = (group * channels + number - 1) * per_group
            stream.seek(_count(header, "NUM_HEADER_BLOCKS") * _BLOCK + before * stored.itemsize)
            run = values[start : start + per_group]
            content = stream.read(run.size * stored.itemsize)
            if len(content) < run.size * stored.itemsize:
                raise InputError(f"It ends before the {points:,} points that its header promises.", "Copy it again.")
            with np.errstate(invalid="ignore"):  # Some bit patterns of NaN would raise a warning.
                run[:] = np.frombuffer(content, stored)
    values *= scale
    step = _number(header, "DELTA_T")
    return Content(Signal(values, step=step, start=0) if step > 0 else Signal(values))


def _text(content: bytes) -> str:
    return content.partition(b"\0")[0].decode("cp1252", "replace").strip()


def _records(content: bytes) -> dict[str, str]:
    starts = range(0, len(content), _RECORD)
    return {_text(content[start : start + _KEY]): _text(content[start + _KEY : start + _RECORD]) for start in starts}


def _number(header: dict[str, str], key: str) -> float:
    try:
        if math.isfinite(value := float(header[key])):
            return value
    except (KeyError, ValueError):
        pass
    raise InputError(f"Its header has no number for {key}.", _AGAIN)


def _count(header: dict[str, str], key: str, most: int = 2**31) -> int:
    value = _number(header, key)
    if not (value.is_integer() and 0 < value <= most):
        raise InputError(f"Its header gives {key} as {header[key]}, which cannot be.", _AGAIN)
    return int(value)
