"""Runs to tables and faults. A row holds each entry's run on one instance with one seed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import fmean, geometric_mean

from runs import Run

TIME_SHIFT = 0.1
NAME_WIDTH = 20
CELL_WIDTH = 43
NO_RESULT = ("too-large", "unsupported", "failed")
SUMMARY_COLUMNS = (
    "entry,proved,too-large,unsupported,failed,seconds,time ratio,value/best,bound/best,mean gap,"
    "MB,gain on start"
)


def instance_header(entries: Sequence[str]) -> str:
    """The two lines above the rows."""
    columns = _cell("status", "value", "bound", "seconds", "MB")
    names = "".join(f" | {entry:<{CELL_WIDTH}}" for entry in entries)
    lead = _lead("instance", "seed", "best known")
    return f"{'':{len(lead)}}{names.rstrip()}\n{lead}{f' | {columns}' * len(entries)}"


def instance_row(row: Sequence[Run]) -> str:
    """One line of results."""
    instance = row[0].instance
    lower, upper = _known(instance.lower_bound), _known(instance.upper_bound)
    line = _lead(instance.name, row[0].seed, upper if lower == upper else f"{lower}..{upper}")
    for run in row:
        figures = _known(run.value), run.lower_bound, f"{run.seconds:.3f}", _megabytes([run])
        line += f" | {_cell(run.status, *figures)}"
    return line


def summary(rows: Sequence[Sequence[Run]], time_limit: float) -> str:
    """A line per entry. Runs with no result of their own are counted, and left out of the gaps."""
    columns = list(zip(*rows, strict=True))
    times = [shifted_mean_time(runs, time_limit) for runs in columns]
    table = [SUMMARY_COLUMNS.split(",")]
    for runs, time in zip(columns, times, strict=True):
        statuses = [run.status for run in runs]
        results = [run for run in runs if run.status not in NO_RESULT]
        gaps = [1.0 if run.gap is None else run.gap for run in results]
        table.append(
            [
                runs[0].entry,
                f"{statuses.count('optimal')}/{len(runs)}",
                *(str(statuses.count(status)) for status in NO_RESULT),
                f"{time:.3f}",
                f"{time / times[-1]:.3f}" if times[-1] > 0 else "-",
                _mean_ratio([(run.value, run.instance.upper_bound) for run in results]),
                _mean_ratio([(run.lower_bound, run.instance.lower_bound) for run in results]),
                f"{fmean(gaps):.4f}" if gaps else "-",
                _megabytes(runs),
                _mean_gain(results),
            ]
        )
    return aligned(table)


def aligned(table: Sequence[Sequence[str]]) -> str:
    """Columns, of which the first is set to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
        for line in table
    )


def faults(row: Sequence[Run]) -> Iterator[str]:
    """Failed runs, and results that contradict the best known bounds or one another."""
    instance = row[0].instance
    reached = [run.value for run in row] + [instance.upper_bound]
    least = min((value for value in reached if value is not None), default=None)
    for run in row:
        place = f"{instance.name}, {run.entry}, seed {run.seed}"
        if run.status == "failed":
            yield f"{place}: {run.message}"
        elif least is not None and run.lower_bound > least:
            yield f"{place}: the bound {run.lower_bound} is above a known value, {least}"
        if run.value is not None and run.value < (instance.lower_bound or 0):
            yield f"{place}: the value {run.value} is below the best known bound"


def shifted_mean_time(runs: Sequence[Run], time_limit: float) -> float:
    """The geometric mean time to a proof, shifted so that the quickest runs do not decide it."""
    times = [
        min(run.seconds, time_limit) if run.status == "optimal" else time_limit for run in runs
    ]
    return geometric_mean(time + TIME_SHIFT for time in times) - TIME_SHIFT


def _mean_ratio(pairs: Sequence[tuple[int | None, int | None]]) -> str:
    ratios = [ours / best for ours, best in pairs if ours and best]
    return f"{geometric_mean(ratios):.4f}" if ratios else "-"


def _mean_gain(runs: Sequence[Run]) -> str:
    gains = [run.gain for run in runs if run.gain is not None]
    return f"{fmean(gains):.2%}" if gains else "-"


def _megabytes(runs: Sequence[Run]) -> str:
    peak = max(run.peak_memory_bytes or 0 for run in runs)
    return f"{peak / 1e6:.0f}" if peak else "-"


def _known(value: int | None) -> str:
    return "-" if value is None else str(value)


def _lead(name: str, seed: object, best: str) -> str:
    return f"{name:<{NAME_WIDTH}} {seed:>4} {best:>16}"


def _cell(status: str, value: str, bound: object, seconds: str, memory: str) -> str:
    return f"{status:<11} {value:>8} {bound:>8} {seconds:>7} {memory:>5}"
