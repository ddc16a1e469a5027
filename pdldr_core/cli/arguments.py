"""What the commands `pdldr` and `pdldr-gui` share."""

import argparse
import errno
import io
import os
import re
import sys
from pathlib import Path
from typing import Any, NoReturn

from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import parse_number
from pdldr_core.io.reader.choices import ROLE_ALIASES, ROLE_KEYS
from pdldr_core.io.reader.model import ReadOptions, Role

# Exit statuses.
BAD_INPUT = 2
_CLOSED_PIPE = 141


class Parser(argparse.ArgumentParser):
    """An argument parser whose errors take one line, like those about any other bad input."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # Before Python 3.13, argparse takes a value such as -1e3 for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        """Exit with the message and a pointer to --help, in place of the whole usage."""
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _role_and_column(text: str) -> tuple[Role, str]:
    key, _, column = text.partition("=")
    role = (ROLE_KEYS | ROLE_ALIASES).get(key.strip().lower().replace("_", "-"))
    if role is None or not column.strip():
        raise argparse.ArgumentTypeError(
            f"Write a role and a column, such as load=Sa or cycles=3, not “{text}”. "
            f"The roles are: {', '.join(ROLE_KEYS)}"
        )
    return role, column.strip()


def number(text: str) -> float:
    """The value of a flag, read as a number in a table would be."""
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that override what the table reader detects. `read_options` collects their values."""
    group = parser.add_argument_group("reading a table (all detected unless given)")
    group.add_argument("--sheet", action="append", metavar="NAME", help="read this sheet or table; may be repeated")
    group.add_argument(
        "--column",
        action="append",
        type=_role_and_column,
        metavar="ROLE=COLUMN",
        help=f"what a column holds, by its header or its number from 1; may be repeated. Roles: {', '.join(ROLE_KEYS)}",
    )
    group.add_argument("--hidden-rows", choices=["read", "skip"], help="what to do with hidden or filtered-out rows")
    group.add_argument("--one-table", action="store_true", help="do not cut a sheet into several tables")
    group.add_argument("--encoding", metavar="NAME")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    group.add_argument("--runout-flag", metavar="VALUE", help="the status or censor value that means a run-out")


def add_csv_options(parser: argparse.ArgumentParser, *, draws: bool = True) -> None:
    """Add the flags that decide which CSV files an export writes, and in which dialect."""
    parser.add_argument("--decimal-comma", action="store_true", help="write CSV with decimal commas and semicolons")
    if draws:
        parser.add_argument("--draws", action="store_true", help="also write every draw, as draws.csv")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    """The reader's options from the flags that `add_read_options` added."""
    sheets = tuple(arguments.sheet) if arguments.sheet else None
    return ReadOptions(
        encoding=arguments.encoding,
        decimal=arguments.decimal,
        sheets=sheets,
        runout_flag=arguments.runout_flag,
        columns=tuple(arguments.column or ()),
        hidden_rows=arguments.hidden_rows,
        one_table=arguments.one_table,
    )


def prepare_streams() -> None:
    """Set up stdout and stderr so that Greek letters cannot crash a console or a pipe in a legacy code page.

    A program that was started without a console has neither, and then writes to nowhere.
    """
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")


def status_after_failed_output(error: OSError) -> int:
    """The exit status once printing has failed. An error that is not about the output is raised again."""
    # Windows reports a pipe whose reader has left, as after `| head`, as an invalid argument.
    is_closed = isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL
    if error.filename or not (is_closed or error.errno == errno.ENOSPC):
        raise error
    # Python would try the output again as it exits.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if is_closed:
        return _CLOSED_PIPE
    print(f"pdldr: The output is incomplete ({error.strerror}). Free some space.", file=sys.stderr)
    return BAD_INPUT
