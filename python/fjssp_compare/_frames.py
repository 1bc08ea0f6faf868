"""A data frame as the text of a table."""

from __future__ import annotations

from datetime import datetime, time
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas


def as_csv(frame: pandas.DataFrame, after: str) -> str:
    """The cells of the column named `after` may be lists."""
    # An index of names is part of the table, as in a matrix of setups. Row numbers are not.
    is_data = any(frame.index.names) or frame.index.inferred_type not in ("integer", "empty")
    frame = frame.copy()
    for place, (name, column) in enumerate(list(frame.items())):
        if str(name).lower() == after.lower():
            frame.isetitem(place, column.map(_predecessors, na_action="ignore").array)
        elif column.dtype.kind == "M":
            frame.isetitem(place, column.map(_date, na_action="ignore").array)
    return frame.to_csv(index=is_data)


def _predecessors(cell: Any) -> object:
    if not isinstance(cell, list):
        return "/".join(map(str, cell)) if isinstance(cell, tuple) else cell
    return "; ".join(str(_predecessors(each)) for each in cell) or "none"


def _date(moment: datetime) -> str:
    """Midnight stands for the whole day, as it does in a workbook."""
    is_day = moment.time() == time() and moment.tzinfo is None
    return (moment.date() if is_day else moment).isoformat()
