"""For a suite of shops with features: the first entry against the best of the others, its peers."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from runs import Run
from tables import aligned, shifted_mean_time

Row = Sequence[Run]
COLUMNS = (
    "feature,shops,proved,by a peer,by a peer alone,time ratio on a peer's,worse value,worse bound"
)


def against_peers(rows: Sequence[Row], time_limit: float) -> str:
    """A line per feature, and then the shops behind its counts."""
    by_feature = _grouped(rows, lambda run: run.instance.feature or "")
    table = [COLUMNS.split(",")]
    table += [_line(name, group, time_limit) for name, group in [*by_feature, ("all", rows)]]
    title = f"{rows[0][0].entry} against the best of: {', '.join(r.entry for r in rows[0][1:])}"
    notes = [*_losses(rows), *_distances(by_feature), *_tardiness_proofs(rows)]
    return "\n".join([title, aligned(table), "", *notes])


def _line(name: str, rows: Sequence[Row], time_limit: float) -> list[str]:
    proofs = [(row[0], proof) for row in rows if (proof := _quickest_proof(row[1:]))]
    times = [shifted_mean_time(runs, time_limit) for runs in zip(*proofs, strict=True)]
    return [
        name,
        str(len(rows)),
        str(sum(row[0].status == "optimal" for row in rows)),
        str(len(proofs)),
        str(sum(map(_is_proved_by_a_peer_alone, rows))),
        f"{times[0] / times[1]:.3f}" if times and times[1] > 0 else "-",
        str(sum(map(_has_worse_value, rows))),
        str(sum(map(_has_worse_bound, rows))),
    ]


def _losses(rows: Sequence[Row]) -> Iterator[str]:
    for loss, applies, figure in (
        ("proved by a peer alone", _is_proved_by_a_peer_alone, lambda run: run.status),
        ("worse value", _has_worse_value, lambda run: run.value),
        ("worse bound", _has_worse_bound, _bound),
    ):
        for row in filter(applies, rows):
            figures = ", ".join(f"{run.entry} {figure(run)}" for run in row)
            yield f"{loss}: {row[0].instance.name}, seed {row[0].seed}: {figures}"


def _distances(by_feature: Sequence[tuple[str, Sequence[Row]]]) -> Iterator[str]:
    for feature, rows in by_feature:
        if known := [row for row in rows if row[0].instance.published]:
            means = _by_entry(known, lambda runs: f"{fmean(map(_excess, runs)):+.2%}")
            yield f"{feature}, mean distance to {len(known)} published values: {means}"


def _tardiness_proofs(rows: Sequence[Row]) -> Iterator[str]:
    late = [row for row in rows if row[0].instance.objective == "tardiness"]
    for shape, group in _grouped(late, lambda run: run.shape):
        counts = _by_entry(group, lambda runs: sum(run.status == "optimal" for run in runs))
        yield f"tardiness, {shape}, proved of {len(group)}: {counts}"


def _quickest_proof(runs: Row) -> Run | None:
    proofs = (run for run in runs if run.status == "optimal")
    return min(proofs, key=lambda run: run.seconds, default=None)


def _is_proved_by_a_peer_alone(row: Row) -> bool:
    return row[0].status != "optimal" and _quickest_proof(row[1:]) is not None


def _has_worse_value(row: Row) -> bool:
    return _value(row[0]) > min(map(_value, row[1:]))


def _has_worse_bound(row: Row) -> bool:
    return _bound(row[0]) < max(map(_bound, row[1:]))


def _value(run: Run) -> float:
    return math.inf if run.value is None else run.value


def _bound(run: Run) -> int:
    return 0 if run.status == "failed" else run.lower_bound


def _excess(run: Run) -> float:
    return _value(run) / (run.instance.published or math.nan) - 1


def _by_entry(rows: Sequence[Row], figure: Callable[[Sequence[Run]], object]) -> str:
    return ", ".join(f"{runs[0].entry} {figure(runs)}" for runs in zip(*rows, strict=True))


def _grouped(rows: Sequence[Row], key: Callable[[Run], str]) -> list[tuple[str, Sequence[Row]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row[0])].append(row)
    return list(groups.items())
