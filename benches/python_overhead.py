#!/usr/bin/env python3
"""Shows how much longer a call from Python takes than the same call of the program.

Run it with a Python in which the wheel is installed. The backend is `greedy`, so that little else
is timed, and each time is the median of calls that take turns. The exit status is 1 when a call
costs 20 ms more than the program on 36 operations, or 0.5 s more on 100,000.
"""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import fjssp_compare as fc
from fjssp_compare._program import program

# Jobs, machines, the number of calls, and the most seconds that Python may add.
SIZES = ((6, 6, 51, 0.02), (1000, 100, 7, 0.5))


def median_seconds(calls: dict[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """How long each call takes."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(repeats):
        for name, call in calls.items():
            began = time.perf_counter()
            call()
            times[name].append(time.perf_counter() - began)
    return {name: statistics.median(each) for name, each in times.items()}


def calls_on(path: Path) -> dict[str, Callable[[], object]]:
    """The program's own call comes first."""
    command = [program(), "--backend", "greedy", "--json", str(path)]
    shop = fc.read(path)
    return {
        "the program": lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL),
        "solve(path)": lambda: fc.solve(path, "greedy").makespan,
        "solve(shop)": lambda: fc.solve(shop, "greedy").makespan,
        "solve(shop).schedule": lambda: fc.solve(shop, "greedy").schedule,
    }


def main() -> int:
    """The program."""
    argparse.ArgumentParser(description=__doc__).parse_args()
    print(f"{'operations':>10}  {'call':<22} {'ms':>8} {'more':>8}")
    is_slow = False
    with tempfile.TemporaryDirectory() as folder:
        for jobs, machines, repeats, allowed in SIZES:
            path = Path(folder) / "shop.fjs"
            fc.generate(jobs, machines, type="random", flex=2).save(path)
            seconds = median_seconds(calls_on(path), repeats)
            for name, each in seconds.items():
                more = each - seconds["the program"]
                print(f"{jobs * machines:>10}  {name:<22} {each * 1e3:>8.1f} {more * 1e3:>8.1f}")
                is_slow |= more >= allowed
    return int(is_slow)


if __name__ == "__main__":
    sys.exit(main())
