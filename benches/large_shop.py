#!/usr/bin/env python3
"""Runs a backend on generated shops of 10,000 operations with every feature, for both objectives.

The exit status is 1 unless each first schedule takes under 1 s, and the backend improves it by 5%
in under 300 MB. The time to a first schedule is that of a whole call, as in scaling.py.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from runs import ROOT, Runner, first_schedule_seconds
from suites import Instance

FEATURES = "--add-assembly --add-waits --add-setups --add-downtime --add-due-dates"
SHOPS = {"job shop": "", "flexible": "--type linked --flex 2 --machine-dependent"}
MOST_SECONDS = 1
LEAST_GAIN = 0.05
MOST_MEGABYTES = 300


def generated(binary: Path, side: int, folder: Path) -> Iterator[Instance]:
    """Each shop under each objective."""
    for (name, flags), objective in product(SHOPS.items(), ("makespan", "tardiness")):
        path = folder / f"{name}.json"
        words = f"generate --jobs {side} --machines {side} {flags} {FEATURES}".split()
        subprocess.run([binary, *words, "--output", path], check=True, capture_output=True)
        yield Instance(f"{name}, {objective}", path, objective=objective)


def meets_targets(arguments: argparse.Namespace, shop: Instance) -> bool:
    """Measures a shop, and prints its line."""
    seconds = first_schedule_seconds(arguments.binary, shop.path, "--objective", shop.objective)
    run = Runner(arguments.binary, arguments.time_limit, None).run(shop, arguments.entry, 1)
    megabytes = (run.peak_memory_bytes or 0) / 1e6
    print(
        f"{shop.name:<20} {seconds:>7.3f} {run.status:>11} {run.initial_value!s:>9}"
        f" {run.value!s:>9} {run.lower_bound:>9} {run.gain or 0:>6.1%} {megabytes:>5.0f}",
        flush=True,
    )
    is_better = run.status == "optimal" or (run.gain or 0) >= LEAST_GAIN
    is_light = seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES
    return run.status != "failed" and is_better and is_light


def main() -> int:
    """The program."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("entry", nargs="?", default="cp", help="as for compare.py; default: cp")
    add("--side", type=int, default=100, metavar="N", help="jobs, and machines; default: 100")
    add("--time-limit", type=float, default=20, metavar="SECONDS", help="per run; default: 20")
    add("--binary", type=Path, default=ROOT / "target/release/fjssp-compare")
    arguments = parser.parse_args()
    print(f"{'shop':<20} first s      status     start     value     bound   gain    MB")
    with tempfile.TemporaryDirectory() as folder:
        shops = generated(arguments.binary, arguments.side, Path(folder))
        verdicts = [meets_targets(arguments, shop) for shop in shops]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
