"""Prints the tables of docs/validation.md: scores on real tests, and coverage on simulated series."""

import argparse
from pathlib import Path

from checkout import ROOT

from validate import histories_real, programs_real, sn_curves, two_level_real, two_level_simulated

PARTS = ("two-level-real", "two-level-simulated", "programs", "sn-curves", "histories-real")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="print this table only; may be repeated")
    parser.add_argument("--series", type=int, default=300, help="simulated series for each cell; 0 skips them")
    parser.add_argument("--truths", help="the letters of the two-level truths to simulate")
    parser.add_argument("--processes", type=int, help="by default, one for each core")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data", help="where the real tests are")
    options = parser.parse_args()
    parts = options.only or PARTS
    if "two-level-real" in parts:
        two_level_real.print_table(options.data)
    if "two-level-simulated" in parts and options.series:
        two_level_simulated.print_table(options.series, options.truths, options.processes)
    if "programs" in parts:
        programs_real.print_table(options.data)
    if "sn-curves" in parts and options.series:
        sn_curves.print_table(options.series, options.processes)
    if "histories-real" in parts:
        histories_real.print_table(options.data)


if __name__ == "__main__":
    main()
