"""The flags for histories and mean stress, and what they do to a study."""

import argparse
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from pdldr_core.cli.arguments import number
from pdldr_core.cli.counting import add_history_options, history_from
from pdldr_core.common.errors import InputError
from pdldr_core.loading.mean_stress import CORRECTIONS
from pdldr_core.study.description import Program, Study
from pdldr_core.study.histories import history_problems

_READING_FLAGS = ("channel", "gate", "crop", "layout", "history_sheet", "history_encoding", "history_decimal")
# Each is a field of a history. The last two are also those of a program of blocks.
_PER_HISTORY = {
    "scale": ("X", "load = X·value + Y"),
    "offset": ("Y", "in the unit of the specimens' load"),
    "repeats": ("N", "the history's passes in one repeat of the duty cycle"),
    "duration": ("SECONDS", "of one pass, or of one repeat of the blocks"),
    "distance": ("KM", "of one pass, or of one repeat of the blocks"),
}


def add_mean_stress_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `with_mean_stress` reads."""
    group = parser.add_argument_group("mean stress")
    group.add_argument(
        "--mean-stress",
        choices=list(CORRECTIONS),
        help="the correction; by default Walker's for specimens at several ratios, and else none",
    )
    group.add_argument("--ratio", type=number, metavar="R", help="minimum/maximum of loads that state no ratio")
    group.add_argument(
        "--measure", choices=["amplitude", "range", "maximum"], help="what the loads are, if their file does not say"
    )
    group.add_argument("--strength", type=number, metavar="SU", help="the ultimate strength, for Goodman and Gerber")
    group.add_argument("--walker", type=number, metavar="GAMMA", help="Walker's exponent, instead of the fitted one")
    group.add_argument("--sensitivity", type=number, metavar="M", help="the mean-stress sensitivity, for FKM")


def add_service_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `with_service` reads."""
    group = parser.add_argument_group(
        "the life under a history", "With several histories, give each flag once for all, or once for each."
    )
    group.add_argument(
        "--history",
        type=Path,
        action="append",
        metavar="FILE",
        help="repeat it until failure; several make a duty cycle",
    )
    for name, (metavar, text) in _PER_HISTORY.items():
        group.add_argument(f"--{name}", type=number, action="append", metavar=metavar, help=text)
    group.add_argument(
        "--required-unit", choices=["cycles", "repeats", "hours", "km"], help="of --required-life; cycles by default"
    )
    add_history_options(parser, several=True)


def with_mean_stress(study: Study, arguments: argparse.Namespace) -> Study:
    """The study with the flags' correction and ratio. A measure that the file states is kept, and that is said."""
    load, notes = study.load, study.import_notes
    if arguments.measure and load.measure not in ("", arguments.measure):
        notes += (f"The file gives each load as its {load.measure}, so --measure {arguments.measure} is not used.",)
    ratio = load.ratio if arguments.ratio is None else arguments.ratio
    given = {name: getattr(arguments, name) for name in ("strength", "walker", "sensitivity")}
    given["correction"] = arguments.mean_stress
    return replace(
        study,
        import_notes=notes,
        load=replace(load, measure=load.measure or arguments.measure or "", ratio=ratio),
        mean_stress=replace(study.mean_stress, **{name: value for name, value in given.items() if value is not None}),
    )


def with_service(study: Study, arguments: argparse.Namespace) -> Study:
    """The study with the flags' histories in place of its own program, and with the unit of its requirement."""
    program, question, design = study.program, study.question, study.design
    if arguments.history:
        if arguments.first or arguments.second or arguments.n1:
            raise InputError(
                "--history asks about a history, and --first, --second and --n1 about two levels. Drop one."
            )
        count = len(arguments.history)
        flags = {name: _for_each(name, getattr(arguments, name) or [None], count) for name in _READING_FLAGS}
        histories = tuple(
            history_from(path, argparse.Namespace(**{name: values[at] for name, values in flags.items()}))
            for at, path in enumerate(arguments.history)
        )
        program = Program(correlation=program.correlation, histories=histories)
        question = replace(question, kind="program")
    elif used := [name for name in _READING_FLAGS if getattr(arguments, name) is not None]:
        raise InputError(f"--{used[0].replace('_', '-')} concerns the file of a history. Add --history FILE.")
    for name in _PER_HISTORY:
        if values := getattr(arguments, name):
            program = _with_values(program, name, values)
    if arguments.required_unit:
        if arguments.required_life is None and design.required_life is not None:
            raise InputError("--required-unit would change what the project requires. Add --required-life N.")
        design = replace(design, required_unit=arguments.required_unit)
    return replace(study, program=program, question=question, design=design)


def _for_each(name: str, values: list[Any], count: int) -> list[Any]:
    """A flag's value for each of `count` histories."""
    if len(values) not in (1, count):
        flag = name.replace("_", "-")
        raise InputError(f"--{flag} is given {len(values)} times. Give it once, or once for each history.")
    return values * count if len(values) == 1 else values


def _with_values(program: Program, name: str, values: list[float]) -> Program:
    count = len(program.histories)
    if not count:
        if name not in ("duration", "distance") or not program.blocks:
            raise InputError(f"--{name} concerns a history. Add --history FILE.")
        return replace(program, **{name: values[-1]})
    each = _for_each(name, values, count)
    histories = tuple(replace(history, **{name: value}) for history, value in zip(program.histories, each, strict=True))
    for history in histories:
        if problem := history_problems(history).get(name):
            raise InputError(problem, place=f"--{name}")
    return replace(program, histories=histories)
