"""Bounds on input, far above real use, so that a wrong file is refused before it fills the memory."""

from typing import Any

# Files and the tables in them. A workbook is a zip archive, and so has a size when unpacked too.
MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
MAX_CELLS = 10_000_000

# Studies.
MAX_LEVELS = 10_000
MAX_BLOCKS = 500
MAX_N1_VALUES = 1_000

# Histories. A study keeps each as rows of counted cycles, which are condensed until they fit.
MAX_POINTS = 200_000_000
MAX_HISTORY_TEXT_BYTES = 2 * 2**30
MAX_HISTORIES = 40
MAX_HISTORY_ROWS = 20_000

# Monte Carlo.
MAX_CURVE_ANSWERS = 200
MIN_SAMPLES = 64
MAX_SAMPLES = 20_000_000
MAX_SEED = 2**63 - 1

# Counts and lives, in cycles.
MAX_CYCLES = 1e15
MIN_LIFE = 1e-3
# The life of a part that never fails at a load. Unlike infinity, it survives arithmetic in single precision.
ENDLESS = 1e18


def is_endless(cycles: Any) -> Any:
    """Whether a life, or each of an array, is `ENDLESS` or near enough: ten times the most that can be entered."""
    return cycles > 10 * MAX_CYCLES
