"""The process in which a user's function runs."""

from __future__ import annotations

import inspect
import os
import pickle
import platform
import subprocess
import traceback
from collections.abc import Iterator
from typing import NoReturn

from ._errors import Error
from ._functions import Backend, Function, Search
from ._program import program, scratch
from ._protocol import Connection, Task
from ._shop import Shop, shop_in_our_json


def serve(work: bytes) -> NoReturn:
    """Unpickles a function, which imports its modules, and only then starts the clock."""
    connection = Connection()
    backend: Backend
    shop: Shop | None
    backend, shop = pickle.loads(work)
    if shop is not None:
        shop.jobs  # noqa: B018 (like any reading of the file, this is not timed)

    def solve(task: Task) -> None:
        given = shop or _shop_of(task)
        try:
            _search(backend.function, given, Search(given, task, connection))
        except Exception as error:  # noqa: BLE001 (the record should hold any cause)
            traceback.print_exc()
            connection.fail(_described(error))

    connection.serve({"python": platform.python_version()}, solve, features=backend.features)


def _search(function: Function, shop: Shop, search: Search) -> None:
    answer = function(shop, search) if _takes_search(function) else function(shop)
    if inspect.isgenerator(answer):
        schedules: Iterator[object] = answer
        for schedule in schedules:
            search.offer(schedule)  # type: ignore[arg-type]
            if search.should_stop():
                return
    elif answer is not None:
        search.offer(answer)


def _takes_search(function: Function) -> bool:
    """A second parameter with a default, as in `rounds=100`, is the user's own."""
    signature = inspect.signature(function)
    try:
        signature.bind(None)
    except TypeError:
        return True
    return list(signature.parameters)[1:2] == ["search"]


def _shop_of(task: Task) -> Shop:
    with scratch() as folder:
        path = folder / "shop.json"
        command = [program(), "worker-instance", str(path)]
        answer = subprocess.run(command, input=task.line, text=True, capture_output=True)
        if answer.returncode:
            raise Error(answer.stderr.strip())
        return shop_in_our_json(path)


def _described(error: Exception) -> str:
    """With the last place in the user's own code."""
    package = os.path.dirname(__file__)
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if os.path.dirname(frame.filename) != package]
    places = [f" (in {frame.name}, line {frame.lineno})" for frame in theirs[-1:]]
    return f"{type(error).__name__}: {error}{''.join(places)}"
