"""Prints the table of docs/performance.md."""

import argparse
import importlib
import os
import sys

PARTS = ("counting", "against_openturns", "scaling", "against_release", "window")

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", choices=PARTS)
only = parser.parse_args().only
if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
print("| What | Measured | Target |\n|---|---|---|")
for part in [only] if only else PARTS:
    importlib.import_module(f"benchmark.{part}").measure()
