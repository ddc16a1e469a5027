"""TDMS files, as LabVIEW and DIAdem write them, read by npTDMS."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import Cancelled, InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.clock import timed
from pdldr_core.io.histories.model import Channel, Content, assumption, check_points
from pdldr_core.io.histories.names import SECONDS_IN, name_and_unit, role_of
from pdldr_core.loading.signal import Signal
from pdldr_core.study.histories import Finding


def is_tdms(start: bytes) -> bool:
    """Whether the bytes start with the tag of a TDMS segment."""
    return start.startswith(b"TDSm")


def tdms_channels(path: Path) -> list[Channel]:
    """The channels that hold real numbers, other than times."""
    with _opened(path) as file:
        found = [
            (group.name, channel)
            for group in file.groups()
            for channel in group.channels()
            if len(channel) and channel.dtype.kind in "iuf" and not _is_time(channel)
        ]
        several_groups = len({group for group, _ in found}) > 1
        return [
            Channel(each.name, _unit(each), partial(_read, path, group, each.name), group if several_groups else "")
            for group, each in found
        ]


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    from nptdms import TdmsFile  # The window does not need it to start.
    from nptdms.log import log_manager

    # Its one warning that matters, of a file cut short, becomes a finding.
    log_manager.set_level(logging.ERROR)
    try:
        # Given a stream, it ignores any index file beside this one, which may be stale and is not in the checksum.
        with path.open("rb") as stream, TdmsFile.open(stream) as file:
            yield file
    except (InputError, Cancelled):
        raise
    except Exception as error:  # It raises all kinds of them for a damaged file.
        raise InputError(f"The TDMS file cannot be read ({str(error)[:100]}).", "Copy or export it again.") from None


def _unit(channel: Any) -> str:
    return str(channel.properties.get("unit_string", "")).strip() or name_and_unit(channel.name)[1]


def _is_time(channel: Any) -> bool:
    return channel.dtype.kind == "M" or role_of(name_and_unit(channel.name)[0]) == "time"


def _values(channel: Any, monitor: Monitor) -> Array:
    check_points(len(channel))
    values = np.empty(len(channel))
    filled = 0
    for chunk in channel.data_chunks():
        monitor.advance(filled / values.size)
        piece = chunk[:]
        if piece.dtype.kind == "M":
            piece = (piece - channel[0]) / np.timedelta64(1, "s")
        values[filled : filled + piece.size] = piece
        filled += piece.size
    return values[:filled]


def _read(path: Path, group: str, name: str, monitor: Monitor) -> Content:
    with _opened(path) as file:
        channel = file[group][name]
        values = _values(channel, monitor)
        clocks = [
            each
            for each in file[group].channels()
            if len(each) == values.size and _is_time(each) and each.dtype.kind in "iufM"
        ]
        step = float(channel.properties.get("wf_increment", 0))
        step *= SECONDS_IN.get(str(channel.properties.get("wf_xunit_string") or "s").lower(), 0)
        if clocks:
            unit = "s" if clocks[0].dtype.kind == "M" else _unit(clocks[0])
            content = timed(values, _values(clocks[0], monitor.quiet()), clocks[0].name, unit)
        elif 0 < step < np.inf:
            content = Content(Signal(values, step=step, start=0))
            if step == 1:
                content.findings.append(
                    assumption("Its step of 1 s may be only LabVIEW's default. Check the duration.")
                )
        else:
            content = Content(Signal(values))
        if file.file_status.incomplete_final_segment:
            text = "The file breaks off in its last segment, so the end of the recording is missing."
            content.findings.append(Finding("history-missing", "caution", text))
        return content
