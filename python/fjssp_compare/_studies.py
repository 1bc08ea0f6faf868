"""`study`: many runs, kept in a folder."""

from __future__ import annotations

import csv
import glob
import json
import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError, Interrupted
from ._functions import name_backends
from ._options import FilePath, StudyOptions, flags, path_argument
from ._program import call
from ._progress import live_line
from ._shop import Shop
from ._views import Page, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

# These stay text even where they look like numbers.
_NAMES = {"instance", "base", "hash", "variant", "message"}


class Study:
    """A study's folder, as docs/studies.md describes it."""

    def __init__(self, folder: FilePath, summary: str = "") -> None:
        self.folder = Path(folder)
        self.summary = summary
        """What the program said of the number of runs, and of any that failed."""

    @property
    def results(self) -> Table[dict[str, Any]]:
        """A row for each run."""
        return self.table("results")

    def table(self, name: str) -> Table[dict[str, Any]]:
        """One of the folder's CSV files, such as "comparison" or "verdicts"."""
        with open(self.folder / f"{name}.csv", encoding="utf-8", newline="") as file:
            rows = csv.DictReader(file)
            return Table({key: _value(key, cell) for key, cell in row.items()} for row in rows)

    def report(self) -> Page:
        """The report."""
        return Page((self.folder / "report.html").read_text(encoding="utf-8"))

    def __repr__(self) -> str:
        return self.summary or f"<Study in {self.folder}>"


def study(
    plan: FilePath | Mapping[str, Any],
    out: FilePath,
    *,
    progress: Callable[[str], object] | bool | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Makes the runs of a plan that the folder `out` lacks, and reports on them all.

    The plan is a TOML file, or a dict with the same keys. A dict's `instances` may hold shops,
    and its `backends` functions. `progress` is called with a line of text after each run.
    """
    if isinstance(plan, Mapping):
        plan = _write_plan(plan, Path(out) / "python")
    arguments = [path_argument(plan), *flags({"out": out, **options})]
    with live_line(False if callable(progress) else progress) as show:
        watcher = progress if callable(progress) else show

        def listen(line: str | None) -> None:
            if line is None and show:
                show(None)
            elif line and watcher and re.match(r"\d+/\d+, ", line):
                watcher(line)

        answer = call("study", arguments, listener=listen)
    result = Study(out, answer.output.decode().strip())
    if answer.interrupted:
        raise Interrupted(result)
    return result


def _write_plan(given: Mapping[str, Any], folder: Path) -> Path:
    """The files stay with the study, where a cluster's nodes and a later call find them."""
    folder.mkdir(parents=True, exist_ok=True)
    plan = {"title": folder.absolute().parent.name, **given}
    if "backends" in plan:
        plan["backends"], commands = name_backends(plan["backends"], folder, None)
        plan["external"] = {**plan.get("external", {}), **commands}
    if "instances" in plan:
        is_one = isinstance(plan["instances"], Shop | str | os.PathLike)
        instances = [plan["instances"]] if is_one else plan["instances"]
        plan["instances"] = [_pattern(each, folder) for each in instances]
    if plan.get("best_known"):
        plan["best_known"] = os.path.abspath(plan["best_known"])
    path = folder / "plan.toml"
    path.write_text("".join(f"{entry}\n" for entry in _entries(plan)), encoding="utf-8")
    return path


def _pattern(instance: Shop | FilePath, folder: Path) -> str:
    """A plan's patterns are relative to its own folder, and the user's to the current one."""
    if not isinstance(instance, Shop):
        return os.path.join(glob.escape(os.getcwd()), instance)
    import hashlib

    # Shops may share a name. Their hash would not do, since it leaves due dates out.
    path = Path(hashlib.sha256(instance._json).hexdigest()[:16], f"{instance.name}.json")
    (folder / path).parent.mkdir(exist_ok=True)
    (folder / path).write_bytes(instance._json)
    return glob.escape(str(path))


def _entries(table: Mapping[str, Any]) -> list[str]:
    return [f"{_toml(key)} = {_toml(value)}" for key, value in table.items() if value is not None]


def _toml(value: Any) -> str:
    if isinstance(value, str | int | float):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value)) + "}"
    if hasattr(value, "tolist"):
        return _toml(value.tolist())
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_toml, value)) + "]"
    if isinstance(value, os.PathLike):
        return _toml(os.path.abspath(value))
    if hasattr(value, "isoformat"):
        return _toml(value.isoformat())
    raise InputError(f"a plan cannot hold {value!r}")


def _value(column: str, cell: str) -> object:
    if column not in _NAMES and re.fullmatch(
        r"true|false|-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?", cell
    ):
        return json.loads(cell)
    # The program puts an apostrophe before what a spreadsheet would run.
    return re.sub(r"^'(?='*[=+\-@\t\r])", "", cell) or None
