"""The CSV reports of a run."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from pdldr_core.analysis import for_export
from pdldr_core.common.formatting import trimmed
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.io.csv_curve import curve_tables
from pdldr_core.io.csv_tables import Table, flattened, write_csv
from pdldr_core.io.export_folder import Writers
from pdldr_core.io.json_evidence import evidence_document
from pdldr_core.io.json_results import largest_n1, program_life, remaining_life_row
from pdldr_core.io.json_spectrum import spectrum_tables
from pdldr_core.monte_carlo.quantiles import REPORTED
from pdldr_core.program.published import program_draws
from pdldr_core.published.draws import draw_inputs
from pdldr_core.published.knee import Knee
from pdldr_core.results import Results
from pdldr_core.rules import dldr
from pdldr_core.study.series import stamp
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording import answers
from pdldr_core.wording.assumptions import assumptions
from pdldr_core.wording.curve_card import curve_card
from pdldr_core.wording.parts import describe_run

Rows = list[dict[str, Any]]


def report_writers(
    results: Results, *, decimal_comma: bool = False, draws: bool = False, monitor: Monitor = SILENT
) -> Writers:
    """A writer for each CSV file of an export, by the file's name. `draws` adds the Monte Carlo draws."""
    text = stamp(results.study)
    notice = {"notice": text} if text else {}
    tables: dict[str, Iterable[Table]] = {
        name: [[row | notice for row in rows]]
        for name, rows in report_tables(for_export(results, monitor.quiet())).items()
    }
    if draws and results.two_level:
        tables["draws"] = _noted(_draws(results.two_level, monitor), text)
    if draws and results.program:
        tables["program_draws"] = _noted(program_draws(results.program, monitor), text)

    def write(parts: Iterable[Table], path: Path) -> None:
        monitor.check()
        write_csv(path, parts, decimal_comma)

    return {f"{name}.csv": partial(write, parts) for name, parts in tables.items()}


def _noted(parts: Iterator[dict[str, Any]], notice: str) -> Iterator[Table]:
    """With the study's notice on the first row only, since there may be millions."""
    for index, columns in enumerate(parts):
        size = len(next(iter(columns.values())))
        yield columns | ({"notice": [notice if index == 0 else ""] + [""] * (size - 1)} if notice else {})


def report_tables(results: Results) -> dict[str, Rows]:
    """The rows of each table of the results, by the table's name."""
    tables = {"study": _study(results), "specimens": _specimens(results)}
    tables |= curve_tables(results.curve) if results.curve else {}
    if two_level := results.two_level:
        tables |= {
            "inputs": _inputs(two_level.inputs),
            "remaining_life": _remaining_life(two_level, two_level.asked),
            "band": _remaining_life(
                two_level,
                two_level.grid,
                keep=(
                    "rule",
                    "n1",
                    "p_fail_first",
                    "band",
                    "quantiles_0.5",
                    "predictive_p_fail",
                    "predictive_band",
                    "predictive_quantiles_0.5",
                    "design_life",
                ),
            ),
            "knee": _knee(two_level.knee),
            "largest_n1": largest_n1(two_level),
        }
    if results.program:
        rows = program_life(results.program)
        shares = {f"damage_share_{row['rule']}": row.pop("damage_shares") for row in rows if "damage_shares" in row}
        tables["program_failure_probability"] = [
            {"rule": row["rule"], "method": method, **point}
            for row in rows
            for method, life in (("published", row), ("predictive", row.get("predictive", {})))
            for point in life.pop("failure_probability", [])
        ]
        tables["program_life"] = [flattened(row) for row in rows]
        tables["program_blocks"] = [
            {"block": index + 1, "stress": block.stress, "cycles": block.cycles}
            | ({"mean": block.mean} if results.spectrum else {})
            | {name: column[index] for name, column in shares.items()}
            for index, block in enumerate(results.study.program.blocks)
        ]
    if results.spectrum:
        tables |= spectrum_tables(results.spectrum)
    if results.evidence:
        document = evidence_document(results.evidence)
        lists = {
            "comparison": document["comparison"]["rules"],
            "sensitivity": document["sensitivity"],
            "next_test": document["next_test"],
        }
        tables |= {name: [flattened(row) for row in rows] for name, rows in lists.items()}
    return {name: rows for name, rows in tables.items() if rows}


def _study(results: Results) -> Rows:
    study = results.study
    facts = [
        ("title", study.title),
        ("notes", study.notes),
        ("load", study.load.label()),
        ("run", describe_run(study)),
    ]
    paragraphs = curve_card(results.curve).paragraphs if results.curve else answers(results)
    facts += [("answer", paragraph) for paragraph in paragraphs]
    if results.two_level:
        pair = results.two_level.inputs.pair
        facts += [("first load", study.load.at(pair.first)), ("second load", study.load.at(pair.second))]
    if results.spectrum:
        facts += [("equivalent load", results.spectrum.load.label()), ("Miner's sum", str(trimmed(results.miner_sum)))]
    if curve := results.lives.curve:
        facts.append(("S-N curve", curve.describe(results.lives.study.load)))
    facts += [("assumption", assumption) for assumption in assumptions(results)]
    facts += [("warning", warning) for warning in results.warnings]
    return [{"item": item, "value": value} for item, value in facts if value]


def _specimens(results: Results) -> Rows:
    return [
        msgspec.structs.asdict(specimen) | {"runout": int(specimen.runout), "excluded": int(specimen.excluded)}
        for specimen in results.study.specimens
    ]


def _inputs(inputs: Inputs) -> Rows:
    return [
        {
            "input": inputs.title(name),
            "distribution": known.name,
            "parameter": key,
            "value": value,
            "reason": inputs.fitted[name].reason,
        }
        for name, known in inputs.distributions.items()
        for key, value in ({"mean": known.mean, "standard deviation": known.std} | known.details()).items()
    ]


def _remaining_life(results: TwoLevelResults, n1_values: tuple[float, ...], keep: tuple[str, ...] = ("",)) -> Rows:
    rows = [flattened(remaining_life_row(results, rule, n1)) for rule in results.rules.values() for n1 in n1_values]
    return [{key: value for key, value in row.items() if key.startswith(keep)} for row in rows]


def _knee(knee: Knee) -> Rows:
    rows: Rows = []
    for name, draws in (("beta1", knee.beta1), ("beta2", knee.beta2)):
        statistics = {"mean": draws.mean(dtype=float), "standard deviation": draws.std(dtype=float)}
        statistics |= {
            f"{share:.0%} quantile": value for share, value in zip(REPORTED, np.quantile(draws, REPORTED), strict=True)
        }
        rows += [{"quantity": f"{name} {key}", "value": trimmed(float(value))} for key, value in statistics.items()]
    rows.append({"quantity": "P(outside the unit square)", "value": knee.p_outside})
    rows.append({"quantity": "P(high-low area)", "value": knee.p_high_low})
    for beta1 in (knee.median[0], 0.25, 0.5, 0.75):
        found = knee.probability(given_beta1=beta1)
        rows.append(
            {"quantity": f"P(high-low area | beta1 = {beta1:.4g})", "value": found.value}
            | {"low_95": found.low, "high_95": found.high, "draws": found.draws}
            | {"remark": "too few draws here" if found.value is None else ""}
        )
    return rows


def _draws(results: TwoLevelResults, monitor: Monitor) -> Iterator[dict[str, Any]]:
    """Drawn again from the seed. n2 is 0 where the part broke in the first block, empty where undefined or endless."""
    high_low = results.inputs.pair.high_low
    blocks = draw_inputs(results.inputs, monitor.part(0, 0.05))
    for index, block in enumerate(blocks):
        monitor.advance(0.05 + 0.95 * index / len(blocks))
        values = block.doubles()
        columns: dict[str, Any] = dict(values) | dict(
            zip(("beta1_knee", "beta2_knee"), dldr.knee(values, high_low), strict=True)
        )
        for key, result in results.rules.items():
            columns |= {f"n2_{key}_n1={n1:.12g}": result.rule.remaining(n1, values, high_low) for n1 in results.asked}
        yield {name: np.where(is_endless(column), np.nan, column) for name, column in columns.items()}
