"""The user's own function as a backend.

It is pickled, and runs in a worker like any other backend, so the program times it, measures its
memory, checks its schedules and can end it. `_worker.py` is that worker.
"""

from __future__ import annotations

import contextlib
import operator
import os
import pickle
import shlex
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args

from ._errors import InputError
from ._results import ScheduleRow
from ._schedules import COLUMNS, Rows, named_rows
from ._shop import Shop
from ._views import Table

if TYPE_CHECKING:
    from ._protocol import Connection, Task

Feature = Literal["setups", "downtime", "precedences", "waits", "tardiness"]
Function = Callable[..., Any]


class Backend(NamedTuple):
    """A function, with the name that results give it and the features that it handles.

    It is called with a `Shop`, and with a `Search` too if it takes two arguments. It may return a
    schedule, yield several, or offer them to the search.
    """

    function: Function
    name: str | None = None
    features: Sequence[Feature] = ()
    """On a shop with any other feature it is not called, and the run is `unsupported`."""


AnyBackend = str | Function | Backend


class Search:
    """A function's view of its run. Any thread may use it."""

    def __init__(self, shop: Shop, task: Task, connection: Connection) -> None:
        self._shop, self._task, self._connection = shop, task, connection
        self._stopped = threading.Event()
        connection.on_stop(self._stopped.set)
        self.objective = task.objective
        self.seed = task.seed
        self.threads = task.threads
        self.work_limit = task.work_limit
        """What it counts, and keeping to it, is up to the function."""
        self.lower_bound = task.lower_bound
        """The bound that every backend is handed."""

    def offer(self, schedule: Rows) -> None:
        """Hands in a row (job, operation, machine, start) for each operation, in any order.

        The best schedule counts. One that breaks a rule fails the run.
        """
        machines, starts = [-1] * len(self._operations), [0] * len(self._operations)
        for job, operation, machine, start in named_rows(schedule, COLUMNS[:4]):
            place = self._operations.get((str(job), str(operation)))
            if place is None:
                raise InputError(f"there is no job {job} operation {operation}")
            if machines[place] >= 0:
                raise InputError(f"job {job} operation {operation} is given twice")
            if str(machine) not in self._machines:
                raise InputError(
                    f"there is no machine {machine} for job {job} operation {operation}"
                )
            machines[place], starts[place] = self._machines[str(machine)], _whole(start)
        if -1 in machines:
            missing = list(self._operations)[machines.index(-1)]
            raise InputError("job {} operation {} is missing".format(*missing))
        self._connection.schedule(machines, starts)

    def prove(self, lower_bound: int) -> None:
        """Claims that no schedule has a smaller value. Any schedule that has fails the run."""
        self._connection.bound(_whole(lower_bound))

    def should_stop(self) -> bool:
        """Whether the time is up, the best is proved, or Ctrl-C was pressed."""
        return self._stopped.is_set() or self.seconds_left() == 0

    def seconds_left(self) -> float | None:
        """The time left, if there is a time limit."""
        return self._task.seconds_left()

    @cached_property
    def start(self) -> Table[ScheduleRow]:
        """The schedule that every backend is handed. It is empty with `start="none"`."""
        machines = self._shop.machines
        placements = zip(self._operations, self._task.start or (), strict=False)
        return Table(
            ScheduleRow(
                job=job,
                operation=operation,
                machine=machines[option.machine],
                start=start,
                end=start + option.duration,
            )
            for (job, operation), (option, start) in placements
        )

    @cached_property
    def _operations(self) -> dict[tuple[str, str], int]:
        names = ((job.name, each.name) for job in self._shop.jobs for each in job.operations)
        return {name: place for place, name in enumerate(names)}

    @cached_property
    def _machines(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self._shop.machines)}


def _whole(time: Any) -> int:
    if not hasattr(time, "__index__") and not (hasattr(time, "__float__") and time % 1 == 0):
        raise InputError(f"the time {time!r} is not a whole number")
    return operator.index(time) if hasattr(time, "__index__") else int(time)


def is_one_backend(given: object) -> bool:
    """As opposed to a list of them."""
    return isinstance(given, str | Backend) or not isinstance(given, Iterable)


def name_backends(
    backends: Any, folder: Path, shop: Shop | None
) -> tuple[list[str], dict[str, str]]:
    """Each backend's name, and each function's command, whose file goes into `folder`.

    A study has no one `shop`. Its functions get each shop from the program, without names.
    """
    names, commands = [], dict[str, str]()
    for backend in [backends] if is_one_backend(backends) else backends:
        if isinstance(backend, str):
            names.append(backend)
            continue
        function, name, features = backend if isinstance(backend, Backend) else Backend(backend)
        if not callable(function):
            raise TypeError(f"a backend is a name or a function, not {function!r}")
        # A functools.partial has its name from `func`, and a callable object from its class.
        named = getattr(function, "func", function)
        name = name or getattr(named, "__name__", type(named).__name__).strip("<>")
        if name in commands or {",", "="} & set(name):
            raise InputError(
                f"the name {name!r} is taken, or holds `,` or `=`; "
                "give the function another with Backend(function, name)"
            )
        if not set(features) <= set(get_args(Feature)):
            raise InputError(f"{name}: the features must be a list of {get_args(Feature)}")
        commands[name] = _command(Backend(function, name, features), shop, folder)
        names.append(f"external:{name}")
    if not names:
        raise InputError("the list of backends is empty")
    return names, commands


def _command(backend: Backend, shop: Shop | None, folder: Path) -> str:
    import hashlib
    import inspect

    import cloudpickle

    if shop is not None:
        # Read here, once, and not in each worker.
        shop._document, shop.facts  # noqa: B018
    try:
        work = cloudpickle.dumps((backend, shop))
    except Exception as error:
        raise InputError(
            f"{backend.name} runs in a process of its own, but cannot be copied there: {error}; "
            "make that object inside the function"
        ) from error
    # A study knows a stored run by its command. A module's function is pickled by name alone.
    digest = hashlib.sha256(work)
    with contextlib.suppress(OSError, TypeError):
        digest.update(inspect.getsource(backend.function).encode())
    path = folder.absolute() / f"{digest.hexdigest()[:16]}.pickle"
    path.write_bytes(pickle.dumps(([os.path.abspath(each) for each in sys.path], work)))
    # The worker finds modules where this process does, this package among them.
    launch = (
        "import pickle, sys; sys.path[:], work = pickle.load(open(sys.argv[1], 'rb')); "
        f"from {__package__}._worker import serve; serve(work)"
    )
    return "exec " + shlex.join([sys.executable, "-u", "-c", launch, str(path)])
