"""IBM CP Optimizer as an external backend. It needs `pip install cplex docplex`.

    fjssp-compare --backend cp-optimizer FILE

The model is that of Teppan (ICAART 2022, listing 1): an interval per operation, an optional
interval per mode, and a sequence per machine. cp-intervals.md has the constraints of each feature.
The start is the solver's starting point.
"""

from __future__ import annotations

import math
import shutil
import sysconfig
from collections import defaultdict

from docplex.cp import modeler
from docplex.cp.expression import CpoExpr, CpoIntervalVar, interval_var, sequence_var
from docplex.cp.model import CpoModel
from docplex.cp.solution import CpoModelSolution, CpoSolveResult
from docplex.cp.solver.cpo_callback import EVENT_OBJ_BOUND, EVENT_SOLUTION, CpoCallback
from docplex.cp.solver.solver import CpoSolver
from docplex.cp.utils import CpoException

from worker_protocol import (
    FEATURES,
    Connection,
    DueDate,
    Job,
    Option,
    Setups,
    Task,
    TooLargeError,
    UnsupportedError,
)

# A step of the work limit is about a millisecond.
BRANCHES_PER_STEP = 50


class Model:
    """Fills a CP Optimizer model with a task."""

    def __init__(self, model: CpoModel, task: Task) -> None:
        self.model = model
        self.task = task
        self.operations = [interval_var() for _ in task.options]
        self.modes = [{option: _mode(option) for option in options} for options in task.options]
        self._alternatives()
        self._machine_sequences()
        self._precedences()
        self._objective()
        if task.start is not None:
            self._starting_point(task.start)

    def _alternatives(self) -> None:
        for operation, modes in zip(self.operations, self.modes, strict=True):
            self.model.add(modeler.alternative(operation, list(modes.values())))

    def _machine_sequences(self) -> None:
        """A sequence orders intervals of length 0 too, so none lies inside another."""
        by_machine: dict[int, dict[int, CpoIntervalVar]] = defaultdict(dict)
        stops = defaultdict(list)
        for index, modes in enumerate(self.modes):
            for option, mode in modes.items():
                by_machine[option.machine][index] = mode
        for machine, start, end in self.task.downtime:
            stops[machine].append(interval_var(start=start, end=end))
        for machine, intervals in by_machine.items():
            # A setup may pass during a stop, so the stops are in a sequence without setups.
            if stops[machine] or self.task.setups is None:
                sequence = sequence_var([*intervals.values(), *stops[machine]])
                self.model.add(modeler.no_overlap(sequence))
            if self.task.setups is not None:
                self._setups(self.task.setups, machine, intervals)

    def _setups(self, setups: Setups, machine: int, intervals: dict[int, CpoIntervalVar]) -> None:
        """An interval at time 0 comes first, and the gaps after it are the initial setups."""
        origin = interval_var(start=0, size=0)
        sequence = sequence_var([origin, *intervals.values()], list(range(len(intervals) + 1)))
        gaps = [
            [0, *(setups.between(machine, a, b) for b in intervals)] for a in [None, *intervals]
        ]
        self.model.add(modeler.no_overlap(sequence, gaps, is_direct=True))
        self.model.add(modeler.first(sequence, origin))

    def _precedences(self) -> None:
        for job in self.task.jobs:
            for index in job.operations:
                self.operations[index].set_start_min(job.release)
        for before, after, wait in self.task.precedences:
            first, second = self.operations[before], self.operations[after]
            self.model.add(modeler.end_before_start(first, second, wait))

    def _ends(self, job: Job) -> list[CpoExpr]:
        return [modeler.end_of(self.operations[index]) for index in self.task.last_operations(job)]

    def _objective(self) -> None:
        task = self.task
        ends = [end + job.tail for job in task.jobs for end in self._ends(job)]
        for modes in self.modes:
            with_tails = ((mode, option.tail) for option, mode in modes.items() if option.tail)
            ends += [modeler.end_of(mode, -tail) + tail for mode, tail in with_tails]
        terms = ends
        if task.objective == "tardiness":
            self.model.add(modeler.max(ends) <= task.horizon)
            terms = [modeler.sum([self._cost(term) for term in task.due_dates])]
        value = modeler.max([*terms, task.lower_bound])
        self.model.add(value <= task.ceiling)
        self.model.add(modeler.minimize(value))

    def _cost(self, term: DueDate) -> CpoExpr:
        return term.weight * modeler.max([0, *(end - term.due for end in self._ends(term.job))])

    def _starting_point(self, start: list[tuple[Option, int]]) -> None:
        point = CpoModelSolution()
        for operation, modes, (chosen, at) in zip(self.operations, self.modes, start, strict=True):
            point.add_interval_var_solution(operation, presence=True, start=at)
            point.add_interval_var_solution(modes[chosen], presence=True, start=at)
        self.model.set_starting_point(point)


def _mode(option: Option) -> CpoIntervalVar:
    mode = interval_var(size=option.duration, optional=True)
    mode.set_start_min(option.ready)
    return mode


class Reporter(CpoCallback):  # type: ignore[misc]  # docplex has no type annotations
    """Streams schedules and bounds to the supervisor."""

    def __init__(self, model: Model, connection: Connection) -> None:
        self._model = model
        self._connection = connection

    def invoke(self, _solver: CpoSolver, event: str, result: CpoSolveResult) -> None:
        """Called by the solver at each event."""
        if event == EVENT_SOLUTION:
            self._send_schedule(result)
        elif event == EVENT_OBJ_BOUND:
            self.send_bound(result)

    def send_bound(self, result: CpoSolveResult) -> None:
        """Sends a result's bound. The model knows nothing of schedules past its ceiling."""
        infeasible = result.get_solve_status() == "Infeasible"
        bound = math.inf if infeasible else result.get_objective_bound()
        if bound is not None and bound > 0:
            self._connection.bound(round(min(bound, self._model.task.ceiling + 1)))

    def _send_schedule(self, result: CpoSolveResult) -> None:
        value = result.get_var_solution
        machines = [
            next(option.machine for option, mode in modes.items() if value(mode).is_present())
            for modes in self._model.modes
        ]
        starts = [value(operation).get_start() for operation in self._model.operations]
        self._connection.schedule(machines, starts)


def configure(solver: CpoSolver, task: Task) -> None:
    """Gives the solver the task's limits."""
    parameters = solver.get_parameters()
    parameters.Workers = task.threads
    parameters.RandomSeed = task.seed % 2**31
    # By default a gap of 0.01% counts as optimal.
    parameters.RelativeOptimalityTolerance = 0
    if task.setups is not None:
        # With setups between direct neighbours, the presolve of version 22.2 can lose the optimum.
        parameters.Presolve = "Off"
    if (seconds := task.seconds_left()) is not None:
        parameters.TimeLimit = max(seconds, 0.001)
    if task.work_limit is not None:
        parameters.BranchLimit = max(task.work_limit * BRANCHES_PER_STEP, 1)


def solve(task: Task, solver: CpoSolver, connection: Connection) -> None:
    """Builds and solves the model."""
    if task.lower_bound > task.ceiling:
        return
    # Each sequence would order them by itself, and together the orders could form a cycle.
    if task.setups and any(not option.duration for each in task.options for option in each):
        raise UnsupportedError(
            "this backend does not handle setups in a shop with operations of length 0; `cp` does"
        )
    model = Model(solver.get_model(), task)
    statistics = model.model.get_statistics()
    connection.model(statistics.get_number_of_variables(), statistics.get_number_of_constraints())
    configure(solver, task)
    reporter = Reporter(model, connection)
    solver.add_callback(reporter)
    connection.on_stop(solver.abort_search)
    try:
        reporter.send_bound(solver.solve())
    except CpoException as error:
        if "size limit" in str(error).lower():
            raise TooLargeError("the model is past the size limit of the free edition") from error
        raise


def main(connection: Connection) -> None:
    """Serves one task."""
    # pip puts the engine beside this Python, which need not be on the PATH.
    engine = shutil.which("cpoptimizer") or shutil.which(
        "cpoptimizer", path=sysconfig.get_path("scripts")
    )
    # This starts the engine's process, so it comes before the clock does.
    try:
        solver = CpoSolver(CpoModel(), execfile=engine or "cpoptimizer", LogVerbosity="Quiet")
    except CpoException as error:
        if engine is None:
            raise ImportError("the program cpoptimizer was not found") from error
        raise
    versions = {"cp-optimizer": solver.get_solver_version()}
    connection.serve(versions, lambda task: solve(task, solver, connection), FEATURES)


if __name__ == "__main__":
    main(Connection())
