"""Made-up studies that hold several series."""

import numpy as np

from pdldr_core import Load, SeriesChoice, Simulation, Specimen, Study

LOADS = (420, 360, 310)


def series(name, factor=1.0, seed=0, *, loads=LOADS, each=4, slope=8.0, scatter=0.25, stop=np.inf):
    """Specimens whose median life is `factor` times 150,000 cycles at a load of 360."""
    rng, stresses = np.random.default_rng(seed), np.repeat(np.array(loads, float), each)
    lives = factor * 150_000 * (stresses / 360) ** -slope * rng.lognormal(0, scatter, stresses.size)
    return tuple(
        Specimen(stress, float(round(min(life, stop))), runout=bool(life > stop), series=name)
        for stress, life in zip(stresses.tolist(), lives, strict=True)
    )


def study_of(*groups, **choice):
    return Study(
        title="Made-up treatments",
        load=Load(unit="MPa"),
        specimens=sum(groups, ()),
        series=SeriesChoice(column="Treatment", **choice),
        simulation=Simulation(samples=1024),
    )


ANNEALED, PEENED = series("annealed"), series("peened", 9, seed=1)
