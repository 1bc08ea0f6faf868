#!/usr/bin/env python3
"""Shows how the time to a first schedule, and the memory, grow with the number of operations.

The time is that of a whole call: reading the file, the greedy start, the bound and the check. The
memory is the peak of `cp`'s worker in a short run. The exit status is 1 when a tenfold step in
operations costs more than 15 times as much of either.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from runs import ROOT, first_schedule_seconds

SIDES = (32, 100, 316, 1000)
MOST_GROWTH = 15


def measure(binary: Path, shop: Path, side: int, time_limit: str) -> tuple[float, float]:
    """The least seconds to a first schedule, and the megabytes of `cp`."""
    size = ["--jobs", str(side), "--machines", str(side)]
    subprocess.run([binary, "generate", *size, "--output", shop], check=True, capture_output=True)
    seconds = first_schedule_seconds(binary, shop)
    solve = [str(binary), "--backend", "cp", "--json", "--time-limit", time_limit, str(shop)]
    record = json.loads(subprocess.run(solve, check=True, capture_output=True).stdout)
    return seconds, record["peak_memory_bytes"] / 1e6


def main() -> int:
    """The program."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/fjssp-compare")
    parser.add_argument("--time-limit", default="5", metavar="SECONDS", help="for cp; default: 5")
    arguments = parser.parse_args()
    print(f"{'operations':>10} {'seconds':>8} {'growth':>7} {'MB':>7} {'growth':>7}")
    before, worst = None, 0.0
    with tempfile.TemporaryDirectory() as folder:
        for side in SIDES:
            now = measure(arguments.binary, Path(folder) / "shop.fjs", side, arguments.time_limit)
            growth = [new / old for new, old in zip(now, before or now, strict=True)]
            slower, larger = (f"{factor:.1f}" if before else "-" for factor in growth)
            print(f"{side * side:>10} {now[0]:>8.3f} {slower:>7} {now[1]:>7.0f} {larger:>7}")
            before, worst = now, max(worst, *growth)
    return 1 if worst > MOST_GROWTH else 0


if __name__ == "__main__":
    sys.exit(main())
