"""Prints the table of docs/performance.md."""

import argparse
import os
import subprocess
import sys

from checkout import PACKAGING

PARTS = ("counting", "against_openturns", "scaling", "against_release", "window")

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", choices=PARTS)
only = parser.parse_args().only
if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
print("| What | Measured | Target |\n|---|---|---|", flush=True)
for part in [only] if only else PARTS:
    # Each in a new process, so that none inherits another's libraries, garbage or fragmented memory.
    subprocess.run(
        [sys.executable, "-c", f"from benchmark.{part} import measure; measure()"], cwd=PACKAGING, check=True
    )
