"""What must hold of a study's settings and table before anything is fitted."""

import math
from itertools import pairwise

from pdldr_core.common import limits
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import exact, nominal_percent
from pdldr_core.study.description import Design, Question, Sequence, Simulation, SNCurve, Study


def require(condition: bool, field: str, problem: str) -> None:
    """Raise an InputError for this key of the project file unless the condition holds."""
    if not condition:
        raise InputError(problem, place=field)


def _require_share(share: float, low: float, high: float, field: str) -> None:
    if not low <= share <= high:
        raise InputError(
            f"Use from {nominal_percent(low)} to {nominal_percent(high)}.",
            place=field,
            file_hint=f"As a ratio, that is {low} to {high}.",
        )


def check_simulation(settings: Simulation) -> None:
    """Raise an InputError unless the Monte Carlo settings and the band are in range."""
    require(
        limits.MIN_SAMPLES <= settings.samples <= limits.MAX_SAMPLES,
        "simulation.samples",
        f"Use from {limits.MIN_SAMPLES} to {limits.MAX_SAMPLES:,} samples.",
    )
    require(0 <= settings.seed <= limits.MAX_SEED, "simulation.seed", "Use a whole number from 0 to 2^63 − 1.")
    require(settings.sampler in ("sobol", "random"), "simulation.sampler", "Use “sobol” or “random”.")
    _require_share(settings.band, 0.5, 0.999, "simulation.band")


def check_sequence(sequence: Sequence) -> None:
    """Raise an InputError unless the two loads, the values of n1 and the correlation can be used."""
    for name, stress in (("first", sequence.first), ("second", sequence.second)):
        require(stress is None or 0 < stress < math.inf, f"sequence.{name}", "Use a load above 0.")
    require(
        sequence.first is None or sequence.first != sequence.second,
        "sequence",
        "The first and second loads are equal, so no damage rule applies. Choose two different levels.",
    )
    require(0 <= sequence.correlation <= 1, "sequence.correlation", "Use a rank correlation from 0 to 1.")
    require(len(sequence.n1) <= limits.MAX_N1_VALUES, "sequence.n1", f"Use at most {limits.MAX_N1_VALUES:,}.")
    require(
        all(0 <= n1 <= limits.MAX_CYCLES for n1 in sequence.n1),
        "sequence.n1",
        f"Use cycles from 0 to {limits.MAX_CYCLES:.0e}.",
    )


def check_design(design: Design) -> None:
    """Raise an InputError unless the reliability, the confidence and the requirement are in range."""
    _require_share(design.reliability, 0.5, 0.999, "design.reliability")
    _require_share(design.confidence, 0.5, 0.99, "design.confidence")
    for name, cycles in (("required_n2", design.required_n2), ("required_life", design.required_life)):
        require(cycles is None or 0 < cycles <= limits.MAX_CYCLES, f"design.{name}", "Use cycles above 0, or none.")


def check_question(question: Question) -> None:
    """Raise an InputError unless the question's n1 is in range."""
    require(
        question.n1 is None or 0 <= question.n1 <= limits.MAX_CYCLES,
        "question.n1",
        f"Use cycles from 0 to {limits.MAX_CYCLES:.0e}.",
    )


def check_sn_curve(curve: SNCurve) -> None:
    """Raise an InputError unless the typed curve, the endurance limit and what is asked of the curve are in range."""
    limit, known = curve.endurance_limit, curve.known
    require(limit is None or 0 < limit < math.inf, "sn_curve.endurance_limit", "Use a load above 0, or none.")
    require(
        0 <= curve.limit_scatter <= 1,
        "sn_curve.limit_scatter",
        "Use a deviation of ln S from 0 to 1, such as 0.04. For a ratio TS = S90/S10, that is ln(TS)/2.563.",
    )
    require(
        limit is None or known is not None or curve.model in ("auto", "line"),
        "sn_curve.model",
        "This model fits the fatigue limit, but one is typed. Clear the endurance limit, or choose the line.",
    )
    for name, values in (("at_loads", curve.at_loads), ("at_lives", curve.at_lives)):
        require(len(values) <= limits.MAX_CURVE_ANSWERS, f"sn_curve.{name}", f"Use at most {limits.MAX_CURVE_ANSWERS}.")
    require(all(0 < stress < math.inf for stress in curve.at_loads), "sn_curve.at_loads", "Use loads above 0.")
    require(
        all(limits.MIN_LIFE <= cycles <= limits.MAX_CYCLES for cycles in curve.at_lives),
        "sn_curve.at_lives",
        f"Use cycles above 0, up to {limits.MAX_CYCLES:.0e}.",
    )
    if known:
        require(0 < known.stress < math.inf, "sn_curve.known.stress", "Use a load above 0.")
        require(1 <= known.life <= limits.MAX_CYCLES, "sn_curve.known.life", "Use a life of 1 cycle or more.")
        require(
            1 <= known.slope <= 200, "sn_curve.known.slope", "Use k from 1 to 200. For Basquin's exponent b, k = −1/b."
        )
        require(
            0 <= known.scatter <= 5,
            "sn_curve.known.scatter",
            "Use a deviation of ln N from 0 to 5, such as 0.4. For a ratio TN = N90/N10, that is ln(TN)/2.563.",
        )


def check_mean_stress(study: Study) -> None:
    """Raise an InputError unless the loads' ratio and the corrections' constants are in range."""
    ratio, settings = study.load.ratio, study.mean_stress
    require(
        ratio is None or (math.isfinite(ratio) and ratio != 1),
        "load.ratio",
        "Use R = minimum/maximum, such as −1 or 0.1. At R = 1 the load does not cycle.",
    )
    strength, gamma, sensitivity = settings.strength, settings.walker, settings.sensitivity
    require(strength is None or 0 < strength < math.inf, "mean_stress.strength", "Use a strength above 0, or none.")
    require(gamma is None or 0 <= gamma <= 1, "mean_stress.walker", "Use γ from 0 to 1, or none.")
    require(sensitivity is None or 0 <= sensitivity < 1, "mean_stress.sensitivity", "Use M from 0 to below 1, or none.")


def check_levels(study: Study) -> None:
    """Raise an InputError unless the typed lives and the groups of loads name distinct levels."""
    require(len(study.lives) <= limits.MAX_LEVELS, "lives", f"Use at most {limits.MAX_LEVELS:,} levels.")
    stresses = sorted(life.stress for life in study.lives)
    require(all(0 < stress < math.inf for stress in stresses), "lives", "Every stress must be above 0.")
    for lower, higher in pairwise(stresses):
        require(lower != higher, "lives", f"Two lives have the equal stress {exact(lower)}. Change or remove one.")
    groups = sorted(study.level_groups, key=lambda group: group.low)
    require(
        all(0 < group.low <= group.stress <= group.high for group in groups)
        and all(lower.high < higher.low for lower, higher in pairwise(groups)),
        "level_groups",
        "Each group needs 0 < low ≤ stress ≤ high, and no two may overlap. Correct them.",
    )
