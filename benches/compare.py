#!/usr/bin/env python3
"""Runs backends in turn on a suite of public instances, and prints how they compare.

Each ENTRY is a backend, then any flags of `fjssp-compare solve`, as one argument. The adapters,
such as `cp-sat`, are run by this Python. Times are given as ratios to the last entry's.
The exit status is 1 when a run fails or contradicts what is known of an instance.

The suite `extended` is DATA/extended/peers.csv: shops with features, each under its own objective.
`extended/tardiness` is its rows of one feature. For these, the first entry is also set against the
best of the others.

To compare two builds, begin an entry with the path of the other binary, which must hold a slash.

examples:
  benches/compare.py proof cp cp-sat
  benches/compare.py proof 'cp --threads 2' cp
  benches/compare.py proof cp '/path/to/old/fjssp-compare cp'
  benches/compare.py small sat 'sat --textbook' --jobs 2 --results target/small.jsonl
  benches/compare.py generated/a.fjs,generated/b.fjs mip:lns sat:lns
  benches/compare.py extended cp cp-sat --jobs 2 --results target/extended.jsonl
  benches/compare.py extended/tardiness cp cp-sat 'cp-sat --threads 8' --one-core
  benches/compare.py all cp --time-limit 1 --seeds 1,2,3,4,5
"""

from __future__ import annotations

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from features import against_peers
from runs import ROOT, Run, Runner, SetupError
from suites import read_suite
from tables import faults, instance_header, instance_row, summary


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add(
        "suite",
        help="a file of paths under DATA/instances, the name of one in DATA/suites, "
        "instance names or instance files with commas between, `extended[/FEATURE]`, or `all`",
    )
    add("entries", metavar="ENTRY", nargs="+")
    add("--data", type=Path, default=os.environ.get("FJSSP_DATA"), help="default: $FJSSP_DATA")
    add("--time-limit", type=float, default=20, metavar="SECONDS", help="per run; default: 20")
    add("--seeds", type=seeds, default=[1], metavar="LIST", help="such as 1,2,3; default: 1")
    add("--jobs", type=int, default=1, metavar="N", help="runs at once; give each its own cores")
    add("--one-core", action="store_true", help="holds each run to a core, whatever its threads")
    add("--results", type=Path, metavar="FILE", help="keeps each run, and reuses those it holds")
    add("--binary", type=Path, default=ROOT / "target/release/fjssp-compare")
    arguments = parser.parse_intermixed_args()
    if arguments.data is None:
        parser.error("set FJSSP_DATA, or give --data")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    if arguments.one_core and arguments.jobs > len(os.sched_getaffinity(0)):
        parser.error("--one-core needs a core for each of the --jobs")
    return arguments


def seeds(text: str) -> list[int]:
    """Seeds with commas between."""
    return [int(seed) for seed in text.split(",")]


def thread_pool(jobs: int, one_core: bool) -> ThreadPoolExecutor:
    """A process inherits the cores of the thread that starts it."""
    if not one_core:
        return ThreadPoolExecutor(jobs)
    cores = os.sched_getaffinity(0)
    return ThreadPoolExecutor(jobs, initializer=lambda: os.sched_setaffinity(0, [cores.pop()]))


def compare(arguments: argparse.Namespace) -> int:
    """Runs and prints the comparison, and returns the exit status."""
    entries: list[str] = arguments.entries
    instances = read_suite(arguments.data, arguments.suite)
    runner = Runner(arguments.binary, arguments.time_limit, arguments.results)
    # A mistyped entry is refused before the first run.
    for entry in entries:
        runner.command(entry)
    rows: list[list[Run]] = []
    pool = thread_pool(arguments.jobs, arguments.one_core)
    try:
        # Entries take turns on each instance, so that a change in load meets them all alike.
        pending = [
            [pool.submit(runner.run, instance, entry, seed) for entry in entries]
            for instance in instances
            for seed in arguments.seeds
        ]
        print(instance_header(entries))
        for row in pending:
            rows.append([run.result() for run in row])
            print(instance_row(rows[-1]), flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    print(f"\n{summary(rows, arguments.time_limit)}")
    if len(entries) > 1 and instances[0].feature is not None:
        print(f"\n{against_peers(rows, arguments.time_limit)}")
    found = [fault for row in rows for fault in faults(row)]
    for fault in found:
        print(f"FAULT: {fault}", file=sys.stderr)
    return 1 if found else 0


def main() -> int:
    """The program."""
    try:
        return compare(parse_arguments())
    except (OSError, SetupError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
