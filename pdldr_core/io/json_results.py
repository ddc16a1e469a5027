"""Results as the JSON that other programs rely on. Keys may be added, never changed or removed."""

from typing import Any

from pdldr_core.answer import Answer
from pdldr_core.common.formatting import trimmed
from pdldr_core.common.limits import is_endless
from pdldr_core.curve.results import SNResults
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.io.json_curve import curve_answer, curve_answers, curve_document, curve_estimate
from pdldr_core.io.json_evidence import evidence_document
from pdldr_core.io.json_series import series_choice
from pdldr_core.io.json_spectrum import mean_stress_document, spectrum_document
from pdldr_core.monte_carlo.design import DesignPoint, Share
from pdldr_core.monte_carlo.quantiles import REPORTED, LifeDistribution
from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.program.results import ProgramLife, ProgramResults
from pdldr_core.results import Results
from pdldr_core.study.description import Design
from pdldr_core.two_level.simulation import RuleResult, TwoLevelResults
from pdldr_core.version import VERSION

Json = dict[str, Any]
_CURVE = (0.001, 0.002, 0.005, 0.01, 0.02, *(step / 20 for step in range(1, 20)), 0.98, 0.99, 0.999)


def to_dict(results: Results | SNResults) -> Json:
    """The results as plain data: what `pdldr run --json` or `pdldr curve --json` prints.

    Args:
        results: From `run` or `run_curve`.

    Returns:
        Dictionaries, lists, numbers and text, with the keys of docs/file-formats.md. An undefined value is None,
        and a warning says why.
    """
    if not isinstance(results, Results):
        return curve_document(results)
    study, settings = results.study, results.study.simulation
    document: Json = {
        "version": VERSION,
        "title": study.title,
        "notice": study.notice,
        "series": series_choice(study),
        "simulation": {"samples": settings.samples, "seed": settings.seed, "sampler": settings.sampler},
        "answer": _answer(results.answer) if results.two_level or results.program else None,
        "sequence": None,
        "inputs": {},
        "knee": None,
        "remaining_life": [],
        "largest_n1": [],
        "program_life": [],
        "miner_sum": None,
        "sn_curve": None,
    }
    if results.two_level:
        document |= _two_level(results.two_level)
    if results.program:
        document["program_life"] = program_life(results.program)
        document["miner_sum"] = trimmed(results.miner_sum)
        if results.answer.n1 is None:
            document["answer"] |= _in_service(results.answer.point.cycles, results.program)
    if results.spectrum:
        document["spectrum"] = spectrum_document(results.spectrum)
    document |= mean_stress_document(results.lives.converted)
    if results.curve:
        document |= curve_answers(results.curve) | {"answer": curve_answer(results.curve)}
    elif curve := results.lives.curve:
        document["sn_curve"] = curve_estimate(curve)
    if results.evidence:
        document["evidence"] = evidence_document(results.evidence)
    checks = [{"kind": check.kind, "severity": check.severity, "text": check.text} for check in results.checks]
    return document | {"warnings": list(results.warnings), "checks": checks}


def _answer(answer: Answer) -> Json:
    verdict = {True: "met", False: "not-met", None: None}[answer.is_met]
    document = {"rule": answer.rule.key, "cycles": trimmed(answer.point.cycles), "verdict": verdict}
    return document if answer.n1 is None else document | {"n1": answer.n1}


def _quantiles(distribution: LifeDistribution | None) -> Json:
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
        "largest_n1": largest_n1(results),
        "remaining_life": [
            remaining_life_row(results, rule, n1) for n1 in results.asked for rule in results.rules.values()
        ],
    }


def _inputs(inputs: Inputs) -> Json:
    return {
        name: {
            "distribution": known.name,
            "mean": None if is_endless(known.mean) else known.mean,
            "std": None if is_endless(known.mean) else known.std,
            "p_never": known.p_never,
            "reason": inputs.fitted[name].reason,
        }
        for name, known in inputs.distributions.items()
    }


def _survivors(row: RemainingLife, band: float) -> Json:
    low, _, high = row.survivors.band(band) if row.survivors else (None, None, None)
    return {
        "p_fail_first": row.p_fail_first,
        "p_never": trimmed(row.survivors.p_never) if row.survivors else None,
        "quantiles": _quantiles(row.survivors),
        "standard_errors": {str(share): trimmed(row.errors.get(share)) for share in REPORTED},
        "band": {"probability": band, "low": trimmed(low), "high": trimmed(high)},
    }


def _design_lives(design: Design, published: DesignPoint, predictive: DesignPoint | None) -> Json:
    lives = {"published_design_life": {"reliability": design.reliability, "cycles": trimmed(published.cycles)}}
    if predictive:
        lives["design_life"] = {
            "reliability": design.reliability,
            "confidence": design.confidence,
            "cycles": trimmed(predictive.cycles),
            "estimate": trimmed(predictive.estimate),
            "standard_error": trimmed(predictive.error),
        }
    return lives


def remaining_life_row(results: TwoLevelResults, result: RuleResult, n1: float) -> Json:
    """One entry of `remaining_life`: one rule at one n1."""
    study, published, predictive = results.inputs.study, result.published, result.predictive
    row: Json = {"rule": result.rule.key, "n1": n1, **_survivors(published.rows[n1], study.simulation.band)}
    row |= {"p_undefined": published.share_undefined, "deterministic": trimmed(results.deterministic(result.rule, n1))}
    if predictive:
        row["predictive"] = _survivors(predictive.rows[n1], study.simulation.band) | {"tau": trimmed(result.tau)}
    exact, bound = published.design.points[n1], predictive.design.points[n1] if predictive else None
    row |= _design_lives(study.design, exact, bound)
    if bound:
        row["predictive"]["first_block"] = _share(bound.fails_first)
    if study.design.required_n2:
        row["p_fail_within"] = {"n2": study.design.required_n2} | _failing_within(exact, bound)
    return row


def _share(share: Share | None) -> Json:
    if share is None:
        return {"estimate": None, "upper_bound": None}
    return {"estimate": trimmed(share.estimate), "upper_bound": trimmed(share.bound)}


def _mean_share(point: DesignPoint) -> float | None:
    return trimmed(point.fails_within.mean) if point.fails_within else None


def _failing_within(published: DesignPoint, predictive: DesignPoint | None) -> Json:
    document = {"published": _mean_share(published)}
    if predictive:
        document |= {"predictive": _mean_share(predictive)} | _share(predictive.fails_within)
    return document


def largest_n1(results: TwoLevelResults) -> list[Json]:
    """An entry for each rule; none without a requirement."""
    required = results.inputs.study.design.required_n2
    return [
        {"rule": key, "required_n2": required, "published": trimmed(result.published.design.largest_n1)}
        | ({"predictive": trimmed(result.predictive.design.largest_n1)} if result.predictive else {})
        for key, result in results.rules.items()
        if required
    ]


def _in_service(cycles: float | None, results: ProgramResults) -> Json:
    """A life in the other units of the program's service, if it has one."""
    units = results.service.elapsed if results.service else ()
    return {unit: trimmed(results.in_unit(cycles, unit)) for unit in units if unit != "cycles"}


def _total_life(life: ProgramLife, results: ProgramResults) -> Json:
    cycles = {share: life.quantile(share) for share in REPORTED}
    document: Json = {
        "quantiles": {str(share): trimmed(value) for share, value in cycles.items()},
        "standard_errors": {
            str(share): trimmed(life.errors.get(share)) if value else None for share, value in cycles.items()
        },
        "p_never": life.p_never,
        "failure_probability": [
            {"cycles": trimmed(found), "probability": share} for share in _CURVE if (found := life.quantile(share))
        ],
    }
    if results.service:
        for share, value in cycles.items():
            for unit, amount in _in_service(value, results).items():
                document.setdefault(unit, {})[str(share)] = amount
    elif period := results.period:
        document["repeats"] = {str(share): trimmed(value and value / period) for share, value in cycles.items()}
    return document


def program_life(results: ProgramResults) -> list[Json]:
    """An entry for each rule, in total cycles."""
    study, schedule = results.inputs.lives.study, results.inputs.loading.schedule
    rows = []
    for key, result in results.rules.items():
        row = {"rule": key, **_total_life(result.published, results)}
        if result.predictive:
            row["predictive"] = _total_life(result.predictive, results)
        exact, bound = result.published.design, result.predictive.design if result.predictive else None
        row |= _design_lives(study.design, exact, bound)
        row["published_design_life"] |= _in_service(exact.cycles, results)
        if bound:
            row["design_life"] |= _in_service(bound.cycles, results)
        if study.design.required_life:
            row["p_fail_within"] = {"cycles": study.design.required_life} | _failing_within(exact, bound)
        if result.shares is not None and not study.program.histories:
            shares = dict(zip(schedule.rows.tolist(), result.shares.tolist(), strict=True))
            row["damage_shares"] = [trimmed(shares.get(index, 0)) for index in range(len(study.program.blocks))]
        rows.append(row)
    return rows
