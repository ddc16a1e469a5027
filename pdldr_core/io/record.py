"""The summary of its last results that a project keeps, and whether a new run reproduces it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import rounded
from pdldr_core.fitting.observations import level_of
from pdldr_core.fitting.pair import Pair
from pdldr_core.io.json_results import Json, to_dict
from pdldr_core.io.project import Project
from pdldr_core.results import Results
from pdldr_core.rules import iso_damage
from pdldr_core.study.description import Study
from pdldr_core.study.labels import gives_same_results
from pdldr_core.study.specs import Calibrated
from pdldr_core.version import VERSION

_KEPT = ("version", "knee", "remaining_life", "largest_n1", "program_life")
_KEPT_OF_THE_CURVE = ("life_at_load", "strength_at_life")
_LEFT_OUT = (
    "standard_errors",
    "standard_error",
    "band",
    "deterministic",
    "p_undefined",
    "tau",
    "failure_probability",
    "repeats",
    "damage_shares",
)
# Single-precision arithmetic differs in its last digits between processors.
_RELATIVE, _ABSOLUTE = 1e-3, 1e-4


def record_of(results: Results) -> Json:
    """The part of the results that a project keeps, to tell later whether it still gives them."""
    document = to_dict(results)
    return {key: _essential(document[key]) for key in (*_KEPT, *_KEPT_OF_THE_CURVE) if key in document}


def _essential(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _essential(item) for key, item in value.items() if key not in _LEFT_OUT}
    return [_essential(item) for item in value] if isinstance(value, list) else value


def with_disagreement(results: Results, opened: Project) -> Results:
    """The results, led by a warning if they are at odds with the project as it was opened."""
    checks = []
    is_as_opened = gives_same_results(opened.study, results.study)
    if opened.last_results and is_as_opened and (text := disagreement(opened.last_results, results)):
        checks.append(Check("results-changed", "grave", text, "report"))
    if text := _q_of_another_pair(opened.study, results):
        checks.append(Check("q-of-another-pair", "grave", text, "parameters.q_ratio"))
    return replace(results, checks=(*checks, *results.checks))


def _q_of_another_pair(before: Study, results: Results) -> str | None:
    typed, first, second = before.parameters.q_ratio, before.sequence.first, before.sequence.second
    if isinstance(typed, Calibrated) or typed != results.study.parameters.q_ratio or not (first and second):
        return None
    if not results.two_level or iso_damage.RULE.key not in results.two_level.rules:
        return None
    pair = results.two_level.inputs.pair
    if level_of(np.array([first, second]), results.study.level_groups).tolist() == [pair.first, pair.second]:
        return None
    return (
        f"Do not rely on the iso-damage results: q was typed for {Pair(first, second).describe(before.load)}, and "
        "holds for that pair alone. Type q for these loads; the other order needs 1/q."
    )


def disagreement(record: Json, results: Results) -> str | None:
    """A warning if the results are not those that were saved."""
    now = dict(_leaves(record_of(results), ""))
    # Only what has run can be compared: the window runs the curve alone, and a run with evidence leaves it out.
    not_run: tuple[str, ...] = () if results.curve else _KEPT_OF_THE_CURVE
    not_run += () if results.two_level or results.program else _KEPT
    for place, saved in _leaves({key: value for key, value in record.items() if key not in not_run}, ""):
        if place != "version" and not _same(saved, now.get(place)):
            saved_by = str(record.get("version"))[:20]
            cause = f"This is PDLDR {VERSION}"
            if saved_by == VERSION:
                cause = "The file may have been edited by hand, or saved by another build of this version"
            return (
                f"These results differ from those saved with the project (by PDLDR {saved_by}): {place} was "
                f"{_shown(saved)} and is {_shown(now.get(place))}. {cause}. Check any report made from the saved "
                "results, and then save the project again."
            )
    return None


def _leaves(value: Any, place: str, depth: int = 0) -> Iterator[tuple[str, Any]]:
    if depth > 8 or not isinstance(value, dict | list):
        yield place.strip(), value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        # Rows go by rule and n1, so that a rule added later shifts nothing.
        if isinstance(key, int) and isinstance(item, dict) and "rule" in item:
            key = f"{item['rule']} at n1 = {item['n1']}" if "n1" in item else item["rule"]
        yield from _leaves(item, f"{place} {key}", depth + 1)


def _same(saved: Any, now: Any) -> bool:
    if isinstance(saved, int | float) and isinstance(now, int | float):
        return math.isclose(saved, now, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return saved == now


def _shown(value: Any) -> str:
    return rounded(value, 5) if isinstance(value, int | float) else "not given"
