"""The fits at single loads as JSON. Keys may be added, never changed or removed."""

from typing import Any

from pdldr_core.common.formatting import trimmed
from pdldr_core.curve.answers import two_sided
from pdldr_core.curve.level_fit import CHARACTERISTIC_SHARE, FamilyFit, LevelFit, plotting_positions
from pdldr_core.study.description import Design

Json = dict[str, Any]


def level_document(level: LevelFit, design: Design) -> Json:
    """A row of `level_fits`. `better` is null where the tests cannot tell the families apart."""
    return {
        "stress": level.stress,
        "failures": level.sample.failures.size,
        "runouts": level.sample.censored.size,
        "better": level.better and level.better.key,
    } | {key: _family(fit, design) for key, fit in level.fits.items()}


def _interval(value: float, low: float, high: float) -> Json:
    return {"value": trimmed(value), "low": trimmed(low), "high": trimmed(high)}


def _family(fit: FamilyFit, design: Design) -> Json:
    ends = two_sided(design.confidence)

    def life(share: float) -> Json:
        return _interval(fit.best_lives([share]).item(), *fit.bounds(share, ends))

    spread = _interval(*fit.spread(ends))
    own = {"scatter": spread} if fit.key == "lognormal" else {"shape": spread, "scale": life(CHARACTERISTIC_SHARE)}
    bound, estimate = map(trimmed, fit.bounds(1 - design.reliability, [1 - design.confidence, 0.5]))
    return own | {
        "log_likelihood": trimmed(fit.log_likelihood),
        "median": life(0.5),
        "b10": life(0.1),
        "design_life": {"cycles": bound, "estimate": estimate},
    }


def plotted_points(level: LevelFit) -> list[Json]:
    """The points of the probability plot. A run-out has no probability."""
    lives, shares = plotting_positions(level.sample)
    points: list[tuple[float, float | None]] = [*zip(lives.tolist(), shares.tolist(), strict=True)]
    points += [(life, None) for life in level.sample.censored.tolist()]
    return [
        {"stress": level.stress, "cycles": life, "runout": int(share is None), "probability": trimmed(share)}
        for life, share in points
    ]
