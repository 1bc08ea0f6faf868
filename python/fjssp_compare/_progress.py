"""Progress, for the user's callback or as a line that rewrites itself."""

from __future__ import annotations

import contextlib
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

_SECONDS_BETWEEN_DRAWINGS = 0.1


class Progress(NamedTuple):
    """A run's best schedule and bound, just after the method `by` improved one of them."""

    backend: str
    seconds: float
    value: int | None
    makespan: int | None
    lower_bound: int
    by: str

    def __str__(self) -> str:
        found = "no schedule yet" if self.value is None else f"best {self.value}"
        return f"{self.backend}: {found}, bound {self.lower_bound}"


@contextlib.contextmanager
def live_line(wanted: bool | None) -> Iterator[Callable[[object], None] | None]:
    """Gives a function that shows its argument, or for None the latest again, with the time.

    If `wanted` is None, there is a line only in a terminal or a notebook.
    """
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    if wanted is None:
        wanted = in_notebook or bool(sys.stderr and sys.stderr.isatty())
    if not wanted:
        yield None
        return
    draw = _notebook_line() if in_notebook else _terminal_line
    began = drawn = time.monotonic()
    latest: object = "starting"

    def show(news: object) -> None:
        nonlocal drawn, latest
        latest = latest if news is None else news
        if time.monotonic() - drawn >= _SECONDS_BETWEEN_DRAWINGS:
            drawn = time.monotonic()
            draw(f"{drawn - began:.1f} s  {latest}")

    try:
        yield show
    finally:
        if drawn != began:
            draw("")


def _terminal_line(text: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)


def _notebook_line() -> Callable[[str], None]:
    display: Any = sys.modules["IPython.display"]
    handle = None

    def draw(text: str) -> None:
        nonlocal handle
        handle = handle or display.display({}, raw=True, display_id=True)
        if handle:
            handle.update({"text/plain": text}, raw=True)

    return draw
