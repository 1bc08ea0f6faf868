"""Lists of public instances, with their best known bounds."""

from __future__ import annotations

import csv
import os
from dataclasses import dataclass
from pathlib import Path

# A file with any other ending is a list of instances.
INSTANCE_SUFFIXES = (".fjs", ".jsp", ".json", ".dzn", ".csv", ".xlsx", ".gz")


@dataclass(frozen=True)
class Instance:
    """An instance file, and what is known of its optimum."""

    name: str
    path: Path
    lower_bound: int | None = None
    upper_bound: int | None = None
    objective: str = "makespan"
    feature: str | None = None
    """What it has beyond the classic problem."""
    published: int | None = None


def read_suite(data: Path, suite: str) -> list[Instance]:
    """The instances that a suite argument names."""
    if suite.partition("/")[0] == "extended" and not os.path.isfile(suite):
        return _with_features(data / "extended" / "peers.csv", suite.partition("/")[2])
    if Path(suite).name == "peers.csv":
        return _with_features(Path(suite).resolve(), "")
    folder = data / "instances"
    known = _best_known(folder)
    if suite == "all":
        return known
    for listing in (Path(suite), data / "suites" / f"{suite}.txt"):
        if os.path.isfile(listing) and listing.suffix not in INSTANCE_SUFFIXES:
            by_path = {instance.path: instance for instance in known}
            lines = (line.partition("#")[0].strip() for line in listing.read_text().splitlines())
            paths = [folder / line for line in lines if line]
            if not paths:
                raise FileNotFoundError(f"{listing} lists no instances")
            return [by_path.get(path, Instance(path.stem, path)) for path in paths]
    by_name = {instance.name: instance for instance in known}
    return [by_name.get(name) or _instance_file(name, data) for name in suite.split(",")]


def _instance_file(name: str, data: Path) -> Instance:
    """It is named by its path as given, since generated files often share a stem."""
    if not os.path.isfile(name):
        raise FileNotFoundError(f"'{name}' is not a file, nor a suite or an instance in {data}")
    return Instance(name, Path(name).resolve())


def _with_features(listing: Path, feature: str) -> list[Instance]:
    """The rows of one feature, or of all."""
    with listing.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row.get("objective")]
    instances = [
        Instance(
            row["instance"],
            listing.parent / row["file"],
            _number(row["cpsat_bound"]),
            min(
                (int(row[key]) for key in ("cpsat_value", "published_value") if row[key]),
                default=None,
            ),
            row["objective"],
            row["feature"],
            _number(row["published_value"]),
        )
        for row in rows
        if feature in ("", row["feature"])
    ]
    if not instances:
        raise FileNotFoundError(f"{listing} lists no instances with {feature or 'an objective'}")
    return instances


def _number(cell: str) -> int | None:
    return int(cell) if cell else None


def _best_known(folder: Path) -> list[Instance]:
    with (folder / "best-known.csv").open(newline="") as file:
        return [
            Instance(
                row["instance"],
                folder / row["file"],
                _number(row["lower_bound"]),
                _number(row["upper_bound"]),
            )
            for row in csv.DictReader(file)
        ]
