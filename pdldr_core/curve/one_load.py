"""The life at a tested load from its own specimens, and when that is the answer (docs/life-at-one-load.md)."""

from collections.abc import Iterator

import numpy as np

from pdldr_core.common.checks import Check, Offer
from pdldr_core.common.formatting import count, listed, rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.curve.level_fit import FamilyKey, LevelFit, fit_level
from pdldr_core.curve.results import SHARES, LifeAtLoad, OneLoadResults, SNResults
from pdldr_core.fitting.lives import FEW_FAILURES, MIN_FAILURES, Lives
from pdldr_core.fitting.observations import Observations, level_of
from pdldr_core.fitting.sn_curve import is_static
from pdldr_core.predictive.sharing import borrow
from pdldr_core.study.description import Design, Life, Study
from pdldr_core.study.specs import Family, Fitted

# Beyond this many loads, only those that the study names get fits of their own.
_MOST_LEVELS = 12
# A design life below this share of the one in use is worth pointing out.
_MUCH_SHORTER = 0.8
# A design life below this share of the shortest failure is of no use.
_NEXT_TO_NOTHING = 1e-3


def level_at(study: Study, stress: float) -> float:
    """The level that a load counts as, where near-equal loads are grouped."""
    return float(level_of(np.array([stress]), study.level_groups)[0])


def lives_with_family(study: Study, level: float, family: Family) -> tuple[Life, ...]:
    """`Study.lives` with this family at one level. The default needs no entry."""
    own = [life.distribution for life in study.lives if level_at(study, life.stress) == level]
    spec = Fitted(family=family, first_blocks=any(isinstance(each, Fitted) and each.first_blocks for each in own))
    lives = [life for life in study.lives if level_at(study, life.stress) != level]
    lives += [] if spec == Fitted() else [Life(stress=level, distribution=spec)]
    return tuple(sorted(lives, key=lambda life: -life.stress))


def _chosen_family(lives: Lives, level: float) -> FamilyKey | None:
    spec = lives.spec(level)
    return spec.family if isinstance(spec, Fitted) and spec.family in ("lognormal", "weibull") else None


def _has_scatter(tests: Observations, level: float) -> bool:
    sample = tests.sample(level, first_blocks=True)
    return sample.failures.size >= MIN_FAILURES and sample.log_fit[1] > 1e-6


def fit_levels(lives: Lives, monitor: Monitor) -> tuple[LevelFit, ...]:
    """The loads with two failures or more whose lives are not all identical, highest first."""
    study, tests = lives.study, lives.tests.select(~is_static(lives.tests))
    usable = [level for level in tests.levels if _has_scatter(tests, level)]
    best_tested = sorted(usable, key=lambda level: -tests.sample(level, first_blocks=True).failures.size)
    wanted = {*best_tested[:_MOST_LEVELS], *(level_at(study, stress) for stress in study.sn_curve.at_loads)}
    fits = []
    for level in usable:
        if (chosen := _chosen_family(lives, level)) or level in wanted:
            monitor.check()
            fits.append(fit_level(level, tests.sample(level, first_blocks=True), borrow(tests, level), chosen))
    return tuple(fits)


def fit_at(study: Study, levels: tuple[LevelFit, ...], stress: float) -> LevelFit | None:
    """The fit of the level that this load counts as, if it has one."""
    level = level_at(study, stress)
    return next((fit for fit in levels if fit.stress == level), None)


def own_life(level: LevelFit, stress: float, design: Design) -> LifeAtLoad:
    """The lives by the family in use. In either family every part fails in the end."""
    fit = level.in_use
    bound, estimate = fit.bounds(1 - design.reliability, [1 - design.confidence, 0.5]).tolist()
    best = dict(zip(SHARES, fit.best_lives(SHARES).tolist(), strict=True))
    return LifeAtLoad(
        stress, best, {share: fit.predicted_life(share) for share in SHARES}, bound, estimate, 0, 0, level
    )


def answering_life(study: Study, levels: tuple[LevelFit, ...], by_curve: LifeAtLoad) -> LifeAtLoad:
    """The curve's life, which draws on all the tests; or the load's own, if that is chosen or the curve has none."""
    level = fit_at(study, levels, by_curve.stress)
    if level and (level.chosen or by_curve.design is None):
        return own_life(level, by_curve.stress, study.design)
    return by_curve


def without_a_curve(study: Study, levels: tuple[LevelFit, ...]) -> OneLoadResults:
    """The life at each load asked for, or else at each of the `levels`, the best tested first."""
    best_tested = sorted(levels, key=lambda level: -level.sample.failures.size)
    rows = []
    for stress in study.sn_curve.at_loads or [level.stress for level in best_tested]:
        unknown = LifeAtLoad(stress, dict.fromkeys(SHARES), None, None, None, 0, 0)
        rows.append(answering_life(study, levels, unknown))
    return OneLoadResults(study, levels, tuple(rows))


def no_curve_checks(results: OneLoadResults, tests: Observations, why: str) -> Iterator[Check]:
    """What cannot be answered without a curve. `why` says why there is none."""
    study = results.study
    static = is_static(tests)
    if np.unique(tests.first[tests.single & ~tests.runout & ~static]).size <= 1:
        text = "There is no S-N curve, since that takes failures at two loads or more."
        yield Check("no-curve", "note", text, "specimens")
    else:
        text = f"{why} Each life comes from the specimens at its own load alone."
        yield Check("no-curve", "grave", text, "specimens")
    if static.any():
        rows = listed([f"row {row + 1}" for row in tests.row[static]])
        text = f"Set aside as static tests, since they broke within about one cycle: {rows}."
        yield Check("static-tests", "caution", text, "specimens")
    if untested := [study.load.at(row.stress) for row in results.lives if row.design is None]:
        tested = listed([study.load.at(level.stress) for level in results.levels])
        text = (
            f"There is no life at {listed(untested)}: without an S-N curve, the tests give it at {tested} only. "
            "Ask for that load, test at others, or type a known curve."
        )
        offer = Offer("Ask for the tested load", "sn_curve.at_loads", ())
        yield Check("load-untested", "caution", text, "sn_curve", offer=offer)
    if study.sn_curve.at_lives:
        text = (
            f"There is no strength at {listed(list(map(count, study.sn_curve.at_lives)))} cycles, since that takes an "
            "S-N curve. Test at other loads, or type a known curve."
        )
        yield Check("strength-needs-curve", "caution", text, "sn_curve")


def level_checks(results: SNResults) -> Iterator[Check]:
    """What must be said of the answer, where it is a life at a load that has a fit of its own."""
    row = results.asked_life
    if row is None or (level := row.own_fit) is None:
        return
    where = results.study.load.at(level.stress)
    if level.is_pooled:
        text = (
            f"With fewer than {FEW_FAILURES} failures at {where}, the bounds pool the scatter of ln N across the "
            "loads. They are too narrow if the lives scatter more there than at the others. Test more specimens there."
        )
        yield Check("scatter-pooled", "caution", text, "specimens", level.stress)
    if level.sample.censored.size > level.sample.failures.size:
        text = (
            f"Most specimens at {where} did not break. Its own fit takes them for long lives. If they are parts that "
            "never fail, it overstates the scatter, and the design life is too short. Tests at other loads would tell."
        )
        yield Check("mostly-runouts", "caution", text, "specimens", level.stress)
    if (row.design or 0) < _NEXT_TO_NOTHING * level.sample.failures.min():
        text = (
            f"The failures at {where} are too few or too scattered to bound the life, so the design life is next to "
            "nothing. Test more specimens, or lower the reliability or the confidence."
        )
        yield Check("life-unbounded", "caution", text, "specimens", level.stress)
    else:
        yield from _family_checks(results.study, level, row)


def _family_checks(study: Study, level: LevelFit, row: LifeAtLoad) -> Iterator[Check]:
    design, other, where = study.design, level.other, study.load.at(level.stress)
    name, rival = other.name, other.design_life(design)
    offer = Offer(f"Use the {name}", "lives", lives_with_family(study, level.stress, other.key))
    assert row.design is not None
    turns_verdict = design.required_cycles is not None and rival < design.required_cycles <= row.design
    if level.better is other:
        text = (
            f"At {where} the {name} distribution fits clearly better than the one in use: its log-likelihood is higher "
            f"by {level.gain:.1f}. It gives a design life of {rounded(rival)} cycles."
        )
        yield Check("better-family", "grave" if turns_verdict else "caution", text, "lives", level.stress, offer)
    elif level.better is None and (turns_verdict or rival < _MUCH_SHORTER * row.design):
        text = (
            f"At {where} the tests cannot tell the lognormal from the Weibull distribution, and the {name} gives a "
            f"design life of only {rounded(rival)} cycles{', which misses the requirement' * turns_verdict}. Use it "
            "unless experience with the material speaks for the other."
        )
        yield Check("family-matters", "caution", text, "lives", level.stress, offer)
