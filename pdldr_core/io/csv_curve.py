"""The CSV reports of the S-N question. An empty life is unknown, or endless as `p_never` says."""

from functools import partial
from typing import Any

from pdldr_core.common.formatting import trimmed
from pdldr_core.curve.results import CurveResults, Diagram, SNResults
from pdldr_core.io.csv_tables import flattened, write_csv
from pdldr_core.io.export_folder import Writers
from pdldr_core.io.json_curve import curve_answers
from pdldr_core.io.json_levels import plotted_points
from pdldr_core.io.json_series import series_rows
from pdldr_core.study.series import stamp

Rows = list[dict[str, Any]]


def curve_writers(results: SNResults, *, decimal_comma: bool = False) -> Writers:
    """What writes each file, by its name."""
    notice = {"notice": text} if (text := stamp(results.study)) else {}
    return {
        f"{name}.csv": partial(write_csv, parts=[[row | notice for row in rows]], decimal_comma=decimal_comma)
        for name, rows in curve_tables(results).items()
    }


def curve_tables(results: SNResults) -> dict[str, Rows]:
    """Each table's rows, with columns named like the keys of the JSON."""
    study, document = results.study, curve_answers(results)
    curve = document["sn_curve"] or {"parameters": {}, "models": []}
    parameters, models = curve.pop("parameters"), curve.pop("models")
    facts = [("title", study.title), ("load", study.load.label()), *flattened(curve).items()]
    facts += [("warning", warning) for warning in results.warnings]
    tables = {
        "sn_curve": [
            {"item": item, "value": part}
            for item, value in facts
            for part in (value if isinstance(value, list) else [value])
            if part not in (None, "")
        ],
        "sn_models": models,
        "sn_parameters": [
            {"notation": notation, "parameter": key} | found
            for notation, terms in parameters.items()
            for key, found in terms.items()
        ],
        "life_at_load": [flattened(row) for row in document["life_at_load"]],
        "strength_at_life": [flattened(row) for row in document["strength_at_life"]],
        "series": series_rows(results.series),
        "level_fits": [flattened(row) for row in document["level_fits"]],
        "probability_plot": [row for level in results.levels for row in plotted_points(level)],
    }
    if isinstance(results, CurveResults):
        tables["sn_diagram"] = _diagram(results.diagram) if results.diagram else []
        tables["sn_residuals"] = _residuals(results)
    return {name: rows for name, rows in tables.items() if rows}


def _diagram(diagram: Diagram) -> Rows:
    traces = {f"quantile_{share}": trace for share, trace in diagram.quantiles.items()} | {"design": diagram.design}
    for name, band in (("median", diagram.median_band), ("band", diagram.band)):
        traces |= {f"{name}_low": band[0], f"{name}_high": band[1]} if band else {}
    return [
        {"line": name, "stress": trimmed(stress), "cycles": trimmed(cycles)}
        for name, trace in traces.items()
        for stress, cycles in zip(trace.loads.tolist(), trace.cycles.tolist(), strict=True)
    ]


def _residuals(results: CurveResults) -> Rows:
    if (found := results.residuals) is None:
        return []
    columns = (found.rows + 1, found.loads, found.cycles, found.runout.astype(int), found.scores, found.expected)
    names = ("row", "stress", "cycles", "runout", "score", "expected_score")
    return [dict(zip(names, row, strict=True)) for row in zip(*(column.tolist() for column in columns), strict=True)]
