"""Keyword options. Each is the program's flag of that name, with underscores for hyphens."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    from datetime import date

FilePath = str | os.PathLike[str]
Objective = Literal["makespan", "tardiness"]


class ReadOptions(TypedDict, total=False):
    """How a file is read, as in docs/formats.md."""

    input_format: str
    time_scale: int
    instance: str
    column: Mapping[str, str]
    machine_columns: Sequence[str]
    machine_separator: str
    header_row: int
    ignore: Sequence[str]
    zero_means: Literal["cannot-run", "no-time"]
    decimal_mark: Literal["point", "comma"]
    encoding: str
    strict: bool
    plan_start: str | date
    time_unit: Literal["seconds", "minutes", "hours", "days"]


class FileOptions(ReadOptions, total=False):
    """With the tables that may lie beside a file."""

    setups: FilePath
    downtime: FilePath


class SolveOptions(FileOptions, total=False):
    """The limits, the search and the files to save, as in docs/commands.md."""

    objective: Objective
    time_limit: float
    work_limit: int
    memory_limit: str | int
    startup_limit: float
    threads: int
    seed: int
    max_makespan: int
    textbook: bool
    makespan_search: Literal["bisection", "descending", "ascending"]
    external: Mapping[str, str]
    schedule: FilePath
    gantt: FilePath
    report: FilePath
    best_known: FilePath
    certificate: FilePath
    certificate_time: float
    certificate_size: str | int
    verbose: bool


class GenerateOptions(TypedDict, total=False):
    """The recipe of a shop. True gives a feature its default size."""

    max_duration: int
    seed: int
    type: Literal["random", "parallel", "closed", "linked"]
    flex: int
    machine_dependent: bool
    surcharge: int
    add_assembly: int
    add_waits: int
    add_setups: int
    families: int
    add_downtime: int
    add_due_dates: int
    max_weight: int


class ModelOptions(TypedDict, total=False):
    """Which model of a shop is meant."""

    objective: Objective
    max_makespan: int
    textbook: bool
    big_m_factor: int
    memory_limit: str | int


class StudyOptions(TypedDict, total=False):
    """How a study is run, as in docs/studies.md."""

    jobs: int
    shard: str
    slurm: bool
    dry_run: bool
    retry_failed: bool
    instances: Sequence[FilePath]
    best_known: FilePath


def flags(options: Mapping[str, object]) -> list[str]:
    """The options as the program takes them, which is also where they are checked."""
    return [
        f"--{name.replace('_', '-')}{ending}"
        for name, value in options.items()
        for ending in _endings(value)
    ]


def _endings(value: object) -> Iterator[str]:
    if value is True:
        yield ""
    elif isinstance(value, Mapping):
        yield from (f"={key}={each}" for key, each in value.items())
    elif isinstance(value, os.PathLike):
        yield f"={os.fspath(value)}"
    elif isinstance(value, Iterable) and not isinstance(value, str):
        for each in value:
            yield from _endings(each)
    elif value is not None and value is not False:
        yield f"={value}"


def path_argument(path: FilePath) -> str:
    """A path that can be taken for neither a flag nor standard input."""
    text = os.fspath(path)
    return f"./{text}" if text.startswith("-") else text
