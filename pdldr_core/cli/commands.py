"""The arguments and actions of `pdldr run`, `pdldr curve` and `pdldr read`."""

import argparse
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from msgspec.structs import replace

from pdldr_core.analysis import run
from pdldr_core.cli.arguments import (
    BAD_INPUT,
    Parser,
    add_csv_options,
    add_read_options,
    prepare_streams,
    read_options,
    status_after_failed_output,
)
from pdldr_core.cli.counting import add_count_arguments
from pdldr_core.cli.exporting import add_folder_options, export_if_asked
from pdldr_core.cli.loading import add_mean_stress_options, add_service_options, with_mean_stress, with_service
from pdldr_core.cli.progress_line import progress_line
from pdldr_core.cli.series import add_series_option, naming_the_series, series_listing
from pdldr_core.common.errors import InputError, located
from pdldr_core.common.formatting import exact, plural
from pdldr_core.common.number_parser import parse_number, parse_whole
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.common.short_process import tune_for_one_command
from pdldr_core.curve.analysis import analyse_curve, with_series_compared
from pdldr_core.fitting.observations import checked_observations, tabulate
from pdldr_core.fitting.sn_models import MODELS
from pdldr_core.fitting.table_checks import specimen_checks
from pdldr_core.io.csv_curve import curve_writers
from pdldr_core.io.csv_reports import report_writers
from pdldr_core.io.export_folder import write_export
from pdldr_core.io.json_results import to_dict
from pdldr_core.io.opening import open_file, refuse_a_history, study_from, with_series
from pdldr_core.io.project import is_project, load_project
from pdldr_core.io.reader import read_table
from pdldr_core.io.record import with_disagreement
from pdldr_core.rules import RULES
from pdldr_core.study.description import Study
from pdldr_core.study.series import is_analysed
from pdldr_core.study.specimens import NUMBER_FIELDS, is_blank
from pdldr_core.version import VERSION
from pdldr_core.wording import summary

Value = TypeVar("Value")


def _argument(parse: Callable[[str], Value]) -> Callable[[str], Value]:
    def convert(text: str) -> Value:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


_number = _argument(parse_number)
_cycles = _argument(lambda text: parse_number(text, count=True))
_whole = _argument(parse_whole)


def _parser() -> Parser:
    # Abbreviated flags would break when a later flag starts the same way.
    parser = Parser(prog="pdldr", description="Remaining fatigue life, with its uncertainty.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"PDLDR {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    runner = commands.add_parser("run", help="run a project or a table of specimens", allow_abbrev=False)
    runner.set_defaults(action=_run)
    runner.add_argument("--first", type=_number, metavar="S", help="the first load")
    runner.add_argument("--second", type=_number, metavar="S", help="the second load")
    runner.add_argument("--n1", type=_cycles, nargs="+", action="extend", metavar="N", help="cycles at the first load")
    runner.add_argument("--rule", choices=list(RULES), help="the damage rule that gives the answer")
    runner.add_argument("--samples", type=_whole, metavar="N", help="Monte Carlo draws")
    runner.add_argument("--seed", type=_whole, metavar="N")
    runner.add_argument("--sampler", choices=["sobol", "random"])
    runner.add_argument("--band", type=_number, metavar="P", help="probability inside the band, such as 0.98")
    runner.add_argument(
        "--correlation", type=_number, metavar="R", help="rank correlation of a part's lives at different loads, 0 to 1"
    )
    runner.add_argument("--reliability", type=_number, metavar="P", help="of the design life, such as 0.9")
    runner.add_argument("--confidence", type=_number, metavar="P", help="of the design life, such as 0.9")
    runner.add_argument(
        "--required-n2",
        type=_cycles,
        metavar="N",
        help="give the probability of failing within N, and the largest n1 that leaves N",
    )
    runner.add_argument("--required-life", type=_cycles, metavar="N", help="the life required under a program")
    runner.add_argument(
        "--evidence", action="store_true", help="compare the rules, give Sobol' indices and advise on the next test"
    )
    runner.add_argument("--json", action="store_true", help="print JSON instead of the summary")
    add_folder_options(runner)
    add_csv_options(runner)
    add_service_options(runner)
    add_mean_stress_options(runner)

    curve = commands.add_parser("curve", help="fit the S-N curve; give lives and strengths", allow_abbrev=False)
    curve.set_defaults(action=_curve)
    curve.add_argument("--model", choices=["auto", *MODELS], help="the S-N model; a table's is chosen automatically")
    curve.add_argument(
        "--at-load", dest="at_loads", type=_number, metavar="S", help="give the life here", nargs="+", action="extend"
    )
    curve.add_argument(
        "--at-life",
        dest="at_lives",
        type=_cycles,
        metavar="N",
        help="give the strength here",
        nargs="+",
        action="extend",
    )
    curve.add_argument("--reliability", type=_number, metavar="P", help="of the design values, such as 0.9")
    curve.add_argument("--confidence", type=_number, metavar="P", help="of the design values, such as 0.9")
    curve.add_argument("--required-life", type=_cycles, metavar="N", help="the cycles required at the first load")
    curve.add_argument("--seed", type=_whole, metavar="N")
    curve.add_argument("--json", action="store_true", help="print JSON instead of the summary")
    add_folder_options(curve)
    add_csv_options(curve, draws=False)
    add_mean_stress_options(curve)

    reader = commands.add_parser("read", help="print a table of specimens as understood", allow_abbrev=False)
    reader.set_defaults(action=_read)

    add_count_arguments(commands.add_parser("count", help="print a history's rainflow cycles", allow_abbrev=False))

    for command in (runner, curve, reader):
        command.add_argument("file", type=Path, metavar="FILE")
        add_series_option(command)
        add_read_options(command)
    return parser


def _overridden(study: Study, arguments: argparse.Namespace) -> Study:
    def given(*names: str) -> dict[str, object]:
        values = {name: getattr(arguments, name, None) for name in names}
        return {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in values.items()
            if value is not None
        }

    with located(arguments.file):
        study = with_series(study, arguments.series)
    study = with_mean_stress(study, arguments)
    if given("required_life"):
        study = replace(study, design=replace(study.design, required_unit="cycles"))
    question = replace(study.question, **given("rule"))
    if given("first", "second", "n1"):
        # Naming two levels asks about them, whatever the project asked.
        question = replace(question, kind="", n1=None if arguments.n1 else question.n1)
    return replace(
        study,
        question=question,
        sequence=replace(study.sequence, **given("first", "second", "n1", "correlation")),
        sn_curve=replace(study.sn_curve, **given("model", "at_loads", "at_lives")),
        program=replace(study.program, **given("correlation")),
        design=replace(study.design, **given("reliability", "confidence", "required_n2", "required_life")),
        simulation=replace(study.simulation, **given("samples", "seed", "sampler", "band")),
    )


def _run(arguments: argparse.Namespace) -> None:
    if (arguments.draws or arguments.decimal_comma) and not (arguments.out or arguments.export):
        raise InputError("--draws and --decimal-comma concern the CSV reports. Add --out DIR or --export DIR.")
    project = open_file(arguments.file, read_options(arguments))
    study = with_service(_overridden(project.study, arguments), arguments)
    with located(arguments.file), naming_the_series(study), progress_line("Running") as progress:
        results = with_disagreement(run(study, evidence=arguments.evidence, progress=progress), project)
        if arguments.evidence and not results.two_level:
            raise InputError("--evidence concerns two levels. Name them with --first and --second.")
    sources = [arguments.file, *(arguments.history or [])]
    if arguments.out:
        writers = report_writers(results, decimal_comma=arguments.decimal_comma, draws=arguments.draws)
        if renamed := write_export(arguments.out, writers, sources):
            print(f"pdldr: {renamed}", file=sys.stderr)
    export_if_asked(arguments, study, project, sources)
    print(json.dumps(to_dict(results), indent=2, allow_nan=False) if arguments.json else summary(results))


def _curve(arguments: argparse.Namespace) -> None:
    if arguments.decimal_comma and not (arguments.out or arguments.export):
        raise InputError("--decimal-comma concerns the CSV reports. Add --out DIR or --export DIR.")
    project = open_file(arguments.file, read_options(arguments))
    study = _overridden(project.study, arguments)
    with located(arguments.file), naming_the_series(study), progress_line("Fitting") as progress:
        if arguments.model and study.sn_curve.known:
            raise InputError("--model concerns a fitted curve, and this one is typed.", "Remove sn_curve.known.")
        results = with_series_compared(
            analyse_curve(study, Monitor(progress), with_diagram=bool(arguments.out)), SILENT
        )
        if arguments.required_life and results.asked_life is None:
            raise InputError("--required-life concerns the life at a load.", "Add --at-load S.")
    if arguments.out:
        writers = curve_writers(results, decimal_comma=arguments.decimal_comma)
        if renamed := write_export(arguments.out, writers, [arguments.file]):
            print(f"pdldr: {renamed}", file=sys.stderr)
    asked = replace(study, question=replace(study.question, kind="sn-curve"))
    export_if_asked(arguments, asked, project, [arguments.file])
    print(json.dumps(to_dict(results), indent=2, allow_nan=False) if arguments.json else summary(results))


def _read(arguments: argparse.Namespace) -> None:
    if is_project(arguments.file):
        study, assumed = load_project(arguments.file).study, []
    else:
        refuse_a_history(arguments.file)
        reading = read_table(arguments.file, read_options(arguments))
        study, assumed = study_from(reading, arguments.file), reading.notes.assumed
    with located(arguments.file):
        study = with_series(study, arguments.series)
        tests = checked_observations(study, tabulate(study))
    lines = [",".join([*NUMBER_FIELDS, "runout"])]
    for specimen in study.specimens:
        if not specimen.excluded and not is_blank(specimen) and is_analysed(specimen, study):
            cells = (getattr(specimen, field) for field in NUMBER_FIELDS)
            lines.append(
                ",".join([*("" if cell is None else exact(cell) for cell in cells), str(int(specimen.runout))])
            )
    print("\n".join(lines))
    total = (
        f"{plural(tests.row.size, 'specimen')}, {plural(int(tests.runout.sum()), 'run-out')}. Load: "
        f"{study.load.label()}."
    )
    warnings = [
        f"Warning: {text}" for text in (*study.import_notes, *(check.text for check in specimen_checks(study, tests)))
    ]
    print(*assumed, *series_listing(study), total, *warnings, sep="\n", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return its exit code."""
    # A script that passes its own arguments goes on afterwards, and keeps its own settings.
    if argv is None:
        tune_for_one_command()
    prepare_streams()
    arguments = _parser().parse_args(argv)
    try:
        arguments.action(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"pdldr: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        return status_after_failed_output(error)
    except KeyboardInterrupt:
        return 130
    return 0
