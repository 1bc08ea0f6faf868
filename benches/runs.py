"""Runs of the release binary, and the file that keeps them."""

from __future__ import annotations

import contextlib
import json
import os
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from suites import Instance

ROOT = Path(__file__).resolve().parent.parent
INTERRUPTED = 130
REPEATS = 5
# The adapters run with the first python3 on the path, and that should be this one.
ENVIRONMENT = os.environ | {
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
}


class SetupError(Exception):
    """The binary refused a call."""


@dataclass(frozen=True)
class Run:
    """What the tables need of a run record."""

    instance: Instance
    entry: str
    seed: int
    status: str
    shape: str
    """Jobs x machines."""
    value: int | None
    initial_value: int | None
    lower_bound: int
    gap: float | None
    seconds: float
    peak_memory_bytes: int | None
    message: str | None
    built_constraints: int | None
    """The size of the model, if the run built one."""

    @property
    def gain(self) -> float | None:
        """The share of the start's value that the run took off."""
        if self.value is None or not self.initial_value:
            return None
        return 1 - self.value / self.initial_value


class Runner:
    """Makes runs, from any thread. One that the results file already holds is not repeated."""

    def __init__(self, binary: Path, time_limit: float, results: Path | None) -> None:
        self._binary = binary
        self._time_limit = float(time_limit)
        self._results = results
        self._lock = threading.Lock()
        self._stored = {} if results is None else _read_results(results)

    def run(self, instance: Instance, entry: str, seed: int) -> Run:
        """The run of an entry on an instance."""
        key = f"{instance.name} | {entry} | seed {seed} | {self._time_limit} s"
        record = self.kept(key, lambda: self.solve(instance, entry, seed))
        return Run(
            instance=instance,
            entry=entry,
            seed=seed,
            status=record["status"],
            shape="{jobs} x {machines}".format(**record["instance"]),
            value=_value(record),
            initial_value=_value(record["initial"]),
            lower_bound=record["lower_bound"],
            gap=record["gap"],
            seconds=record["seconds"],
            peak_memory_bytes=record["peak_memory_bytes"],
            message=record["message"],
            built_constraints=record["model"]["constraints"] if _built_model(record) else None,
        )

    def command(self, entry: str) -> list[str]:
        """The call that an entry stands for, without the time limit, the seed and the instance."""
        try:
            words = shlex.split(entry)
        except ValueError as error:
            raise SetupError(f"cannot read the entry `{entry}`: {error}") from None
        binary = Path(words.pop(0)).expanduser() if words and "/" in words[0] else self._binary
        if not binary.is_file():
            raise SetupError(f"{binary} is missing; run `cargo build --release`")
        if not words:
            raise SetupError(f"the entry `{entry}` names no backend")
        return [str(binary.resolve()), "solve", "--json", "--backend", *words]

    def solve(self, instance: Instance, entry: str, seed: int) -> dict[str, Any]:
        """The record of a new run, without its schedule."""
        command = self.command(entry)
        # An older binary knows only the makespan, and not this flag.
        if instance.objective != "makespan":
            command += ["--objective", instance.objective]
        command += ["--time-limit", str(self._time_limit), "--seed", str(seed), str(instance.path)]
        done = subprocess.run(command, capture_output=True, text=True, check=False, env=ENVIRONMENT)
        if done.returncode == INTERRUPTED:
            raise KeyboardInterrupt
        if done.stdout.count("\n") != 1:
            raise SetupError(f"no single record from {shlex.join(command)}\n{done.stderr}")
        record: dict[str, Any] = json.loads(done.stdout)
        del record["schedule"]
        return record

    def kept(self, key: str, make: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        """What the results file holds under a key, or else what `make` gives, which is added."""
        if key in self._stored:
            return dict(self._stored[key])
        record = make()
        if self._results is not None:
            with self._lock, self._results.open("a") as file:
                print(json.dumps({"key": key, "record": record}), file=file)
        return record


def first_schedule_seconds(binary: Path, shop: Path, *flags: str) -> float:
    """The least time of a whole call: reading, the greedy start, the bound and the check."""
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        call = [str(binary), "--backend", "greedy", *flags, str(shop)]
        subprocess.run(call, check=True, capture_output=True)
        times.append(time.perf_counter() - began)
    return min(times)


def _value(fields: dict[str, Any]) -> int | None:
    value: int | None = fields.get("value", fields["makespan"])
    return value


def _built_model(record: dict[str, Any]) -> bool:
    """A sized model is not built if it is refused, or if shortening the start is enough."""
    settled_early = record["status"] == "optimal" and record["trace"][-1]["by"].endswith("-lns")
    return record["model"] is not None and record["status"] != "too-large" and not settled_early


def _read_results(results: Path) -> dict[str, dict[str, Any]]:
    stored = {}
    with results.open("a+") as file:
        file.seek(0)
        for line in file.readlines():
            # A line that a kill cut short is ended, and its run repeated.
            if not line.endswith("\n"):
                file.write("\n")
            with contextlib.suppress(json.JSONDecodeError):
                entry = json.loads(line)
                stored[entry["key"]] = entry["record"]
    return stored
