"""A program of 200 blocks, against release 0.2.0, whose core is taken from the repository's history."""

import io
import subprocess
import tempfile
import zipfile

from checkout import ROOT

from benchmark.timing import in_new_process, report

RELEASE = "c818c21"
# Uses the public names alone, so that both versions can run it. Both read the release's example.
_TIME_A_RUN = """
import sys, time
sys.path.insert(0, {source!r})
import numpy as np
from msgspec.structs import replace
from pdldr_core import Block, Program, open_study, run

def seconds(count):
    blocks = tuple(Block(stress, 0.2 * np.exp((420 - stress) / 40)) for stress in np.linspace(420, 220, count).tolist())
    study = replace(open_study({example!r}), program=Program(blocks=blocks))
    start = time.perf_counter()
    run(study)
    return time.perf_counter() - start

seconds(2)  # Loads SciPy.
print(min(seconds(200) for _ in range(2)))
"""


def measure() -> None:
    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as release:
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(release)
        example = f"{release}/resources/examples/synthetic-program.pdldr"
        now, then = (
            float(in_new_process(_TIME_A_RUN.format(source=source, example=example))) for source in (str(ROOT), release)
        )
    report("200 blocks, against 0.2.0", f"{then / now:.1f} times as fast ({now:.1f} s, {then:.1f} s)", "at least 8")
