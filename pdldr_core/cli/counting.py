"""`pdldr count`, and the flags with which any command reads a history."""

import argparse
import sys
from functools import partial
from pathlib import Path

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import count, plural
from pdldr_core.common.number_parser import parse_number
from pdldr_core.io.histories import count_file, load_history
from pdldr_core.io.histories.model import LAYOUTS, HistoryOptions
from pdldr_core.study.histories import History

_ROWS_AT_A_TIME = 50_000


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_history_options(parser: argparse.ArgumentParser, several: bool) -> None:
    """Add the flags that say what to count.

    For `several` histories each flag collects a list, and those that a table of specimens has too get a prefix.
    """
    group, prefix = parser.add_argument_group("reading a history"), "history-" if several else ""
    add = partial(group.add_argument, action="append" if several else "store")
    add("--channel", metavar="NAME", help="its name or number; needed if there are several")
    add("--gate", type=_number, metavar="RANGE", help="leave out smaller ranges, in the file's values")
    add("--crop", type=_number, nargs=2, metavar=("START", "END"), help="in seconds, or in points if there is no time")
    add("--layout", choices=list(LAYOUTS), help="what a table holds, where its headers do not say")
    add(f"--{prefix}sheet", dest="history_sheet", metavar="NAME")
    add(f"--{prefix}encoding", dest="history_encoding", metavar="NAME")
    add(
        f"--{prefix}decimal",
        dest="history_decimal",
        choices=[".", ","],
        metavar="MARK",
        help="the decimal mark, . or ,",
    )


def _options(arguments: argparse.Namespace) -> HistoryOptions:
    sheets = (arguments.history_sheet,) if arguments.history_sheet else None
    return HistoryOptions(arguments.layout, arguments.history_encoding, arguments.history_decimal, sheets)


def history_from(path: Path, arguments: argparse.Namespace) -> History:
    """The history in a file, by one value of each flag of `add_history_options`, with a scale of 1 and no offset."""
    try:
        gate, crop = arguments.gate or 0.0, arguments.crop
        return load_history(path, arguments.channel, gate=gate, crop=crop, options=_options(arguments))
    except InputError as error:
        hint = error.file_hint.replace("--decimal", "--history-decimal")
        raise InputError(error.problem, error.cure, place=error.place, file_hint=hint) from None


def add_count_arguments(parser: argparse.ArgumentParser) -> None:
    """Make `parser` that of `pdldr count`."""
    parser.set_defaults(action=_count)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--repeat", action="store_true", help="count one pass of a repeated history: all cycles close")
    add_history_options(parser, several=False)


def _count(arguments: argparse.Namespace) -> None:
    counted = count_file(
        arguments.file,
        arguments.channel,
        repeat=arguments.repeat,
        gate=arguments.gate or 0.0,
        crop=arguments.crop,
        options=_options(arguments),
    )
    source, duration, cycles = counted.source, counted.duration, counted.cycles.merged()
    del counted
    print("range,mean,count")
    for start in range(0, cycles.ranges.size, _ROWS_AT_A_TIME):
        piece = cycles.take(slice(start, start + _ROWS_AT_A_TIME))
        rows = zip(piece.ranges.tolist(), piece.means.tolist(), piece.counts.tolist(), strict=True)
        sys.stdout.write("".join(f"{size:.15g},{mean:.15g},{number:.15g}\n" for size, mean, number in rows))
    what = f"A {source.kind} of cycles"
    if source.kind == "signal":
        how = "as repeated" if arguments.repeat else "once, with the residue as half cycles"
        lasting = f" over {duration:g} s" if duration else ""
        what = f"“{source.channel}”: {plural(source.points, 'point')}{lasting}, counted {how}"
    total = f"{what}. Cycles: {count(float(cycles.counts.sum()))}.{f' Unit: {source.unit}.' if source.unit else ''}"
    print(total, *(f"Warning: {finding.text}" for finding in source.findings), sep="\n", file=sys.stderr)
