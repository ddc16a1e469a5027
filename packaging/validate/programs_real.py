"""The bands against real tests under repeated blocks, predicted from single-level tests alone."""

import json
import sys
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from pdldr_core import Block, Program, open_study, run, to_dict
from pdldr_core.common.formatting import rounded


def print_table(folder: Path) -> None:
    """A row for each program. A cell holds the tests inside the 98% band, its width, and those below R90/C90."""
    path = folder / "programs" / "repeated-blocks.json"
    if not path.exists():
        print(f"Real programs skipped: {path} is missing. Use --data.", file=sys.stderr)
        return
    print("\n| Program | Tests | DLDR | Miner |\n|---|---|---|---|")
    for program in json.loads(path.read_text(encoding="utf-8")):
        study = open_study(folder / program["specimens"])
        study = replace(
            study,
            specimens=tuple(test for test in study.specimens if test.stress_2 is None),
            program=Program(blocks=tuple(Block(block["stress"], block["cycles"]) for block in program["blocks"])),
        )
        lives = np.array(program["lives"])
        by_rule = {row["rule"]: row for row in to_dict(run(study))["program_life"]}
        cells = []
        for row in (by_rule["dldr"], by_rule["miner"]):
            low, high = (row["predictive"]["quantiles"][share] for share in ("0.01", "0.99"))
            inside, below = ((lives >= low) & (lives <= high)).sum(), (lives < row["design_life"]["cycles"]).sum()
            cells.append(f"{inside} / {rounded(high / low, 2)} / {below}")
        print(f"| {program['code']} | {lives.size} | {' | '.join(cells)} |", flush=True)
