"""The worker's side of docs/worker-protocol.md, for adapters written in Python."""

from __future__ import annotations

import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, islice, pairwise
from typing import Any, NoReturn

PROTOCOL = 2
FEATURES = ("setups", "downtime", "precedences", "waits", "tardiness")


class TooLargeError(Exception):
    """The model does not fit the solver."""


class UnsupportedError(Exception):
    """The model cannot express this shop, although it handles each of its features."""


@dataclass(frozen=True)
class Option:
    """One way to run an operation, with the margins that its machine asks for."""

    machine: int
    duration: int
    ready: int
    tail: int


@dataclass(frozen=True)
class Job:
    """Operations, given by their indices. They are a chain unless the shop has precedences."""

    operations: range
    release: int
    tail: int


@dataclass(frozen=True)
class DueDate:
    """A term of the tardiness."""

    job: Job
    due: int
    weight: int


@dataclass(frozen=True)
class Setups:
    """The least gaps between an operation and the very next on its machine."""

    families: list[int]
    durations: dict[tuple[int | None, int | None, int], int]

    def between(self, machine: int, before: int | None, after: int) -> int:
        """Without an operation `before`, the earliest start of `after` as the machine's first."""
        pair = None if before is None else self.families[before], self.families[after]
        own = self.durations.get((machine, *pair))
        return self.durations.get((None, *pair), 0) if own is None else own


@dataclass(frozen=True)
class Task:
    """An instance, the settings and what is already known."""

    jobs: list[Job]
    options: list[list[Option]]
    """Each operation's options."""
    start: list[tuple[Option, int]] | None
    """Each operation's option and start time in the schedule that every backend is handed."""
    lower_bound: int
    horizon: int
    """The largest makespan that a model must allow. The start is within it."""
    threads: int
    seed: int
    work_limit: int | None
    deadline: float | None
    line: str = ""
    """The `solve` message as it came."""
    objective: str = "makespan"
    ceiling: int = 0
    """The start's value, or without a start the largest value worth finding."""
    precedences: list[tuple[int, int, int]] = field(default_factory=list)
    """An operation, one that comes after it, and the least wait between. Chains are included."""
    setups: Setups | None = None
    downtime: list[tuple[int, int, int]] = field(default_factory=list)
    """The machine, start and end of each stop. A machine's stops do not overlap."""
    due_dates: list[DueDate] = field(default_factory=list)
    start_ranks: list[int] = field(default_factory=list)
    """With setups and a start, each operation's place in an order that agrees with the start."""

    def last_operations(self, job: Job) -> list[int]:
        """Those of a job's operations that none of its others must follow."""
        return [each for each in job.operations if each not in self._followed_in_job]

    @cached_property
    def _followed_in_job(self) -> set[int]:
        job_of = [number for number, job in enumerate(self.jobs) for _ in job.operations]
        return {before for before, after, _ in self.precedences if job_of[before] == job_of[after]}

    def seconds_left(self) -> float | None:
        """The time left, if there is a time limit."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())


class Connection:
    """The pipes to the supervisor. Any thread may report."""

    def __init__(self) -> None:
        # Whatever the solver prints goes to standard error, clear of the protocol.
        self._output = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
        self._lock = threading.Lock()
        self._stopped = threading.Event()

    def model(self, variables: int, constraints: int) -> None:
        """Reports the model's size."""
        self._send("model", variables=variables, constraints=constraints)

    def schedule(self, machines: Sequence[int], starts: Sequence[int]) -> None:
        """Reports a schedule: each operation's machine and start."""
        self._send("schedule", machines=machines, starts=starts)

    def bound(self, value: int) -> None:
        """Reports a proof that no schedule has a value below `value`."""
        self._send("bound", value=value)

    def fail(self, cause: str) -> None:
        """Ends the run as failed. This may come before `serve`."""
        self._send("failed", message=cause)

    def on_stop(self, stop: Callable[[], object]) -> None:
        """Has another thread call `stop` once the supervisor asks, or now if it has asked."""

        def wait() -> None:
            self._stopped.wait()
            stop()

        threading.Thread(target=wait, daemon=True).start()

    def serve(
        self,
        versions: Mapping[str, str],
        solve: Callable[[Task], None],
        features: Sequence[str] = (),
    ) -> NoReturn:
        """Says that start-up is over, which starts the clock, and solves one task.

        No task comes for a shop that has a feature beyond those named.
        """
        self._send("ready", versions=versions, features=features)
        began = time.monotonic()
        try:
            task = _read_task(sys.stdin.readline(), began)
            threading.Thread(target=self._listen, daemon=True).start()
            solve(task)
        except TooLargeError as error:
            self._send("too-large", message=str(error))
        except UnsupportedError as error:
            self._send("unsupported", message=str(error))
        except Exception as error:  # noqa: BLE001 (the record should hold any cause)
            self.fail(f"{type(error).__name__}: {error}")
        else:
            self._send("done")
        # Staying alive lets the supervisor read the peak memory. It then ends this process.
        self._stopped.wait(timeout=1)
        os._exit(0)

    def _listen(self) -> None:
        sys.stdin.readline()
        self._stopped.set()

    def _send(self, kind: str, **fields: object) -> None:
        with self._lock:
            print(json.dumps({kind: fields}, separators=(",", ":")), file=self._output, flush=True)


def _read_task(line: str, began: float) -> Task:
    message = json.loads(line)["solve"]
    if message["protocol"] > PROTOCOL:
        raise ValueError(f"this adapter speaks protocol {PROTOCOL}, not {message['protocol']}")
    shop, settings, given = message["instance"], message["settings"], message["start"]
    options = list(_options(shop))
    start = None
    if given is not None:
        start = [
            (next(option for option in choices if option.machine == machine), at)
            for choices, machine, at in zip(
                options, given["machines"], given["starts"], strict=True
            )
        ]
    time_limit = settings["time_limit"]
    jobs = list(_jobs(shop))
    ceiling = message["cutoff"] + (start is not None)
    return Task(
        jobs=jobs,
        options=options,
        start=start,
        lower_bound=message["lower_bound"],
        horizon=message.get("horizon", ceiling),
        threads=settings["threads"],
        seed=settings["seed"],
        work_limit=settings["work_limit"],
        deadline=None if time_limit is None else began + time_limit,
        line=line,
        objective=shop.get("objective", "makespan"),
        ceiling=ceiling,
        precedences=_precedences(shop, jobs),
        setups=_setups(shop),
        downtime=[(machine, start, end) for machine, start, end in shop.get("downtime", [])],
        due_dates=[DueDate(jobs[job], *term) for job, *term in shop.get("due_dates", [])],
        start_ranks=message.get("start_ranks", []),
    )


def _precedences(shop: dict[str, Any], jobs: list[Job]) -> list[tuple[int, int, int]]:
    arcs = (pair for job in jobs for pair in pairwise(job.operations))
    if listed := shop.get("predecessors"):
        arcs = ((before, after) for after, earlier in enumerate(listed) for before in earlier)
    delays = shop.get("delays")
    return [(before, after, delays[before] if delays else 0) for before, after in arcs]


def _setups(shop: dict[str, Any]) -> Setups | None:
    durations = {(machine, a, b): time for machine, a, b, time in shop.get("setups", [])}
    return Setups(shop["families"], durations) if durations else None


def _jobs(shop: dict[str, list[int]]) -> Iterator[Job]:
    firsts = [0, *accumulate(shop["operation_counts"])]
    for job, (release, tail) in enumerate(zip(shop["releases"], shop["job_tails"], strict=True)):
        yield Job(range(firsts[job], firsts[job + 1]), release, tail)


def _options(shop: dict[str, list[int]]) -> Iterator[list[Option]]:
    every = (
        Option(machine, duration, shop["ready_times"][machine], shop["machine_tails"][machine])
        for machine, duration in zip(shop["option_machines"], shop["option_durations"], strict=True)
    )
    for count in shop["option_counts"]:
        yield list(islice(every, count))
