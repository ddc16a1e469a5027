"""The S-N curve and its answers as JSON. Keys may be added, never changed or removed."""

import math
from typing import Any

from pdldr_core.common.formatting import trimmed
from pdldr_core.curve.results import CurveResults, LifeAtLoad, Parameter, Quantiles, SNResults, StrengthAtLife
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.io.json_levels import level_document
from pdldr_core.io.json_series import series_choice, series_comparison
from pdldr_core.io.json_spectrum import mean_stress_document
from pdldr_core.version import VERSION

Json = dict[str, Any]


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _number(value: float | None) -> float | None:
    """None for what is unknown or endless."""
    return trimmed(_finite(value))


def curve_estimate(curve: Curve) -> Json:
    """The key `sn_curve`. Its first four keys are the straight line; for a bent curve, that through its failures."""
    return {
        "stress": curve.reference,
        "life": _finite(math.exp(min(curve.centre, 700))),
        "slope": _finite(curve.slope),
        "scatter": _finite(curve.deviation),
        "model": curve.fit.model.key if curve.tests else curve.model.key,
        "reason": curve.reason,
        # Lives that lie exactly on a line have no greatest likelihood.
        "log_likelihood": _finite(curve.fit.log_likelihood) if curve.deviation else None,
        "fatigue_limit": curve.fatigue_limit,
        "limit_scatter": curve.limit_scatter,
    }


def curve_document(results: SNResults) -> Json:
    """What `pdldr curve --json` prints."""
    study = results.study
    checks = [{"kind": check.kind, "severity": check.severity, "text": check.text} for check in results.checks]
    about: Json = {"version": VERSION, "title": study.title, "notice": study.notice, "answer": curve_answer(results)}
    about |= {"series": series_choice(study), "series_comparison": series_comparison(results.series)}
    return about | curve_answers(results) | {"warnings": list(results.warnings), "checks": checks}


def curve_answer(results: SNResults) -> Json:
    """The key `answer`: a load and its design life, of which `asked` names the one that was looked for."""
    if row := results.asked_life:
        found = {"asked": "life", "stress": row.stress, "cycles": _number(row.design)}
        found["unlimited"] = row.design == math.inf
    else:
        assert isinstance(results, CurveResults)
        strength = results.asked_strength
        found = {"asked": "strength", "stress": _number(strength.design), "cycles": strength.cycles}
    return {"rule": None, **found, "verdict": {True: "met", False: "not-met", None: None}[results.is_met]}


def curve_answers(results: SNResults) -> Json:
    """The keys that hold the curve and its answers."""
    document: Json = {
        "sn_curve": None,
        "life_at_load": [_life(results, row) for row in results.lives],
        "strength_at_life": [],
        "level_fits": [level_document(level, results.study.design) for level in results.levels],
    }
    if isinstance(results, CurveResults):
        document["sn_curve"] = curve_estimate(results.curve) | _uncertainty(results)
        document["strength_at_life"] = [_strength(results, row) for row in results.strengths]
    return document | mean_stress_document(results.converted)


def _basis(results: SNResults) -> Json:
    design = results.study.design
    return {"reliability": design.reliability, "confidence": design.confidence if results.has_confidence else None}


def _parameter(found: Parameter) -> Json:
    return {"value": _number(found.value), "low": _number(found.low), "high": _number(found.high)}


def _quantiles(quantiles: Quantiles) -> Json:
    return {str(share): _number(value) for share, value in quantiles.items()}


def _uncertainty(results: CurveResults) -> Json:
    limit, stairs = results.limit, results.staircase
    return {
        "not_fixed": list(results.not_fixed),
        "parameters": {
            notation.key: {found.term.key: _parameter(found) for found in notation.parameters}
            for notation in results.notations
        },
        "limit": limit
        and {
            "median": _parameter(limit.median),
            "scatter": _parameter(limit.scatter),
            "design_limit": _basis(results) | {"stress": _number(limit.design), "estimate": _number(limit.estimate)},
        },
        "staircase": stairs
        and {
            "levels": list(stairs.levels),
            "specimens": stairs.specimens,
            "mean": _number(stairs.mean),
            "scatter": _number(stairs.scatter),
        },
        "models": [
            {"model": row.model.key, "chosen": row.is_chosen}
            | {
                name: _number(getattr(row, name))
                for name in ("log_likelihood", "slope", "scatter", "fatigue_limit", "limit_scatter", "weight")
            }
            | {"lacks": row.lacks}
            for row in results.models
        ],
    }


def _life(results: SNResults, row: LifeAtLoad) -> Json:
    design = {"cycles": _number(row.design), "estimate": _number(row.estimate), "unlimited": row.design == math.inf}
    # Under a typed curve, a load's own fit still has a confidence.
    design |= {"confidence": results.study.design.confidence} if row.own_fit else {}
    by_curve = "sn-curve" if isinstance(results, CurveResults) else None
    return {
        "stress": row.stress,
        "source": row.own_fit.in_use.key if row.own_fit else by_curve,
        "quantiles": _quantiles(row.quantiles),
        "p_never": _number(row.p_never),
        "p_never_lower_bound": _number(row.p_never_bound),
        "predictive": row.predictive and {"quantiles": _quantiles(row.predictive)},
        "design_life": _basis(results) | design,
    }


def _strength(results: CurveResults, row: StrengthAtLife) -> Json:
    low, high = map(_number, row.median_interval)
    return {
        "cycles": row.cycles,
        "quantiles": _quantiles(row.quantiles),
        "median_interval": {"low": low, "high": high},
        "design_strength": _basis(results) | {"stress": _number(row.design), "estimate": _number(row.estimate)},
    }
