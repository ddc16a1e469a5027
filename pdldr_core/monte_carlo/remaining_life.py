"""Monte Carlo for two levels: draws of the inputs by inverse transform, and the remaining life they give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.quantiles import MIN_DRAWS, REPORTED, LifeDistribution, quantiles_of
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, in_parallel, score_blocks
from pdldr_core.rules.base import Rule, Terms, Values
from pdldr_core.study.description import Simulation

# Keeps every product of two lives inside single precision.
LIFE_RANGE = (1e-9, 1e18)


@dataclass(frozen=True, eq=False)
class Draws:
    """Draws in single precision, in order of N1, so that the survivors of any n1 are a tail."""

    replicate: int
    values: Values

    def doubles(self) -> Values:
        return {name: column.astype(float) for name, column in self.values.items()}


@dataclass(frozen=True, eq=False)
class RemainingLife:
    """n2 among the survivors of the first block; `None` where too few draws are left."""

    n1: float
    p_fail_first: float
    survivors: LifeDistribution | None
    errors: dict[float, float]


def bounded(values: dict[str, Array]) -> dict[str, Array]:
    return values | {life: np.clip(values[life], *LIFE_RANGE) for life in ("N1", "N2")}


def single_precision(term: Array) -> Array:
    """Infinity times 0 would be NaN, so the rare huge slope is capped instead."""
    return np.clip(term, -1e37, 1e37).astype(np.float32)


def draw_blocks(
    transform: Callable[[Array], dict[str, Array]],
    dimensions: int,
    settings: Simulation,
    stream: Stream,
    monitor: Monitor,
) -> list[Draws]:
    def replicate_blocks(replicate: int) -> Iterator[Draws]:
        for scores in score_blocks(settings, stream, replicate, dimensions):
            monitor.check()
            values = {name: column.astype(np.float32) for name, column in bounded(transform(scores)).items()}
            order = np.argsort(values["N1"])
            yield Draws(replicate, {name: column[order] for name, column in values.items()})

    replicates = in_parallel(
        lambda replicate: list(replicate_blocks(replicate)), range(REPLICATES), monitor, settings.samples
    )
    return [block for blocks in replicates for block in blocks]


def merged(blocks: list[Draws]) -> Draws:
    """Few draws are quicker as one block, which gives up the error estimate."""
    values = {name: np.concatenate([block.values[name] for block in blocks]) for name in blocks[0].values}
    order = np.argsort(values["N1"])
    return Draws(0, {name: column[order] for name, column in values.items()})


class RuleDraws:
    """One rule made ready on a set of draws, to be asked at many n1."""

    def __init__(self, rule: Rule, blocks: list[Draws], high_low: bool, monitor: Monitor) -> None:
        self._rule, self._all = rule, blocks
        self._total = sum(block.values["N1"].size for block in blocks)
        self._ready = in_parallel(lambda block: self._prepare(block, high_low), blocks, monitor, self._total)
        self._defined = sum(first.size for _, first, _ in self._ready)
        self.share_undefined = 1 - self._defined / self._total

    def _prepare(self, block: Draws, high_low: bool) -> tuple[int, Array, Terms]:
        if self._rule.defined is not None and not (kept := self._rule.defined(block.values)).all():
            block = Draws(block.replicate, {name: column[kept] for name, column in block.values.items()})
        doubles = block.doubles()
        # A term that is simply an input shares its memory.
        inputs = {id(doubles[name]): column for name, column in block.values.items()}
        terms = tuple(
            inputs[id(term)] if id(term) in inputs else single_precision(term)
            for term in self._rule.precompute(doubles, high_low)
        )
        return block.replicate, block.values["N1"], terms

    def at(self, n1: float, band: float, with_errors: bool) -> RemainingLife:
        applied = np.float32(n1)
        failed = sum(int(block.values["N1"].searchsorted(applied, "right")) for block in self._all)
        cycles = np.empty(self._defined, np.float32)
        ends, end = np.zeros(REPLICATES, np.intp), 0
        for replicate, first, terms in self._ready:
            start = int(first.searchsorted(applied, "right"))
            begin, end = end, end + first.size - start
            with np.errstate(over="ignore"):
                cycles[begin:end] = self._rule.n2_after(applied, *(term[start:] for term in terms))
            ends[replicate] = end
        cycles = cycles[:end]
        np.minimum(cycles, 1e30, out=cycles)
        errors = standard_errors(np.split(cycles, ends[:-1])) if with_errors else {}
        return RemainingLife(n1, failed / self._total, LifeDistribution.of(cycles, band), errors)

    def along(
        self, n1: Sequence[float], band: float, with_errors: Sequence[float], monitor: Monitor
    ) -> dict[float, RemainingLife]:
        rows = in_parallel(
            lambda applied: self.at(applied, band, applied in with_errors), n1, monitor, self._total // REPLICATES
        )
        return {row.n1: row for row in rows}


def standard_errors(replicates: list[Array]) -> dict[float, float]:
    """The Monte Carlo error of each reported quantile, from its spread over the replicates."""
    if min(part.size for part in replicates) < MIN_DRAWS / REPLICATES:
        return {}
    estimates = [quantiles_of(part, np.array(REPORTED)) for part in replicates]
    errors = np.std(estimates, axis=0, ddof=1) / np.sqrt(len(replicates))
    errors[np.ptp(estimates, axis=0) == 0] = 0
    return dict(zip(REPORTED, errors.tolist(), strict=True))
