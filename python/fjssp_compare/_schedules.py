"""A schedule in any of the shapes that a user may have it in."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._options import FilePath, path_argument
from ._results import Result

Rows = Iterable[Any]
"""A data frame, or a dict or a tuple for each operation: job, operation, machine and start."""
COLUMNS = ("job", "operation", "machine", "start", "end")


def named_rows(rows: Rows, columns: tuple[str, ...]) -> Iterator[tuple[Any, ...]]:
    """The values of these first few of `COLUMNS` in each row."""
    if hasattr(rows, "to_dict"):
        rows = rows.to_dict("records")
    for number, row in enumerate(rows, 1):
        try:
            values = [row[name] for name in columns] if isinstance(row, Mapping) else list(row)
        except (KeyError, TypeError):
            values = []
        if not len(columns) <= len(values) <= len(COLUMNS):
            wanted = ", ".join(columns)
            raise InputError(f"row {number} of the schedule should have {wanted}: {row!r}")
        yield tuple(values[: len(columns)])


def schedule_path(schedule: Result | Rows | FilePath, folder: Path) -> str:
    """Where the program can read the schedule."""
    if isinstance(schedule, str | os.PathLike):
        return path_argument(schedule)
    path = folder / "schedule.json"
    if isinstance(schedule, Result):
        path.write_bytes(schedule._line)
    else:
        rows = [dict(zip(COLUMNS, row, strict=True)) for row in named_rows(schedule, COLUMNS)]
        path.write_text(json.dumps(rows, default=str))
    return str(path)
