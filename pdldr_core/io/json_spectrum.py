"""The JSON keys `mean_stress` and `spectrum`, and the CSV tables that hold the same."""

import math
from typing import Any

from pdldr_core.common.formatting import trimmed
from pdldr_core.fitting.ratio_checks import GAMMA_INTERVAL
from pdldr_core.fitting.ratios import Converted
from pdldr_core.spectrum.results import SpectrumResults

Json = dict[str, Any]


def mean_stress_document(converted: Converted | None) -> Json:
    """The key `mean_stress`: the correction in use, and what the S-N curve's loads are. Nothing if none was needed."""
    if converted is None:
        return {}
    conversion = converted.conversion
    document: Json = {"correction": conversion.correction.key, "measure": conversion.measure, "ratio": conversion.ratio}
    if needs := conversion.correction.needs:
        document[needs] = conversion.constant
    if fit := converted.walker:
        low, high = map(trimmed, fit.interval(GAMMA_INTERVAL))
        document["walker_interval"] = {"probability": GAMMA_INTERVAL, "low": low, "high": high}
    return {"mean_stress": document}


def spectrum_document(results: SpectrumResults) -> Json:
    """The value of the key `spectrum`."""
    scale, service = results.scale, results.inputs.service
    return {
        "cycles_per_repeat": service.period if service else None,
        "load_scale": {"factor": trimmed(scale.factor), "limit": scale.limit} if scale else None,
        **spectrum_tables(results),
    }


def spectrum_tables(results: SpectrumResults) -> dict[str, list[Json]]:
    """Its lists, whose rows are flat."""
    damage, spectrum = results.damage, results.exceedance
    classes = zip(damage.edges[:-1], damage.edges[1:], damage.cycles_by_class, damage.by_class, strict=True)
    return {
        "histories": _histories(results),
        "corrections": _corrections(results),
        "equivalent_loads": [
            {"amplitude": trimmed(row.amplitude), "cycles": trimmed(row.cycles), "slope": trimmed(row.slope)}
            for row in results.equivalent_loads
        ],
        "exceedance": [
            {"amplitude": trimmed(amplitude), "cycles": trimmed(cycles)}
            for amplitude, cycles in zip(spectrum.amplitudes.tolist(), spectrum.cycles.tolist(), strict=True)
        ],
        "damage_by_amplitude": [
            dict(zip(("low", "high", "cycle_share", "damage_share"), map(trimmed, map(float, row)), strict=True))
            for row in classes
        ],
    }


def _histories(results: SpectrumResults) -> list[Json]:
    return [
        {
            "name": history.label(),
            "file": history.source.file,
            "sha256": history.source.sha256,
            "channel": history.source.channel,
            "gate": history.source.gate,
            "scale": history.scale,
            "offset": history.offset,
            "repeats": history.repeats,
            "cycles": trimmed(float(results.cycles.count[results.cycles.part == part].sum())),
            "damage_share": trimmed(float(results.damage.by_part[part])),
        }
        for part, history in enumerate(results.inputs.study.program.histories)
    ]


def _corrections(results: SpectrumResults) -> list[Json]:
    service, rows = results.inputs.service, []
    for row in results.corrections:
        cycles = row.cycles if row.cycles is not None and math.isfinite(row.cycles) else None
        rows.append(
            {
                "correction": row.correction.key,
                "in_use": row.is_in_use,
                "constant": row.constant,
                "miner_sum": trimmed(row.miner_sum),
                "cycles": trimmed(cycles),
                "repeats": trimmed(cycles / service.period) if cycles and service else None,
                "lack": row.lack,
            }
        )
    return rows
