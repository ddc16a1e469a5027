"""How often the S-N design life and strength are safe, on simulated series fitted with the automatic choice.

The truths are worked out here from their own equations, without the product's models.
"""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import scipy

from pdldr_core import InputError, SNCurve, Specimen, Study
from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import SILENT
from pdldr_core.curve.bounds import populations_of
from pdldr_core.fitting.observations import tabulate
from pdldr_core.fitting.sn_curve import make_curve
from pdldr_core.fitting.sn_models import MODELS

SIZES = (15, 30)
RUNOUT = 1e7
FINITE_LIFE = 3e5
# R90/C90: the share of parts that may fail, and the share of series in which the bound may be unsafe.
SHARE = 0.1
_LIMIT_SCORES = scipy.special.ndtri((np.arange(20_000) + 0.5) / 20_000)


@dataclass(frozen=True)
class Truth:
    """ln N = ln `life` − `slope`·ln(S − γ or S) + `scatter`·z, with loads in units of the median limit γ."""

    model: str
    slope: float
    scatter: float
    limit_scatter: float
    life: float
    is_far: bool = False

    @property
    def label(self) -> str:
        """For the table."""
        slope = "−β1" if self.model == "random-limit" else "k"
        limit = "" if self.model == "line" else f", τ = {self.limit_scatter:g}"
        return f"{self.model}{' (far)' * self.is_far}: {slope} = {self.slope:g}, σ = {self.scatter:g}{limit}"

    def mean_log_life(self, stress: Array | float, limit_score: Array) -> Array:
        """For parts whose limits have these normal scores; ∞ below the limit."""
        limit = np.exp(self.limit_scatter * limit_score) * (self.model != "line")
        excess = np.maximum(stress - limit * (self.model == "random-limit"), 1e-300)
        return np.where(stress > limit, math.log(self.life) - self.slope * np.log(excess), np.inf)

    def failed(self, stress: float, cycles: float) -> float:
        """The share of parts that fail within these cycles."""
        return scipy.special.ndtr((math.log(cycles) - self.mean_log_life(stress, _LIMIT_SCORES)) / self.scatter).mean()

    def strength(self, cycles: float, share: float) -> float:
        """The load at which this share fails within these cycles."""
        return scipy.optimize.brentq(lambda stress: self.failed(stress, cycles) - share, 1e-3, 1e3)

    @cached_property
    def levels(self) -> tuple[Array, Array]:
        """Three loads at which 15, 50 and 85% fail before running out, and three above, up to a life of 30,000."""
        near = np.array([self.strength(RUNOUT, share) for share in (0.15, 0.5, 0.85)])
        return near, np.geomspace(near[-1], self.strength(3e4, 0.5), 4)[1:]

    @cached_property
    def design_points(self) -> list[tuple[float, float]]:
        """For each of the QUESTIONS, a load and the cycles within which exactly the SHARE of parts fails there."""

        def life(stress: float) -> float:
            return math.exp(scipy.optimize.brentq(lambda y: self.failed(stress, math.exp(y)) - SHARE, 0, 40))

        lives = [(stress, life(stress)) for stress in self.levels[1][[-1, 0]].tolist()]
        return lives + [(self.strength(cycles, SHARE), cycles) for cycles in (FINITE_LIFE, RUNOUT)]

    def series(self, size: int, rng: np.random.Generator) -> tuple[Specimen, ...]:
        """Three specimens in five go to the loads near the limit, as in a laboratory's plan."""
        near, above = self.levels
        loads = np.concatenate([np.resize(near, size * 3 // 5), np.resize(above, size - size * 3 // 5)])
        logs = self.mean_log_life(loads, rng.normal(size=size)) + self.scatter * rng.normal(size=size)
        lives = np.exp(np.minimum(logs, 30)).tolist()
        return tuple(
            Specimen(stress, min(life, RUNOUT), runout=life > RUNOUT)
            for stress, life in zip(loads.tolist(), lives, strict=True)
        )


TRUTHS = (
    Truth("line", 8, 0.4, 0, 1e7),
    Truth("line", 25, 1.2, 0, 1e7, is_far=True),
    Truth("knee", 6, 0.35, 0.05, 1e6),
    Truth("knee", 3, 0.12, 0.2, 2e6, is_far=True),
    Truth("knee", 20, 1.0, 0.01, 2e6, is_far=True),
    Truth("random-limit", 5.1, 0.29, 0.03, 1.8e4),
    Truth("random-limit", 1.5, 0.25, 0.05, 3e4),
    Truth("random-limit", 2, 0.7, 0.2, 1e5, is_far=True),
    Truth("random-limit", 8, 0.2, 0.02, 2e4),
)
QUESTIONS = ("Life, top load", "Life, lower load", "Strength, 3·10⁵", "Strength, 10⁷")


def safe_answers(truth: Truth, specimens: tuple[Specimen, ...]) -> tuple[str, list[bool]]:
    """The model used, and whether each answer is safe. One that is withheld promises nothing, and counts as safe.

    The design strength for a life is below the true one exactly if the design life at that true strength is shorter.
    """
    curve = make_curve(SNCurve(), tabulate(Study(specimens=specimens)).usable)
    populations = populations_of(curve, 1, SILENT)
    safe = [
        not populations.log_lives(float(curve.x(stress)), SHARE, [SHARE]).item() > math.log(cycles)
        for stress, cycles in truth.design_points
    ]
    return curve.fit.model.key, safe


def one_series(truth_index: int, size: int, index: int) -> tuple[str, list[bool]]:
    """`safe_answers` for the series with this number. A series without a curve has the model ""."""
    truth = TRUTHS[truth_index]
    try:
        return safe_answers(truth, truth.series(size, np.random.default_rng([truth_index, size, index])))
    except InputError:
        return "", [True] * len(QUESTIONS)


def table_row(truth: Truth, size: int, outcomes: list[tuple[str, list[bool]]]) -> str:
    """The percentages of safe answers with their standard errors, and how often each model was chosen."""
    safe = np.array([answers for model, answers in outcomes if model])
    cells = [
        f"{100 * share:.0f} ± {100 * math.sqrt(share * (1 - share) / len(safe)):.1f}" for share in safe.mean(axis=0)
    ]
    chosen = " / ".join(str(sum(model == key for model, _ in outcomes)) for key in (*MODELS, ""))
    return f"| {truth.label} | {size} | {' | '.join(cells)} | {chosen} |"


def print_table(series: int, processes: int | None) -> None:
    """A row for each truth and size."""
    headings = ["Truth", "Specimens", *QUESTIONS, "Line / knee / random limit / no curve"]
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    with ProcessPoolExecutor(processes) as pool:
        for index, truth in enumerate(TRUTHS):
            for size in SIZES:
                outcomes = list(pool.map(partial(one_series, index, size), range(series), chunksize=10))
                print(table_row(truth, size, outcomes), flush=True)
