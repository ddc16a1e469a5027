"""The distributions of α, B, q and Ne: typed, or calibrated on the two-level tests."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pdldr_core import distributions
from pdldr_core.common.checks import Check, Place
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import count, listed, plural, rounded
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.distributions.base import Distribution
from pdldr_core.fitting import calibration
from pdldr_core.fitting.calibration import GroupMean
from pdldr_core.fitting.lives import MIN_FAILURES, FittedInput, Lives, positive_distribution
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.fitting.pair import Pair
from pdldr_core.rules import dldr
from pdldr_core.study.specs import Calibrated, Fixed, MaxEnt, Support, TypedSpec

SUPPORTS: dict[str, Support] = {"alpha": (-1.0, 1.0), "B": (0.0, 1.0), "q_ratio": (0.0, None)}
MANSON = {"alpha": dldr.MANSON_ALPHA, "B": dldr.MANSON_B}
PLACES: dict[str, Place] = {
    "alpha": "parameters.alpha",
    "B": "parameters.B",
    "q_ratio": "parameters.q_ratio",
    "Ne": "parameters.Ne",
}
MOST_GROUPS = 100
# The root mean square miss in β2 beyond which a fit is called poor.
_POOR_FIT = 0.25

GroupMeans = dict[TwoLevelGroup, GroupMean]


def describe_group(group: TwoLevelGroup, lives: Lives) -> str:
    """The group as a message names it: "2,500 cycles at 400 MPa then 300 MPa"."""
    load = lives.study.load
    return f"{count(group.n1)} cycles at {load.at(group.first)} then {load.at(group.second)}"


def usable_groups(lives: Lives) -> tuple[list[TwoLevelGroup], list[Check]]:
    """The groups whose two levels have a life, and checks about the others."""
    groups = lives.tests.groups
    checks = []
    if len(groups) > MOST_GROUPS:
        text = f"Only the {MOST_GROUPS} largest of {len(groups):,} groups of two-level tests are used."
        checks.append(Check("groups-limited", "note", text, "specimens"))
        groups = sorted(groups, key=lambda group: -group.survivors)[:MOST_GROUPS]
    usable = [group for group in groups if lives.is_supported(group.first) and lives.is_supported(group.second)]
    lacking = [describe_group(group, lives) for group in groups if group not in usable]
    if lacking:
        text = (
            "Two-level tests set aside, as one of their levels has no life, or only an extrapolated one, or lies at "
            "the fatigue limit: "
            f"{listed(lacking, 3)}."
        )
        checks.append(Check("groups-set-aside", "caution", text, "specimens"))
    return usable, checks


def group_means(lives: Lives) -> tuple[GroupMeans, list[Check]]:
    """The mean lives and the mean n2, in cycles, of each group that a fit can use, and checks about the others.

    With run-outs, the mean n2 is that of the censored lognormal fit (docs/method.md, "Inputs").
    """
    groups, checks = usable_groups(lives)
    means, beyond, stopped = {}, [], []
    for group in groups:
        first_life = lives[group.first].known.mean
        second_life = lives[group.second].known.mean
        if group.n1 >= first_life:
            beyond.append(describe_group(group, lives))
        elif group.n2.censored.size and group.n2.failures.size < MIN_FAILURES:
            stopped.append(describe_group(group, lives))
        else:
            n2 = group.n2.moments[0] if group.n2.censored.size else float(group.n2.failures.mean())
            means[group] = GroupMean(
                N1=first_life, N2=second_life, n1=group.n1, n2=n2, high_low=group.first > group.second
            )
    for left_out, why in (
        (beyond, "n1 exceeds the mean life"),
        (stopped, "run-outs leave the mean n2 unknown"),
    ):
        if left_out:
            text = f"Left out of the least-squares fit, since {why}: {listed(left_out, 3)}."
            checks.append(Check("groups-left-out-of-fit", "note", text, "specimens", published_only=True))
    return means, checks


def fit_knee_parameters(lives: Lives, monitor: Monitor = SILENT) -> dict[str, FittedInput]:
    """The distributions of α and B, by name. Both belong to the material, so every pair of levels contributes."""
    specs = {"alpha": lives.study.parameters.alpha, "B": lives.study.parameters.B}
    fitted = {
        name: _try_to_build(_typed_b if name == "B" else distributions.build, spec, "As typed.")
        for name, spec in specs.items()
        if not isinstance(spec, Calibrated)
    }
    free = {name: spec for name, spec in specs.items() if isinstance(spec, Calibrated)}
    if not free:
        return fitted
    held = {name: fit.distribution.mean if fit.distribution else MANSON[name] for name, fit in fitted.items()}
    centres, reason, checks = _calibrate_knee(lives, held, monitor)
    for name, spec in free.items():
        fitted[name] = replace(_maxent_around(name, centres[name], spec, reason), checks=checks)
    return {name: fitted[name] for name in specs}


def _calibrate_knee(
    lives: Lives, held: dict[str, float], monitor: Monitor
) -> tuple[dict[str, float], str, tuple[Check, ...]]:
    """The means of α and B, the reason to show for them, and any checks. `held` has the means of those typed."""
    means, checks = group_means(lives)
    if not means:
        text = (
            "The DLDR is uncalibrated: no two-level test can fix its knee, so Manson's generic constants "
            f"(α = {MANSON['alpha']}, B = {MANSON['B']}) stand in. Add two-level tests, or type values for the "
            "material."
        )
        checks.append(Check("knee-uncalibrated", "caution", text, "specimens", published_only=True))
        return MANSON, "Manson's generic constant, for lack of two-level tests.", tuple(checks)
    fit = calibration.fit_knee(tuple(means.values()), alpha=held.get("alpha"), b=held.get("B"), monitor=monitor)
    miss = rounded(fit.residual, 2) if fit.residual >= 0.001 else "less than 0.001"
    reason = (
        f"Least squares through {plural(len(means), 'group')} of two-level tests, "
        f"missing them by {miss} in β2 (root mean square)."
    )
    checks += _knee_fit_checks(fit, held)
    return {"alpha": fit.alpha, "B": fit.B}, reason, tuple(checks)


def _knee_fit_checks(fit: calibration.KneeFit, held: dict[str, float]) -> list[Check]:
    checks = []
    if not fit.determined:
        text = (
            "The two-level tests cannot fix both α and B (one group, or all on one branch), so the fit nearest "
            "to Manson's constants is used. Test at a small and at a large n1."
        )
        checks.append(Check("knee-undetermined", "caution", text, "specimens", published_only=True))
    for name, symbol, value, ends in (
        ("alpha", "α", fit.alpha, calibration.ALPHA_RANGE),
        ("B", "B", fit.B, calibration.B_RANGE),
    ):
        if name not in held and np.isclose(value, ends, atol=1e-4).any():
            text = (
                f"The fit of {symbol} stopped at its limit, {value:.2f}: "
                "no double linear curve passes through the groups' means."
            )
            checks.append(Check("fit-at-limit", "caution", text, PLACES[name], published_only=True))
    if fit.on_the_edge:
        text = (
            "The fitted knee was held at the edge of the unit square: the tests lasted longer than any double "
            "linear curve allows."
        )
        checks.append(Check("knee-at-edge", "caution", text, "parameters.alpha", published_only=True))
    if fit.residual > _POOR_FIT:
        text = (
            f"The best double linear curve misses the groups' means by {rounded(fit.residual, 2)} in β2, "
            "so the published band may not hold these tests."
        )
        checks.append(Check("knee-fits-poorly", "caution", text, "parameters.alpha", published_only=True))
    return checks


def fit_endurance_life(lives: Lives) -> FittedInput:
    """Ne in cycles: as typed, or else the S-N curve's median life at the endurance limit, if there is one."""
    spec = lives.study.parameters.Ne
    if spec is not None:
        return _try_to_build(positive_distribution, spec, "As typed.")
    if lives.curve is None or (limit := lives.curve.fatigue_limit) is None or not lives.curve.has_slope:
        return FittedInput(
            None, "To run the iso-damage rule, enter Ne, the life at the endurance limit, or the limit itself."
        )
    # exp overflows a little above 700.
    log_life = np.minimum(lives.curve.log_endurance_life(), 700)
    proposed = Fixed(value=float(np.exp(log_life)))
    return _try_to_build(
        positive_distribution,
        proposed,
        f"The S-N curve's median life at the endurance limit, {lives.study.load.at(float(f'{limit:.4g}'))}.",
    )


def fit_iso_damage_parameters(lives: Lives, pair: Pair) -> dict[str, FittedInput]:
    """The distributions of q and Ne, by name. q belongs to this pair of levels, so only its tests contribute."""
    parameters = lives.study.parameters
    endurance = fit_endurance_life(lives)
    if isinstance(parameters.q_ratio, Calibrated):
        q_ratio = _calibrate_q(lives, pair, parameters.q_ratio, endurance.distribution)
    else:
        reason = f"As typed, and taken to be for {pair.describe(lives.study.load)}. The other order needs 1/q."
        q_ratio = _try_to_build(positive_distribution, parameters.q_ratio, reason)
    return {"q_ratio": q_ratio, "Ne": endurance}


def _calibrate_q(lives: Lives, pair: Pair, spec: Calibrated, endurance: Distribution | None) -> FittedInput:
    if endurance is None:
        return FittedInput(None, "It can be fitted only once Ne is given.")
    levels = {pair.first, pair.second}
    every_mean, _ = group_means(lives)
    means = tuple(mean for group, mean in every_mean.items() if {group.first, group.second} == levels)
    if not means:
        return FittedInput(None, "No two-level test of this pair of levels can fix it. Type a value.")
    if max(means[0].N1, means[0].N2) >= endurance.mean:
        return FittedInput(None, "It cannot be fitted, since a mean life is at or beyond Ne. Raise Ne.")
    q = calibration.fit_q(means, pair.high_low, endurance.mean)
    fitted = _maxent_around("q_ratio", q, spec, f"Least squares through {plural(len(means), 'group')} of this pair.")
    if np.isclose(q, calibration.Q_RANGE, rtol=1e-3).any():
        text = f"The fit of q stopped at its limit, {q:.3g}: iso-damage suits poorly."
        check = Check("fit-at-limit", "caution", text, "parameters.q_ratio", published_only=True)
        return replace(fitted, checks=(check,))
    return fitted


def given_parameters(lives: Lives, names: tuple[str, ...]) -> dict[str, Distribution]:
    """The distributions of those named parameters that are known without the two-level tests."""
    specs = {name: getattr(lives.study.parameters, name) for name in names if name in PLACES}
    fits = {
        name: fit_endurance_life(lives) if name == "Ne" else _try_to_build(distributions.build, spec, "")
        for name, spec in specs.items()
        if not isinstance(spec, Calibrated)
    }
    return {name: fit.distribution for name, fit in fits.items() if fit.distribution}


def _maxent_around(name: str, mean: float, spec: Calibrated, reason: str) -> FittedInput:
    # A COV is meaningless at a mean of exactly 0.
    centre = mean if abs(mean) > 1e-9 else 1e-9
    return _try_to_build(distributions.build, MaxEnt(support=SUPPORTS[name], mean=centre, cov=spec.cov), reason)


def _typed_b(spec: TypedSpec) -> Distribution:
    distribution = distributions.build(spec)
    if not 0 <= distribution.mean <= 1:
        raise InputError("It is a share of the knee's distance from the origin. Use a value from 0 to 1.")
    return distribution


def _try_to_build(build: Callable[[TypedSpec], Distribution], spec: TypedSpec, reason: str) -> FittedInput:
    """The spec's distribution with its reason; or, if there can be none, the error's text as what is lacking."""
    try:
        return FittedInput(build(spec), reason)
    except InputError as error:
        return FittedInput(None, str(error))
