"""The bands against real two-level tests, each group predicted without itself."""

import sys
from pathlib import Path

import numpy as np

from pdldr_core import open_study
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import SILENT
from pdldr_core.evidence.scoring import predictive_scores, published_scores
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.rules import RULES

FILES = ("ti-6al-4v", "glass-epoxy-tension", "glass-epoxy-reversed")


def print_table(folder: Path) -> None:
    """A row for each rule and method, with the median width for each file."""
    paths = [folder / f"{name}.csv" for name in FILES]
    if not all(path.exists() for path in paths):
        print(f"Real two-level tests skipped: {folder} lacks {', '.join(FILES)}. Use --data.", file=sys.stderr)
        return
    materials = [study_lives(open_study(path)) for path in paths]
    print(f"\n| Rule and band | Inside the 98% band | CRPS | {' | '.join(f'Width, {name}' for name in FILES)} |")
    print("|---" * (3 + len(FILES)) + "|")
    for method, score in (("predictive", predictive_scores), ("published", published_scores)):
        by_material = [score(lives, None, SILENT) for lives in materials]
        # A rule that cannot run on every material would be scored on other tests than the rest.
        for key in (key for key in RULES if all(key in scores for scores in by_material)):
            scores = [of_material[key] for of_material in by_material]
            inside = np.concatenate([part.inside for part in scores])
            crps = np.concatenate([part.crps for part in scores]).mean()
            widths = " | ".join(rounded(part.typical_width, 2) for part in scores)
            print(f"| {RULES[key].label}, {method} | {inside.sum()} of {inside.size} | {crps:.2f} | {widths} |")
