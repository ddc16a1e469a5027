"""Monte Carlo for two levels: draws of the inputs by inverse transform, and the remaining life they give."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.quantiles import MIN_DRAWS, REPORTED, LifeDistribution, quantiles_of
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, in_parallel, score_blocks
from pdldr_core.rules.base import Rule, Terms, Values, never_fails
from pdldr_core.study.description import Simulation

# Keeps every product of two lives inside single precision.
LIFE_RANGE = (1e-9, 1e18)
# Single precision overflows at 3.4e38.
_LARGEST_TERM = 1e37
# Up to so many draws fit the processor's cache, and are quicker to work on as one block.
_MOST_MERGED = 2**17


@dataclass(frozen=True, eq=False)
class Draws:
    """A block of one replicate's draws, in single precision and in order of N1, so that survivors are a tail."""

    replicate: int
    values: Values

    def doubles(self) -> Values:
        """A copy of the values in double precision, for arithmetic that would lose digits in single."""
        return {name: column.astype(float) for name, column in self.values.items()}


@dataclass(frozen=True, eq=False)
class RemainingLife:
    """What becomes of parts that are run for n1 cycles at the first load.

    `p_fail_first` is the probability that they break there. `survivors` is the distribution of n2 among the others,
    or None where too few draws are left. `errors` holds the Monte Carlo error in cycles of each reported quantile,
    by its probability; it is empty where none was estimated.
    """

    n1: float
    p_fail_first: float
    survivors: LifeDistribution | None
    errors: dict[float, float]


def bounded(values: dict[str, Array]) -> dict[str, Array]:
    """The values with N1 and N2 held to `LIFE_RANGE`."""
    return values | {life: np.clip(values[life], *LIFE_RANGE) for life in ("N1", "N2")}


def single_precision(term: Array) -> Array:
    """The term as finite float32. The rare huge slope is capped, since infinity times 0 would be NaN."""
    return np.clip(term, -_LARGEST_TERM, _LARGEST_TERM).astype(np.float32)


def draw_blocks(
    transform: Callable[[Array], dict[str, Array]],
    dimensions: int,
    used: int,
    settings: Simulation,
    stream: Stream,
    monitor: Monitor,
) -> list[Draws]:
    """All the samples of a run, in blocks, one replicate after another (docs/method.md, "Monte Carlo").

    `transform` turns normal scores of shape (used, draws) into the inputs by name, each of shape (draws,). These are
    the first few of the stream's `dimensions`, whose number decides the draws.
    """

    def draw_replicate(replicate: int) -> list[Draws]:
        blocks = []
        for scores in score_blocks(settings, stream, replicate, dimensions, used=used):
            monitor.check()
            values = {name: column.astype(np.float32) for name, column in bounded(transform(scores)).items()}
            blocks.append(Draws(replicate=replicate, values=_in_order_of_first_life(values)))
        return blocks

    # Each input is drawn for itself, so threads pay at fewer samples than elsewhere.
    each = settings.samples // REPLICATES
    replicates = in_parallel(draw_replicate, range(REPLICATES), monitor, draws=used * each)
    return [block for blocks in replicates for block in blocks]


def merged(blocks: list[Draws]) -> Draws:
    """The draws as one block. That is quicker where they are few, but gives up the error estimate."""
    values = {name: np.concatenate([block.values[name] for block in blocks]) for name in blocks[0].values}
    return Draws(replicate=0, values=_in_order_of_first_life(values))


def _in_order_of_first_life(values: Values) -> Values:
    order = np.argsort(values["N1"])
    return {name: column[order] for name, column in values.items()}


@dataclass(frozen=True, eq=False)
class _PreparedBlock:
    """The draws of one block for which a rule is defined: their rising N1, and the rule's precomputed terms.

    `untouched` is N2 for the parts that never fail at one of the loads, and 0 for the others; None if there are none.
    """

    replicate: int
    first_lives: Array
    terms: Terms
    untouched: Array | None


def _prepare(rule: Rule, block: Draws, high_low: bool) -> _PreparedBlock:
    """Precompute the rule's terms in double precision, and store them in single."""
    if rule.defined is not None:
        kept = rule.defined(block.values)
        if not kept.all():
            block = replace(block, values={name: column[kept] for name, column in block.values.items()})
    doubles = block.doubles()

    def stored(term: Array) -> Array:
        # A rule often hands back an input unchanged. The block already holds that, and millions of draws are large.
        for name, column in doubles.items():
            if term is column:
                return block.values[name]
        return single_precision(term)

    terms = tuple(stored(term) for term in rule.precompute(doubles, high_low))
    endless = never_fails(block.values)
    untouched = np.where(endless, block.values["N2"], 0) if endless.any() else None
    return _PreparedBlock(block.replicate, block.values["N1"], terms, untouched)


def _joined(blocks: list[_PreparedBlock]) -> _PreparedBlock:
    """The blocks as one, again in order of N1."""
    first_lives = np.concatenate([block.first_lives for block in blocks])
    order = np.argsort(first_lives, kind="stable")
    terms = tuple(np.concatenate(parts)[order] for parts in zip(*(block.terms for block in blocks), strict=True))
    untouched = None
    if any(block.untouched is not None for block in blocks):
        untouched = np.concatenate(
            [np.zeros_like(block.first_lives) if block.untouched is None else block.untouched for block in blocks]
        )[order]
    return _PreparedBlock(0, first_lives[order], terms, untouched)


class RuleDraws:
    """One rule made ready on a set of draws, to be asked at many n1.

    `share_undefined` is the share of the draws for which the rule has no value. They count toward the probability
    of failure in the first block, which needs no rule, but not toward n2.
    """

    def __init__(self, rule: Rule, blocks: list[Draws], high_low: bool, monitor: Monitor) -> None:
        self._rule = rule
        self._first_lives = [block.values["N1"] for block in blocks]
        self._total = sum(lives.size for lives in self._first_lives)
        # Monte Carlo errors need the replicates apart.
        self._by_replicate = in_parallel(
            lambda block: _prepare(rule, block, high_low), blocks, monitor, self._total // len(blocks)
        )
        is_small = len(blocks) > 1 and self._total <= _MOST_MERGED
        self._prepared = [_joined(self._by_replicate)] if is_small else self._by_replicate
        self._of_thread = threading.local()
        self._defined = sum(block.first_lives.size for block in self._prepared)
        self.share_undefined = 1 - self._defined / self._total

    def at(self, n1: float, band: float, with_errors: bool) -> RemainingLife:
        """The remaining life after n1 cycles, with the ends of `band` among its quantiles."""
        applied = np.float32(n1)
        blocks = self._by_replicate if with_errors else self._prepared
        n2, replicate_ends = self._n2_of_survivors(blocks, applied)
        failed = self._total - n2.size
        if self.share_undefined:
            failed = sum(_count_failed(lives, applied) for lives in self._first_lives)
        errors = standard_errors(np.split(n2, replicate_ends[:-1])) if with_errors else {}
        return RemainingLife(
            n1=n1, p_fail_first=failed / self._total, survivors=LifeDistribution.of(n2, band), errors=errors
        )

    def along(
        self, n1: Sequence[float], band: float, with_errors: Sequence[float], monitor: Monitor
    ) -> dict[float, RemainingLife]:
        """The remaining life at each n1. Only those also in `with_errors` get Monte Carlo errors, which take time."""

        def row_at(applied: float) -> RemainingLife:
            return self.at(applied, band, with_errors=applied in with_errors)

        # Each step on so few draws is over sooner than threads can hand on the interpreter.
        rows = in_parallel(row_at, n1, monitor, draws=self._total // REPLICATES)
        return {row.n1: row for row in rows}

    def _n2_of_survivors(self, blocks: list[_PreparedBlock], n1: np.float32) -> tuple[Array, Array]:
        """n2 in cycles for every draw that survives n1, and the index at which each replicate's draws end.

        The thread's next call overwrites n2. Getting fresh memory for each n1 would take a fifth of the time.
        """
        replicate_ends = np.zeros(REPLICATES, np.intp)
        if len(blocks) == 1:
            n2 = self._n2_in(blocks[0], n1)
            replicate_ends[blocks[0].replicate] = n2.size
            return n2, replicate_ends
        if not hasattr(self._of_thread, "n2"):
            self._of_thread.n2 = np.empty(self._defined, np.float32)
        n2, filled = self._of_thread.n2, 0
        for block in blocks:
            part = self._n2_in(block, n1)
            n2[filled : filled + part.size] = part
            filled += part.size
            replicate_ends[block.replicate] = filled
        return n2[:filled], replicate_ends

    def _n2_in(self, block: _PreparedBlock, n1: np.float32) -> Array:
        """n2 in cycles for the draws of one block that survive n1."""
        failed = _count_failed(block.first_lives, n1)
        with np.errstate(over="ignore"):
            n2 = self._rule.n2_after(n1, *(term[failed:] for term in block.terms)).astype(np.float32, copy=False)
        if block.untouched is None:
            return n2
        return np.where(block.untouched[failed:] > 0, block.untouched[failed:], n2)


def _count_failed(first_lives: Array, n1: np.float32) -> int:
    """How many of the rising lives N1 are no longer than n1."""
    return int(first_lives.searchsorted(n1, "right"))


def standard_errors(replicates: list[Array]) -> dict[float, float]:
    """The Monte Carlo error in cycles of each reported quantile (docs/method.md, "Monte Carlo").

    `replicates` holds each replicate's draws of n2. The error is the deviation of their quantiles over the square
    root of their number. There is none if a replicate has almost no survivors.
    """
    if min(part.size for part in replicates) < MIN_DRAWS / REPLICATES:
        return {}
    estimates = [quantiles_of(part, np.array(REPORTED)) for part in replicates]
    errors = np.std(estimates, axis=0, ddof=1) / np.sqrt(len(replicates))
    # Equal estimates have no error, whatever rounding leaves in their deviation.
    errors[np.ptp(estimates, axis=0) == 0] = 0
    return dict(zip(REPORTED, errors.tolist(), strict=True))
