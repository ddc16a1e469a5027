"""The `evidence` key of the JSON results."""

from typing import Any

from pdldr_core.common.formatting import trimmed
from pdldr_core.evidence import Evidence
from pdldr_core.evidence.scoring import Scores
from pdldr_core.evidence.sensitivity import Sensitivity


def evidence_document(evidence: Evidence) -> dict[str, Any]:
    """The comparison of the rules, the sensitivity indices and the advice."""
    rules = [
        {
            "rule": entry.rule.key,
            "tests": entry.predictive.crps.size,
            "tau": trimmed(entry.tau),
            "fits": bool(entry.fits),
        }
        | {"predictive": _scores(entry.predictive), "published": _scores(evidence.published.get(entry.rule.key))}
        for entry in evidence.comparison.rules
    ]
    advice = [
        {"n1": entry.n1, "design_life_now": trimmed(entry.now), "verdict": entry.verdict}
        | {"design_life_after": {option.key: trimmed(option.cycles) for option in entry.options}}
        for entry in evidence.advice
    ]
    return {
        "comparison": {"verdict": evidence.comparison.verdict, "rules": rules},
        "sensitivity": [row for found in evidence.sensitivity.values() for row in _indices(found)],
        "next_test": advice,
    }


def _scores(scores: Scores | None) -> dict[str, Any]:
    if scores is None:
        return {"inside_band": None, "width": None, "crps": None}
    return {
        "inside_band": int(scores.inside.sum()),
        "width": trimmed(scores.typical_width),
        "crps": trimmed(scores.crps.mean()),
    }


def _indices(found: Sensitivity) -> list[dict[str, Any]]:
    rows = []
    for step, n1 in enumerate(found.n1):
        for place, name in enumerate(found.names):
            row: dict[str, Any] = {"rule": found.rule.key, "n1": n1, "input": name}
            for order, value, reach in zip(
                ("first_order", "total"), found.indices[:, step, place], found.half_widths[:, step, place], strict=True
            ):
                row[order] = {"value": trimmed(value), "low": trimmed(value - reach), "high": trimmed(value + reach)}
            rows.append(row)
    return rows
