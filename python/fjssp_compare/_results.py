"""What a run, or a comparison of runs, came to."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ._errors import Error
from ._options import FilePath, Objective, flags
from ._program import output_of, scratch
from ._shop import Shop, known_warnings, shop_arguments
from ._views import Chart, Page, Table

if TYPE_CHECKING:
    import pandas

Status = Literal[
    "optimal", "feasible", "infeasible", "unknown", "too-large", "unsupported", "failed"
]


class _Dates(TypedDict, total=False):
    start_date: str
    end_date: str


class ScheduleRow(_Dates):
    """One operation of a schedule. It has dates too if the shop has a `plan_start`."""

    job: str
    operation: str
    machine: str
    start: int
    end: int


class TracePoint(TypedDict):
    """The best schedule and bound just after the method `by` improved one of them."""

    seconds: float
    value: int | None
    makespan: int | None
    lower_bound: int
    by: str


class Result:
    """One backend's run. `record` has every field of docs/records.md."""

    def __init__(self, line: bytes, shop: Shop | None = None) -> None:
        self._line, self._shop = line, shop
        # The schedule is the last field, and nearly all of a large record. It is read on demand.
        summary, found, _ = line.partition(b',"schedule":[')
        fields = json.loads(summary + b"}" if found else line)
        variant, surrogate = fields["variant"], fields.get("surrogate")
        self.backend: str = "".join(
            [fields["backend"], f":{variant}" * bool(variant), f"+{surrogate}" * bool(surrogate)]
        )
        """What ran, such as `sat:order`. A function is `external:` and its name."""
        self.status: Status = fields["status"]
        self.objective: Objective = fields["objective"]
        self.value: int | None = fields["value"]
        """The best schedule's makespan or weighted tardiness, whichever is the objective."""
        self.makespan: int | None = fields["makespan"]
        self.lower_bound: int = fields["lower_bound"]
        """No schedule has a smaller value."""
        self.gap: float | None = fields["gap"]
        """(value - lower_bound) / value."""
        self.seconds: float = fields["seconds"]
        self.message: str | None = fields["message"]
        """Why the status is `too-large`, `unsupported` or `failed`."""
        self.interrupted: bool = fields["interrupted"]
        self.trace: Table[TracePoint] = Table(fields["trace"])
        """Each improvement. The first point is what every backend is handed."""

    @cached_property
    def record(self) -> dict[str, Any]:
        """The whole run record."""
        return dict(json.loads(self._line))

    @cached_property
    def schedule(self) -> Table[ScheduleRow]:
        """The best schedule, which has passed the checker. It is empty if there is none."""
        if self.makespan is not None and self._shop and self._shop._has_dates:
            return Table(json.loads(_rendered("schedule", [self])))
        return Table(self.record["schedule"] or ())

    def gantt(self) -> Chart:
        """The schedule's Gantt chart."""
        return Chart(_rendered("gantt", [self._with_schedule()]))

    def save_schedule(self, path: FilePath) -> None:
        """Writes the schedule as CSV, or as JSON if the name ends in `.json`."""
        _render("schedule", [self._with_schedule()], path)

    def _with_schedule(self) -> Result:
        if self.makespan is None:
            raise Error(f"there is no schedule: {self.backend} ended as {self.status}")
        return self

    def _summary(self) -> dict[str, object]:
        names = [
            "backend",
            "status",
            "value",
            "makespan",
            "lower_bound",
            "gap",
            "seconds",
            "message",
        ]
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        found = "no schedule" if self.value is None else f"{self.objective} {self.value}"
        remark = "; interrupted" * self.interrupted + f"; {self.message}" * bool(self.message)
        return (
            f"<Result of {self.backend}: {self.status}, {found}, bound {self.lower_bound}, "
            f"{self.seconds:.2f} s{remark}>"
        )

    def _repr_html_(self) -> str:
        return Comparison([self])._repr_html_()


class Comparison:
    """The `Result`s of several backends on one shop, by position or by the backend's name."""

    def __init__(self, results: Iterable[Result]) -> None:
        self._results = list(results)

    def __len__(self) -> int:
        return len(self._results)

    def __iter__(self) -> Iterator[Result]:
        return iter(self._results)

    def __getitem__(self, key: int | str) -> Result:
        if not isinstance(key, str):
            return self._results[key]
        exact = [each for each in self if each.backend in (key, f"external:{key}")]
        found = exact or [each for each in self if each.backend.startswith(f"{key}:")]
        if len(found) != 1:
            names = ", ".join(each.backend for each in self)
            raise KeyError(f"{key!r} should name one of these: {names}")
        return found[0]

    @property
    def best(self) -> Result:
        """The run with the best schedule, and among equals the best bound."""

        def rank(run: Result) -> tuple[object, ...]:
            return (run.value is None, run.value, run.status == "failed", -run.lower_bound)

        return min(self, key=rank)

    def to_frame(self) -> pandas.DataFrame:
        """A row for each run. This needs pandas."""
        return Table(each._summary() for each in self).to_frame()

    def report(self) -> Page:
        """The page that says who wins, with the gaps over time and the best schedule."""
        return Page(_rendered("report", self._results))

    def _shown(self) -> Table[dict[str, object]]:
        """Without the columns that would say nothing."""
        rows = Table(each._summary() for each in self)
        has_messages = any(each.message for each in self)
        for row, result in zip(rows, self, strict=True):
            row["status"] = result.status + " (interrupted)" * result.interrupted
            if result.objective == "makespan":
                del row["value"]
            if not has_messages:
                del row["message"]
        return rows

    def __repr__(self) -> str:
        return str(self._shown())

    def _repr_html_(self) -> str:
        return self._shown()._repr_html_()


def _render(kind: str, results: Sequence[Result], path: FilePath) -> None:
    with scratch() as folder:
        records = folder / "runs.jsonl"
        records.write_bytes(b"\n".join(result._line for result in results))
        arguments = [kind, str(records), *flags({"output": path})]
        if shop := results[0]._shop:
            arguments += ["--shop", *shop_arguments(shop, folder)]
        output_of("render", arguments, known=known_warnings(shop))


def _rendered(kind: str, results: Sequence[Result]) -> str:
    with scratch() as folder:
        # Only a schedule's format depends on the name.
        path = folder / "view.json"
        _render(kind, results, path)
        return path.read_text(encoding="utf-8")
