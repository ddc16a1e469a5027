"""Made-up materials and histories for the tests of mean stress and spectra."""

import numpy as np
from msgspec.structs import replace
from support import quick

from pdldr_core import (
    Fixed,
    History,
    KnownCurve,
    Load,
    MeanStress,
    Parameters,
    Program,
    SNCurve,
    Specimen,
    Study,
    rainflow,
    run,
    to_dict,
)
from pdldr_core.loading.condensing import history_of

REVERSED_AMPLITUDE = Load(unit="MPa", measure="amplitude", ratio=-1)
MANSON = Parameters(alpha=Fixed(value=0.25), B=Fixed(value=0.65))


def typed_life(amplitude):
    return 1e6 * (np.asarray(amplitude) / 100) ** -5.0


def on_typed_curve(*histories, scatter=0.0, correction="none", **fields):
    """A study whose median life is `typed_life`, with nothing uncertain unless it has scatter."""
    curve = SNCurve(known=KnownCurve(stress=100, life=1e6, slope=5, scatter=scatter))
    study = Study(
        load=REVERSED_AMPLITUDE,
        mean_stress=MeanStress(correction=correction),
        sn_curve=curve,
        parameters=MANSON,
        program=Program(histories=histories),
    )
    return quick(replace(study, **fields), samples=1024 if scatter else 64)


def walker_specimens(ratios=(-1, 0.1, 0.5), each=8, gamma=0.65, seed=3, scatter=0.3):
    """Amplitudes at these ratios, whose Walker amplitudes lie on the typed curve."""
    rng, rows = np.random.default_rng(seed), []
    for ratio in ratios:
        for equivalent in np.geomspace(120, 300, each):
            amplitude = float(f"{equivalent * ((1 - ratio) / 2) ** (1 - gamma):.4g}")
            life = typed_life(amplitude * (2 / (1 - ratio)) ** (1 - gamma)) * np.exp(scatter * rng.normal())
            rows.append(Specimen(amplitude, float(round(life)), ratio=float(ratio)))
    return tuple(rows)


def with_specimens(specimens, *histories, samples=2048, **fields):
    load = Load(unit="MPa", measure="amplitude")
    return quick(
        replace(Study(load=load, specimens=specimens, program=Program(histories=histories)), **fields), samples
    )


def random_signal(points, seed=1):
    """Narrow-band noise of standard deviation about 1, on a slowly wandering mean."""
    noise = np.random.default_rng(seed).normal(size=points + 4)
    return np.convolve(noise, np.ones(5) / np.sqrt(5), "valid") + 0.5 * np.sin(np.arange(points) / 300)


def counted(signal, gate=0.0, **fields):
    return history_of(rainflow(signal, repeat=True, gate=gate), **fields)


def of_cycles(*rows, **fields):
    """A history of (amplitude, mean, count) rows, in this order."""
    positions = np.cumsum([row[2] for row in rows]) / sum(row[2] for row in rows)
    cycles = tuple(
        (2.0 * amplitude, float(mean), float(count), min(float(position), 1))
        for (amplitude, mean, count), position in zip(rows, positions, strict=True)
    )
    return History(cycles=cycles, **fields)


def outcome(study):
    return to_dict(run(study))


def life_row(document, rule="dldr"):
    return next(row for row in document["program_life"] if row["rule"] == rule)


def severities(document):
    return {check["kind"]: check["severity"] for check in reversed(document["checks"])}
