"""`solve` and `compare`."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ._errors import Error, InputError, Interrupted, RunError
from ._functions import AnyBackend, is_one_backend, name_backends
from ._options import FileOptions, FilePath, SolveOptions, flags
from ._program import Answer, Listener, call, scratch
from ._progress import Progress, live_line
from ._results import Comparison, Result
from ._schedules import Rows, schedule_path
from ._shop import Shop, known_warnings, shop_arguments, snapshot

if TYPE_CHECKING:
    from typing_extensions import Unpack

Start = Result | Rows | FilePath
Watcher = Callable[[Progress], object] | bool | None
_PROGRESS = "progress: "


def solve(
    shop: Shop | FilePath,
    backend: AnyBackend = "cp",
    *,
    start: Start = "greedy",
    progress: Watcher = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Runs one backend, given by its name or as a function, for 10 s by default.

    `start` is the schedule that it is handed: "greedy", "none", a file, a `Result` or rows.
    `progress` is called with each `Progress`. By default a terminal or a notebook shows a live
    line; True and False overrule that.

    Raises `RunError` if the run fails, and `Interrupted`, with the best so far, on Ctrl-C.
    """
    if not is_one_backend(backend) or (isinstance(backend, str) and "," in backend):
        raise InputError("solve() takes one backend; compare() takes several")
    runs, interrupted = _run(shop, [backend], start, progress, options)
    if interrupted:
        raise Interrupted(runs[0])
    if runs[0].status == "failed":
        raise RunError(runs[0])
    return runs[0]


def compare(
    shop: Shop | FilePath,
    backends: Iterable[AnyBackend] | None = None,
    *,
    start: Start = "greedy",
    progress: Watcher = None,
    **options: Unpack[SolveOptions],
) -> Comparison:
    """Runs each backend in turn, as `solve` does one; by default "mip", "sat" and "cp".

    A run that fails raises nothing: it has the status "failed", and its message.
    """
    runs, interrupted = _run(shop, backends, start, progress, options)
    if interrupted:
        raise Interrupted(runs)
    return runs


def _run(
    shop: Shop | FilePath,
    backends: Iterable[AnyBackend] | None,
    start: Start,
    progress: Watcher,
    options: SolveOptions,
) -> tuple[Comparison, bool]:
    with scratch() as folder, live_line(False if callable(progress) else progress) as show:
        arguments = ["--json", *shop_arguments(shop, folder), *flags(options)]
        arguments.append(f"--start={schedule_path(start, folder)}")
        held = _held(shop, options)
        if backends is not None:
            names, commands = name_backends(backends, folder, held)
            arguments += flags({"backend": names, "external": commands})
        watcher = progress if callable(progress) else show
        arguments += flags({"json_progress": watcher is not None})
        listener = _listener(watcher, show, options.get("verbose", False))
        answer = call("solve", arguments, known=known_warnings(shop), listener=listener)
    return _comparison(answer, held), answer.interrupted


def _held(shop: Shop | FilePath, options: SolveOptions) -> Shop | None:
    """The shop for functions to see, and for results to draw later."""
    if not isinstance(shop, Shop):
        return snapshot(shop, options)
    if late := sorted(options.keys() & FileOptions.__annotations__.keys()):
        raise InputError(f"give {late[0]} where the shop is read or built; a Shop does not change")
    return shop


def _comparison(answer: Answer, shop: Shop | None) -> Comparison:
    # What follows the last line end is nothing, or was cut short by a second Ctrl-C.
    lines = answer.output.split(b"\n")[:-1]
    if not lines:
        raise KeyboardInterrupt if answer.interrupted else Error("the program printed no record")
    return Comparison(Result(line, shop) for line in lines)


def _listener(
    watcher: Callable[[Progress], object] | None,
    show: Callable[[object], None] | None,
    verbose: bool,
) -> Listener:
    def listen(line: str | None) -> None:
        if line is None:
            if show:
                show(None)
            return
        # A verbose worker may have left its line unfinished.
        remark, _, news = line.partition(_PROGRESS + '{"backend"')
        if remark and verbose:
            print(remark, file=sys.stderr)
        if news and watcher:
            fields = json.loads('{"backend"' + news)
            watcher(Progress(*(fields[name] for name in Progress._fields)))

    return listen
