"""OR-Tools CP-SAT as an external backend. It needs `pip install ortools`.

    fjssp-compare --backend cp-sat FILE

The model is the usual one: an interval per operation, an optional interval per option, and a
no-overlap constraint per machine. cp-intervals.md has the constraints of each feature. The start is
a complete hint, and its value the largest that the model allows.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from itertools import combinations, pairwise, permutations

import numpy as np
from ortools.sat.python import cp_model

from worker_protocol import FEATURES, Connection, Option, Setups, Task

Literal = cp_model.LiteralT
Matrix = list[list[int]]


@dataclass(frozen=True)
class Operation:
    """An operation's variables. A lone option has no presence literal."""

    start: cp_model.IntVar
    end: cp_model.IntVar
    duration: cp_model.IntVar
    options: list[Option]
    presences: list[cp_model.IntVar]


@dataclass(frozen=True)
class Candidate:
    """An operation as one of its machines sees it."""

    operation: int
    duration: int
    present: list[cp_model.IntVar]
    """Its presence literal, unless it can run nowhere else."""


class Model:
    """The CP-SAT model of a task."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.model = cp_model.CpModel()
        is_makespan = task.objective == "makespan"
        self.makespan = self.model.new_int_var(task.lower_bound * is_makespan, task.horizon, "")
        self.intervals: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)
        self.operations = [self._operation(options) for options in task.options]
        self.ranks = self._ranks()
        self._precedences()
        self._machine_margins()
        self._downtime()
        for intervals in self.intervals.values():
            self.model.add_no_overlap(intervals)
        if task.setups is not None:
            self._setups(task.setups)
        self.model.minimize(self.makespan if is_makespan else self._tardiness())
        if task.start is not None:
            self._hint(task.start)

    def _operation(self, options: list[Option]) -> Operation:
        model = self.model
        durations = cp_model.Domain.from_values([option.duration for option in options])
        start = model.new_int_var(0, self.task.horizon, "")
        end = model.new_int_var(0, self.task.horizon, "")
        duration = model.new_int_var_from_domain(durations, "")
        interval = model.new_interval_var(start, duration, end, "")
        if len(options) == 1:
            self.intervals[options[0].machine].append(interval)
            return Operation(start, end, duration, options, [])
        presences = [model.new_bool_var("") for _ in options]
        model.add_exactly_one(presences)
        for option, present in zip(options, presences, strict=True):
            model.add(duration == option.duration).only_enforce_if(present)
            self.intervals[option.machine].append(
                model.new_optional_fixed_size_interval_var(start, option.duration, present, "")
            )
        return Operation(start, end, duration, options, presences)

    def _ranks(self) -> dict[int, cp_model.IntVar]:
        """Times cannot order operations of length 0, so their orders could form a cycle."""
        options = self.task.options if self.task.setups else []
        instant = [index for index, each in enumerate(options) if any(not o.duration for o in each)]
        return {index: self.model.new_int_var(0, len(instant), "") for index in instant}

    def _follows(self, before: int, after: int, gap: int, when: Sequence[Literal] = ()) -> None:
        first, second = self.operations[before], self.operations[after]
        self.model.add(first.end + gap <= second.start).only_enforce_if(when)
        if gap == 0 and before in self.ranks and after in self.ranks:
            self.model.add(self.ranks[before] < self.ranks[after]).only_enforce_if(when)

    def _precedences(self) -> None:
        for before, after, wait in self.task.precedences:
            self._follows(before, after, wait)
        for job in self.task.jobs:
            for index in job.operations if job.release else ():
                self.model.add(self.operations[index].start >= job.release)
            for index in self.task.last_operations(job):
                self.model.add(self.operations[index].end + job.tail <= self.makespan)

    def _machine_margins(self) -> None:
        for operation in self.operations:
            for index, option in enumerate(operation.options):
                if option.ready or option.tail:
                    chosen = operation.presences[index : index + 1]
                    finish = operation.end + option.tail
                    self.model.add(operation.start >= option.ready).only_enforce_if(chosen)
                    self.model.add(finish <= self.makespan).only_enforce_if(chosen)

    def _downtime(self) -> None:
        for machine, start, end in self.task.downtime:
            stop = self.model.new_fixed_size_interval_var(start, end - start, "")
            self.intervals[machine].append(stop)

    def _setups(self, setups: Setups) -> None:
        """CP-SAT does far better with pairs than with a circuit, but they are not always exact."""
        by_machine = defaultdict(list)
        for index, operation in enumerate(self.operations):
            for place, option in enumerate(operation.options):
                present = operation.presences[place : place + 1]
                by_machine[option.machine].append(Candidate(index, option.duration, present))
        for machine, candidates in by_machine.items():
            indices = [candidate.operation for candidate in candidates]
            # The last row holds the initial setups.
            gaps = [
                [0 if a == b else setups.between(machine, a, b) for b in indices]
                for a in [*indices, None]
            ]
            if not any(map(any, gaps)):
                continue
            if keeps_triangle_inequality(candidates, gaps):
                self._setups_by_pairs(machine, candidates, gaps)
            else:
                self._setups_by_circuit(machine, candidates, gaps)

    def _setups_by_pairs(self, machine: int, candidates: list[Candidate], gaps: Matrix) -> None:
        places = self._places_in_start(machine, candidates)
        for candidate, gap in zip(candidates, gaps[-1], strict=True):
            start = self.operations[candidate.operation].start
            self.model.add(start >= gap).only_enforce_if(candidate.present)
        for (i, a), (j, b) in combinations(enumerate(candidates), 2):
            is_first = self._literal(i in places and j in places and places[i] < places[j])
            both = [*a.present, *b.present]
            self._follows(a.operation, b.operation, gaps[i][j], [is_first, *both])
            self._follows(b.operation, a.operation, gaps[j][i], [~is_first, *both])
            # The literal says nothing unless both are here, and then need not be branched on.
            for present in both:
                self.model.add_implication(is_first, present)

    def _setups_by_circuit(self, machine: int, candidates: list[Candidate], gaps: Matrix) -> None:
        """A tour from a depot through the machine's operations. An absent one loops on itself."""
        depot = len(candidates)
        hinted = set(pairwise([depot, *self._places_in_start(machine, candidates), depot]))
        arcs: list[tuple[int, int, Literal]] = []
        for i, j in permutations(range(depot + 1), 2):
            is_next = self._literal((i, j) in hinted)
            arcs.append((i, j, is_next))
            if i == depot:
                start = self.operations[candidates[j].operation].start
                self.model.add(start >= gaps[i][j]).only_enforce_if(is_next)
            elif j != depot:
                before, after = candidates[i].operation, candidates[j].operation
                self._follows(before, after, gaps[i][j], [is_next])
        arcs += [(i, i, ~present) for i, each in enumerate(candidates) for present in each.present]
        if all(candidate.present for candidate in candidates):
            is_idle = self._literal((depot, depot) in hinted)
            arcs.append((depot, depot, is_idle))
            for candidate in candidates:
                self.model.add_implication(is_idle, ~candidate.present[0])
        self.model.add_circuit(arcs)

    def _places_in_start(self, machine: int, candidates: list[Candidate]) -> dict[int, int]:
        """The candidates that the start runs on the machine, in its order, with their places."""
        start, ranks = self.task.start or [], self.task.start_ranks
        used = [
            (ranks[each.operation], number)
            for number, each in enumerate(candidates)
            if start and start[each.operation][0].machine == machine
        ]
        return {number: place for place, (_, number) in enumerate(sorted(used))}

    def _literal(self, in_start: bool) -> cp_model.IntVar:
        literal = self.model.new_bool_var("")
        if self.task.start is not None:
            self.model.add_hint(literal, in_start)
        return literal

    def _tardiness(self) -> cp_model.LinearExpr:
        task, terms = self.task, []
        for term in task.due_dates:
            most = min(task.horizon - term.due, task.ceiling // term.weight)
            late = self.model.new_int_var(0, max(most, 0), "")
            last = task.last_operations(term.job)
            for index in last:
                self.model.add(self.operations[index].end <= term.due + late)
            if task.start is not None:
                end = max(at + option.duration for option, at in (task.start[i] for i in last))
                self.model.add_hint(late, max(end - term.due, 0))
            terms.append(term.weight * late)
        total = cp_model.LinearExpr.sum(terms)
        self.model.add_linear_constraint(total, task.lower_bound, task.ceiling)
        return total

    def _hint(self, start: list[tuple[Option, int]]) -> None:
        self.model.add_hint(self.makespan, self.task.horizon)
        for place, index in enumerate(sorted(self.ranks, key=lambda i: self.task.start_ranks[i])):
            self.model.add_hint(self.ranks[index], place)
        for operation, (chosen, at) in zip(self.operations, start, strict=True):
            self.model.add_hint(operation.start, at)
            self.model.add_hint(operation.duration, chosen.duration)
            self.model.add_hint(operation.end, at + chosen.duration)
            for option, present in zip(operation.options, operation.presences, strict=False):
                self.model.add_hint(present, option == chosen)


def keeps_triangle_inequality(candidates: list[Candidate], gaps: Matrix) -> bool:
    """Whether no candidate, put between two others or first, shortens the gap before the later."""
    direct = np.array(gaps)
    return all(
        (direct <= direct[:, via, None] + candidate.duration + direct[via]).all()
        for via, candidate in enumerate(candidates)
    )


class Reporter(cp_model.CpSolverSolutionCallback):
    """Streams schedules and bounds to the supervisor."""

    def __init__(self, model: Model, connection: Connection) -> None:
        super().__init__()
        self._model = model
        self._connection = connection

    def on_solution_callback(self) -> None:
        """Sends the schedule that was just found."""
        operations = self._model.operations
        self._connection.schedule(
            [self._machine(operation) for operation in operations],
            [self.value(operation.start) for operation in operations],
        )

    def on_bound(self, bound: float) -> None:
        """Sends a bound. The model knows nothing of schedules past its ceiling."""
        self._connection.bound(round(min(bound, self._model.task.ceiling + 1)))

    def _machine(self, operation: Operation) -> int:
        chosen = (index for index, each in enumerate(operation.presences) if self.value(each))
        return operation.options[next(chosen, 0)].machine


def configured_solver(task: Task) -> cp_model.CpSolver:
    """A solver with the task's limits."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = task.threads
    solver.parameters.random_seed = task.seed % 2**31
    if task.threads == 1:
        # A lone worker proves these problems sooner without the LP.
        solver.parameters.linearization_level = 0
    if (seconds := task.seconds_left()) is not None:
        solver.parameters.max_time_in_seconds = seconds
    if task.work_limit is not None:
        solver.parameters.max_deterministic_time = task.work_limit / 1000
    return solver


def solve(task: Task, connection: Connection) -> None:
    """Builds and solves the model."""
    if task.lower_bound > task.ceiling:
        return
    model = Model(task)
    connection.model(len(model.model.proto.variables), len(model.model.proto.constraints))
    solver = configured_solver(task)
    reporter = Reporter(model, connection)
    solver.best_bound_callback = reporter.on_bound
    connection.on_stop(solver.stop_search)
    status = solver.solve(model.model, reporter)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refused the model: {solver.solution_info()}")
    reporter.on_bound(math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound)


def main(connection: Connection) -> None:
    """Serves one task."""
    connection.serve(
        {"ortools": version("ortools")}, lambda task: solve(task, connection), FEATURES
    )


if __name__ == "__main__":
    main(Connection())
