#!/usr/bin/env python3
"""Certifies the optima that a backend proves, and prints what writing and checking them costs.

Each instance is first solved without a certificate. If that run proves an optimum, it is solved
again with one, and `verify` checks that. The exit status is 1 if an optimum is left uncertified.

examples:
  benches/certify.py proof cp:pure
  benches/certify.py all cp --time-limit 5 --jobs 2 --results target/certify.jsonl
"""

from __future__ import annotations

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean

from runs import ROOT, Run, Runner
from suites import Instance, read_suite


@dataclass(frozen=True)
class Certified:
    """A run with a certificate, and its check."""

    bound: int | None
    """What `verify` accepted."""
    solving: float
    """The seconds of the run and of writing its certificate."""
    checking: float
    megabytes: float
    checker_megabytes: float


def certify(arguments: argparse.Namespace, instance: Instance) -> Certified:
    """Writes a certificate to a temporary file, and checks it."""
    with tempfile.TemporaryDirectory() as folder:
        flag = ["--certificate", str(Path(folder, "certificate"))]
        runner = Runner(arguments.binary, arguments.certified_limit, None)
        record = runner.solve(instance, f"{arguments.entry} {shlex.join(flag)}", arguments.seed)
        began = time.perf_counter()
        call = [arguments.binary, "verify", instance.path, *flag]
        with subprocess.Popen(call, stdout=subprocess.PIPE, text=True) as checker:
            _, status, usage = os.wait4(checker.pid, 0)
            checking = time.perf_counter() - began
            said = checker.communicate()[0]
    written = record.get("certificate", {"seconds": 0, "bytes": 0})
    return Certified(
        bound=int(said.split()[-1]) if status == 0 else None,
        solving=record["seconds"] + written["seconds"],
        checking=checking,
        megabytes=written["bytes"] / 1e6,
        checker_megabytes=usage.ru_maxrss / 1e3,
    )


def measure(
    arguments: argparse.Namespace, runner: Runner, instance: Instance
) -> tuple[Run, Certified | None]:
    """The plain run, and the certified one if that proved an optimum."""
    run = runner.run(instance, arguments.entry, arguments.seed)
    if run.status != "optimal":
        return run, None
    key = f"{instance.name} | {arguments.entry} | seed {arguments.seed} | certified"
    return run, Certified(**runner.kept(key, lambda: asdict(certify(arguments, instance))))


def main() -> int:
    """The program."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("suite", help="as for compare.py")
    add("entry", help="cp or cp:pure, with any flags")
    add("--data", type=Path, default=os.environ.get("FJSSP_DATA"))
    add("--time-limit", type=float, default=20, metavar="SECONDS", help="for the plain run")
    add("--certified-limit", type=float, default=120, metavar="SECONDS", help="for the other")
    add("--seed", type=int, default=1)
    add("--jobs", type=int, default=1, metavar="N")
    add("--results", type=Path, metavar="FILE", help="as for compare.py")
    add("--binary", type=Path, default=ROOT / "target/release/fjssp-compare")
    arguments = parser.parse_args()
    if arguments.data is None:
        parser.error("set FJSSP_DATA, or give --data")
    runner = Runner(arguments.binary, arguments.time_limit, arguments.results)
    instances = read_suite(arguments.data, arguments.suite)
    proved: list[tuple[Run, Certified]] = []
    print(f"{'instance':<24} optimum   bound  plain s  with it  check s   MB file  MB check")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for run, done in pool.map(lambda each: measure(arguments, runner, each), instances):
            if done is not None:
                proved.append((run, done))
                print(
                    f"{run.instance.name:<24} {run.lower_bound:>7} {done.bound or '-':>7}"
                    f" {run.seconds:8.3f} {done.solving:8.3f} {done.checking:8.3f}"
                    f" {done.megabytes:9.2f} {done.checker_megabytes:9.0f}",
                    flush=True,
                )
    certified = [(run, done) for run, done in proved if done.bound == run.lower_bound]
    print(f"\n{len(proved)} of {len(instances)} proved, and {len(certified)} certified")
    if certified:
        # A run that its start settles is timed in microseconds, which no ratio should rest on.
        plain = geometric_mean(max(run.seconds, 0.001) for run, _ in certified)
        solving = geometric_mean(max(done.solving, 0.001) for _, done in certified)
        checking = geometric_mean(done.checking for _, done in certified)
        print(f"geometric means: plain {plain:.3f} s; with a certificate {solving / plain:.2f}")
        print(f"times that, and checking {checking / plain:.2f} times")
        for field in ("solving", "checking", "megabytes", "checker_megabytes"):
            print(f"most {field}: {max(getattr(done, field) for _, done in certified):.1f}")
    return 0 if len(certified) == len(proved) else 1


if __name__ == "__main__":
    sys.exit(main())
