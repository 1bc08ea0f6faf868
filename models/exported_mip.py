"""All that a MIP solver needs to run the program's own disjunctive model, whichever solver it is.

The model, its start and the decoding of a solution all come from `fjssp-compare worker-model`, and
none of them is restated here.
"""

from __future__ import annotations

import json
import math
import os
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from worker_protocol import Connection, Task, TooLargeError, UnsupportedError

# Solvers count a binary within this of 0 or 1 as whole, and compare large values to as many digits.
RELATIVE_TOLERANCE = 1e-6
TOLERANCE = 1e-3
# Past this, the tolerance on a big-M row reaches a whole time unit, and no bound can be trusted.
LONGEST_TRUSTED_HORIZON = 1_000_000


class ExportedModel:
    """An LP file at `path`, and the program that wrote it, which stays to decode solutions."""

    def __init__(self, program: subprocess.Popen[str], path: str, task: Task) -> None:
        self._program = program
        self._lock = threading.Lock()
        self.path = path
        answer = self._ask(task.line)
        if "too-large" in answer:
            raise TooLargeError(answer["too-large"]["message"])
        if "unsupported" in answer:
            raise UnsupportedError(answer["unsupported"]["message"])
        self.size: dict[str, int] = answer["model"]
        columns = self._read()
        self._names: list[str] = columns["names"]
        self._horizon: int = columns["horizon"]
        self._ceiling: int = columns["ceiling"]
        self.start: dict[str, float] = dict(zip(self._names, columns["start"] or [], strict=False))
        """Each variable's value in the task's start, by its name; empty if there is no start."""

    def schedule(self, value: Callable[[str], float]) -> tuple[list[int], list[int]]:
        """The machines and starts of a solution, given the value of a variable by its name."""
        found = self._ask(json.dumps([value(name) for name in self._names]))["schedule"]
        return found["machines"], found["starts"]

    def proven_bound(self, dual_bound: float) -> int:
        """The whole value that a dual bound proves; an infeasible model's bound is infinite."""
        if max(self._horizon, self._ceiling) > LONGEST_TRUSTED_HORIZON or not dual_bound > 0:
            return 0
        # The model knows nothing of schedules past its ceiling.
        return math.ceil(min(dual_bound * (1 - RELATIVE_TOLERANCE) - TOLERANCE, self._ceiling + 1))

    def _ask(self, line: str) -> dict[str, Any]:
        with self._lock:
            print(line.rstrip(), file=self._program.stdin, flush=True)
            return self._read()

    def _read(self) -> dict[str, Any]:
        line = self._program.stdout and self._program.stdout.readline()
        if not line:
            cause = self._program.communicate()[1].strip() or f"status {self._program.returncode}"
            raise RuntimeError(f"the program gave no model: {cause}")
        answer: dict[str, Any] = json.loads(line)
        return answer


@contextmanager
def exported_model(task: Task, connection: Connection) -> Iterator[ExportedModel]:
    """Has the program write the task's model, and reports its size."""
    program, pipe = os.environ.get("FJSSP_COMPARE", "fjssp-compare"), subprocess.PIPE
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "model.lp")
        command = [program, "worker-model", path]
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True) as process:
            model = ExportedModel(process, path, task)
            connection.model(**model.size)
            yield model
