"""Results as the JSON that other programs rely on. Keys may be added, never changed or removed."""

from typing import Any

from pdldr_core.inputs import Inputs
from pdldr_core.quantiles import REPORTED, LifeDistribution
from pdldr_core.results import Results
from pdldr_core.two_level import RuleResult, TwoLevelResults
from pdldr_core.version import VERSION

Json = dict[str, Any]


def to_dict(results: Results) -> Json:
    """What `pdldr run --json` prints. An undefined value is None, and a warning says why."""
    study, settings = results.study, results.study.simulation
    document: Json = {
        "version": VERSION,
        "title": study.title,
        "notice": study.notice,
        "simulation": {"samples": settings.samples, "seed": settings.seed, "sampler": settings.sampler},
        "sequence": None,
        "inputs": {},
        "knee": None,
        "remaining_life": [],
        "program_life": [],
    }
    if results.two_level:
        document |= _two_level(results.two_level)
    return document | {"warnings": list(results.warnings)}


def trimmed(value: float | None) -> float | None:
    """Draws are held in single precision; digits past the seventh are noise."""
    return None if value is None else float(f"{value:.7g}")


def quantiles(distribution: LifeDistribution | None) -> Json:
    return {str(share): trimmed(distribution.quantile(share)) if distribution else None for share in REPORTED}


def _two_level(results: TwoLevelResults) -> Json:
    pair, knee = results.inputs.pair, results.knee
    return {
        "sequence": {"first": pair.first, "second": pair.second, "n1": list(results.asked)},
        "inputs": _inputs(results.inputs),
        "knee": {
            "beta1_median": trimmed(knee.median[0]),
            "beta2_median": trimmed(knee.median[1]),
            "p_high_low": knee.p_high_low,
            "p_outside_unit_square": knee.p_outside,
        },
        "remaining_life": [
            remaining_life_row(results, rule, n1) for n1 in results.asked for rule in results.rules.values()
        ],
    }


def _inputs(inputs: Inputs) -> Json:
    return {
        name: {
            "distribution": known.name,
            "mean": known.mean,
            "std": known.std,
            "reason": inputs.fitted[name].reason,
        }
        for name, known in inputs.distributions.items()
    }


def remaining_life_row(results: TwoLevelResults, result: RuleResult, n1: float) -> Json:
    row, band = result.rows[n1], results.inputs.study.simulation.band
    low, _, high = row.survivors.band(band) if row.survivors else (None, None, None)
    return {
        "rule": result.rule.key,
        "n1": n1,
        "p_fail_first": row.p_fail_first,
        "p_undefined": result.share_undefined,
        "quantiles": quantiles(row.survivors),
        "standard_errors": {str(share): trimmed(row.errors.get(share)) for share in REPORTED},
        "band": {"probability": band, "low": trimmed(low), "high": trimmed(high)},
        "deterministic": trimmed(results.deterministic(result.rule, n1)),
    }
