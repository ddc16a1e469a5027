"""What the results take for granted, for the report."""

from pdldr_core.formatting import exact
from pdldr_core.results import Results


def assumptions(results: Results) -> list[str]:
    study = results.study
    entries = [
        "Parts are like the specimens in material, surface, size, environment and load ratio. No safety factor "
        "or size effect is applied."
    ]
    entries += [
        f"Loads from {exact(group.low)} to {exact(group.high)} count as the level {study.load.at(group.stress)}."
        for group in study.level_groups
    ]
    if results.two_level:
        entries += [
            "The published method (Dias et al.) takes the input distributions as exact and the rule as free of error.",
            "The inputs are independent of one another, as in the paper.",
            "A part whose first life is at most n1 breaks in the first block. Quantiles and bands of n2 are among "
            "the others.",
        ]
    return entries
