"""A file of any supported kind, as the channels that it offers."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.histories.cell_units import without_cell_units
from pdldr_core.io.histories.cells import Grid
from pdldr_core.io.histories.matlab import is_matlab, matlab_channels
from pdldr_core.io.histories.model import LAYOUTS, Channel, Content, HistoryOptions
from pdldr_core.io.histories.rpc import is_rpc, rpc_channels
from pdldr_core.io.histories.tables import table_channels
from pdldr_core.io.histories.tdms import is_tdms, tdms_channels
from pdldr_core.io.histories.text import text_grid
from pdldr_core.io.histories.workbook import workbook_grids
from pdldr_core.io.reader.model import Unsettled
from pdldr_core.io.reader.workbook import is_workbook
from pdldr_core.loading.signal import Signal

BINARY_SUFFIXES = (".rsp", ".rpc", ".rpc3", ".tim", ".drv", ".tdms", ".mat")


@dataclass(frozen=True, eq=False)
class Recording:
    """A file's channels, of which there is at least one. Their values have not been read."""

    path: Path
    channels: list[Channel]
    is_binary: bool = False

    def number_of(self, channel: Channel) -> int:
        """What selects it besides its name: its column in a single table, and otherwise its place in the list."""
        return channel.column if channel.column and not channel.group else self.channels.index(channel) + 1

    def channel(self, name: str | None) -> Channel:
        """The channel with this name or number. With None there must be only one: several are never guessed among."""
        choices = listed([f"{self.number_of(each)} “{each.full_name}”" for each in self.channels], most=20)
        if name is None:
            if len(self.channels) > 1:
                raise Unsettled(f"It has {len(self.channels)} channels: {choices}. Choose one.", flag="--channel")
            return self.channels[0]
        for matches in (
            [each for each in self.channels if each.full_name == name],
            [each for each in self.channels if _plain(name) in _names_of(each)],
            [each for each in self.channels if str(self.number_of(each)) == name.strip()],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise InputError(f"Several channels are called “{name}”.", f"Choose by the number: {choices}.")
        raise InputError(f"It has no channel “{name}”.", f"Choose a name or a number from {choices}.")


def _plain(name: str) -> str:
    """Only the letters and digits, so that "force_kN" finds "Force (kN)"."""
    return "".join(filter(str.isalnum, name)).casefold() or name


def _names_of(channel: Channel) -> set[str]:
    return {_plain(name + unit) for name in (channel.name, channel.full_name) for unit in ("", channel.unit)}


@contextmanager
def reading_errors() -> Iterator[None]:
    """Turn the system's refusal to read a file into an `InputError`, which leaves it to the caller to name the file."""
    try:
        yield
    except FileNotFoundError:
        raise InputError("There is no such file.", "Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror}).", "Check its permissions, or copy it.") from None
    except MemoryError:
        raise InputError("It does not fit into the memory.", "Split it into several histories.") from None


def first_bytes(path: Path) -> bytes:
    """Enough of a file to tell its kind. A history is read more than once, so it cannot come from a pipe."""
    if path.exists() and not path.is_file():
        raise InputError("This is a folder, a pipe or a device.", "Choose a file.")
    with path.open("rb") as stream:
        return stream.read(512)


def is_binary(path: Path, start: bytes) -> bool:
    """Whether it is of a kind that only ever holds recordings."""
    return is_rpc(start) or is_tdms(start) or is_matlab(path, start)


def grids_of(path: Path, start: bytes, options: HistoryOptions, monitor: Monitor) -> list[Grid]:
    """The tables of a workbook or of text."""
    grids = workbook_grids(path, options, monitor) if is_workbook(start) else [text_grid(path, options)]
    return [without_cell_units(grid) for grid in grids]


def open_recording(path: Path, options: HistoryOptions, monitor: Monitor = SILENT) -> Recording:
    """List the channels of a file, whose kind is told by its content. Errors do not name the file."""
    if options.layout not in (None, *LAYOUTS):
        raise InputError(f"There is no layout “{options.layout}”.", f"Choose from {', '.join(LAYOUTS)}.")
    with reading_errors():
        start = first_bytes(path)
        if not is_binary(path, start):
            grids = grids_of(path, start, options, monitor)
            tables = {grid.name: channels for grid in grids if (channels := table_channels(grid, options.layout))}
            channels = [
                replace(channel, group=name if len(tables) > 1 else "") for name in tables for channel in tables[name]
            ]
        elif options.layout not in (None, "signal"):
            raise InputError("Counted cycles are read only from text and workbooks.", "Save them as CSV.")
        elif is_rpc(start):
            channels = rpc_channels(path)
        else:
            channels = tdms_channels(path) if is_tdms(start) else matlab_channels(path, start)
    if not channels:
        raise InputError("It holds no channel of numbers.", "Choose a file with the load in a column.")
    return Recording(path, channels, is_binary(path, start))


def read_channel(channel: Channel, monitor: Monitor = SILENT) -> Content:
    """The channel's content. A signal has two finite values or more, and NaN in place of any that is not finite."""
    with reading_errors():
        content = channel.read(monitor)
    if isinstance(content.data, Signal):
        values = content.data.values
        values[np.isinf(values)] = np.nan
        if np.count_nonzero(np.isfinite(values)) < 2:
            raise InputError(f"“{channel.name}” has fewer than two values.", "Choose another channel or file.")
    return content


def checksum(path: Path, monitor: Monitor = SILENT) -> str:
    """The SHA-256 of the whole file, in hexadecimal."""
    digest = hashlib.sha256()
    with reading_errors(), path.open("rb") as stream:
        size = path.stat().st_size
        while piece := stream.read(2**20):
            monitor.advance(min(stream.tell() / max(size, 1), 1))
            digest.update(piece)
    return digest.hexdigest()
