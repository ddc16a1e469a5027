"""What the commands `pdldr` and `pdldr-gui` share."""

import argparse
import io
import sys
from typing import NoReturn

from pdldr_core.io.reader.model import ReadOptions

BAD_INPUT = 2


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a table (all detected unless given)")
    group.add_argument("--sheet", action="append", metavar="NAME", help="read this sheet; may be repeated")
    group.add_argument("--encoding", metavar="NAME")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    group.add_argument("--runout-flag", metavar="VALUE", help="the status or censor value that means a run-out")


def add_csv_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--decimal-comma", action="store_true", help="write CSV with decimal commas and semicolons")
    parser.add_argument("--draws", action="store_true", help="also write every draw, as draws.csv")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    sheets = tuple(arguments.sheet) if arguments.sheet else None
    return ReadOptions(arguments.encoding, None, arguments.decimal, sheets, arguments.runout_flag)


def prepare_streams() -> None:
    """Greek letters must not crash a console or a pipe in a legacy code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
