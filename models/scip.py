"""SCIP on the program's own disjunctive model. It needs `pip install pyscipopt`.

    fjssp-compare --backend mip:disjunctive,scip FILE

This file holds only the calls to SCIP. docs/worker-protocol.md gives Gurobi's in their place.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.metadata import version

from pyscipopt import Eventhdlr, Model
from pyscipopt.scip import PY_SCIP_EVENTTYPE as EVENTS
from pyscipopt.scip import Event

from exported_mip import ExportedModel, exported_model
from worker_protocol import FEATURES, Connection, Task


class Solver(Eventhdlr):
    """One copy of the model in SCIP, which streams its schedules and bounds to the supervisor."""

    def __init__(self, model: ExportedModel, task: Task, seed: int, connection: Connection) -> None:
        self._model = model
        self._task = task
        self._connection = connection
        self._bound = task.lower_bound
        self._error: Exception | None = None
        self._scip = Model()
        self._scip.readProblem(model.path)
        self._variables = {variable.name: variable for variable in self._scip.getVars()}
        self._scip.setParam("randomization/randomseedshift", seed % 2**31)
        self._scip.setParam("misc/catchctrlc", False)
        if task.work_limit is not None:
            self._scip.setParam("limits/totalnodes", min(task.work_limit, 2**62))
        if task.start is not None:
            self._hand_over_start()
        self._scip.includeEventhdlr(self, "reporter", "reports to fjssp-compare")

    def _hand_over_start(self) -> None:
        start = self._scip.createSol()
        for name, value in self._model.start.items():
            self._scip.setSolVal(start, self._variables[name], value)
        # SCIP would drop a bad start silently, and the comparison would no longer be fair.
        if not (self._scip.checkSol(start, original=True) and self._scip.addSol(start)):
            raise ValueError("SCIP refused the start")

    def run(self) -> None:
        """Solves until the end, a limit or `stop`."""
        if (seconds := self._task.seconds_left()) is not None:
            self._scip.setParam("limits/time", seconds)
        self._scip.optimizeNogil()
        if self._error is not None:
            raise self._error
        self._send_schedule()
        self._send_bound()

    def stop(self) -> None:
        """Any thread may call this."""
        self._scip.interruptSolve()

    def eventinit(self) -> None:
        """Called by SCIP before it solves."""
        self._scip.catchEvent(EVENTS.BESTSOLFOUND, self)
        self._scip.catchEvent(EVENTS.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: Event) -> None:
        """Called by SCIP at each event."""
        try:
            if event.getType() == EVENTS.BESTSOLFOUND:
                self._send_schedule()
            else:
                self._send_bound()
        except Exception as error:  # noqa: BLE001 (it cannot pass through SCIP, so `run` raises it)
            self._error = error
            self.stop()

    def _send_schedule(self) -> None:
        if (best := self._scip.getBestSol()) is not None:
            found = self._model.schedule(lambda name: float(best[self._variables[name]]))
            self._connection.schedule(*found)

    def _send_bound(self) -> None:
        bound = self._model.proven_bound(self._scip.getDualbound())
        if bound > self._bound:
            self._bound = bound
            self._connection.bound(bound)


def solve(task: Task, connection: Connection) -> None:
    """SCIP searches on one thread, so each thread runs a copy with a seed of its own."""
    if task.lower_bound > task.ceiling:
        return
    seeds = range(task.seed * task.threads, (task.seed + 1) * task.threads)
    with exported_model(task, connection) as model:
        _run_all([Solver(model, task, seed, connection) for seed in seeds], connection)


def _run_all(solvers: list[Solver], connection: Connection) -> None:
    def stop_all() -> None:
        for solver in solvers:
            solver.stop()

    connection.on_stop(stop_all)
    with ThreadPoolExecutor(len(solvers)) as pool:
        for ended in as_completed([pool.submit(solver.run) for solver in solvers]):
            if ended.exception() is not None:
                stop_all()
            ended.result()


def main(connection: Connection) -> None:
    """Serves one task."""
    scip = Model()
    versions = {
        "scip": f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}",
        "pyscipopt": version("pyscipopt"),
    }
    # The program refuses to export a shop with a feature that its model lacks.
    connection.serve(versions, lambda task: solve(task, connection), FEATURES)


if __name__ == "__main__":
    main(Connection())
