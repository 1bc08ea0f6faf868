"""A shop: from a file, from lists, from a data frame, or generated."""

from __future__ import annotations

import json
import math
import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ._errors import InputError
from ._frames import as_csv
from ._options import FileOptions, FilePath, GenerateOptions, ReadOptions, flags, path_argument
from ._program import output_of, scratch

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

_TABLES = ("setups", "downtime")

Time = Any
"""A whole number. Where a shop is built with `plan_start`, a point in time may be a datetime."""


class Operation(NamedTuple):
    """A step of a job."""

    options: Mapping[Any, int]
    """Its duration on each machine that can run it."""
    name: str = ""
    """By default its number within its job, from 1."""
    after: Sequence[tuple[str, str]] | None = None
    """The (job, operation) pairs that must end first. None is the operation above in its job."""
    delay: int = 0
    """The least wait between its end and the start of any operation that comes after it."""
    family: str | None = None
    """What setups call it. None is its job's name."""


class Job(NamedTuple):
    """Operations that belong together."""

    operations: Sequence[Any]
    """Each is an `Operation`. To build a shop, its options or a (machine, duration) pair do."""
    name: str = ""
    """By default its number, from 1."""
    release: Time = 0
    due: Time | None = None
    weight: int = 1


class Setup(NamedTuple):
    """The least gap between an operation and the very next on its machine, by their families."""

    from_family: str | None
    """None stands for the time before a machine's first operation."""
    to_family: str
    duration: int
    machine: str | int | None = None
    """None is every machine that has no entry of its own for this pair."""


class Downtime(NamedTuple):
    """A machine cannot work from `start` up to `end`."""

    machine: str | int
    start: Time
    end: Time


class _File(NamedTuple):
    name: str
    content: bytes

    @classmethod
    def at(cls, path: FilePath) -> _File:
        return cls(Path(path).name, Path(path).read_bytes())

    @classmethod
    def of(cls, name: str, extension: str, text: str) -> _File:
        """The program names a shop after its file."""
        return cls(f"{name.replace('/', '_')}.{extension}", text.encode())


class Shop:
    """An instance, which the program has read and checked. It does not change.

    `jobs` holds a `Job`, or just a list of operations, for each job. `machines` is needed only to
    fix their order, or to list one that no operation uses.
    """

    _warnings: list[str]

    def __init__(
        self,
        jobs: Iterable[Job | Iterable[Any]],
        *,
        machines: Iterable[str | int] | None = None,
        setups: Iterable[Setup] = (),
        downtime: Iterable[Downtime] = (),
        name: str = "shop",
        **options: Unpack[ReadOptions],
    ) -> None:
        document = {
            "machines": None if machines is None else list(machines),
            "jobs": [_job_entry(job, number) for number, job in enumerate(jobs, 1)],
            "setups": [_setup_entry(Setup(*setup)) for setup in setups],
            "downtime": [Downtime(*stop)._asdict() for stop in downtime],
        }
        given = {key: value for key, value in document.items() if value or key == "jobs"}
        text = json.dumps({"schema": 2} | given, default=_plain, ensure_ascii=False)
        self._hold({"shop": _File.of(name, "json", text)}, options)
        self._warnings = self.facts["warnings"]

    @classmethod
    def from_frame(
        cls,
        frame: pandas.DataFrame,
        *,
        setups: pandas.DataFrame | None = None,
        downtime: pandas.DataFrame | None = None,
        name: str = "shop",
        **options: Unpack[ReadOptions],
    ) -> Shop:
        """Reads data frames as the program reads tables. In a message, line 2 is the first row."""
        frames = {
            "shop": (name, frame),
            "setups": ("setups", setups),
            "downtime": ("downtime", downtime),
        }
        after = options.get("column", {}).get("after", "after")
        files = {
            role: _File.of(title, "csv", as_csv(table, after))
            for role, (title, table) in frames.items()
            if table is not None
        }
        shop = cls._of(files, options)
        shop._warnings = shop.facts["warnings"]
        return shop

    @classmethod
    def _of(cls, files: dict[str, _File], options: Mapping[str, object]) -> Shop:
        shop = cls.__new__(cls)
        shop._hold(files, options)
        return shop

    def _hold(self, files: dict[str, _File], options: Mapping[str, object]) -> None:
        # The input is kept as it came, so that each record says what was guessed or left out.
        self._files, self._flags = files, flags(options)
        self._has_dates = options.get("plan_start") is not None
        self._warnings = []

    def _arguments(self, folder: Path) -> list[str]:
        """Writes the input into `folder`, and returns the main file's path, then the flags."""
        arguments = []
        for role, file in self._files.items():
            (folder / role).mkdir()
            path = folder / role / file.name
            path.write_bytes(file.content)
            arguments.append(str(path) if role == "shop" else f"--{role}={path}")
        return arguments + self._flags

    @cached_property
    def facts(self) -> dict[str, Any]:
        """What `inspect --json` prints: the sizes, the simple bounds and how the file was read."""
        with scratch() as folder:
            arguments = ["--json", *self._arguments(folder)]
            return dict(json.loads(output_of("inspect", arguments, known=self._warnings)))

    @cached_property
    def _json(self) -> bytes:
        with scratch() as folder:
            self.save(folder / "shop.json")
            return (folder / "shop.json").read_bytes()

    @cached_property
    def _document(self) -> Any:
        return json.loads(self._json)

    @property
    def name(self) -> str:
        """The name in results and reports."""
        return str(self.facts["name"])

    @property
    def machines(self) -> tuple[str, ...]:
        """The machines' names. Every name that a shop gives back is a string."""
        return tuple(self._document["machines"])

    @cached_property
    def jobs(self) -> tuple[Job, ...]:
        """The jobs, each with its `Operation`s."""
        return tuple(
            Job(
                tuple(map(_operation, job["operations"])),
                job["name"],
                job.get("release", 0),
                job.get("due"),
                job.get("weight", 1),
            )
            for job in self._document["jobs"]
        )

    @cached_property
    def setups(self) -> tuple[Setup, ...]:
        """The setups. A pair of families that is not listed needs none."""
        return tuple(
            Setup(entry.get("from"), entry["to"], entry["duration"], entry.get("machine"))
            for entry in self._document.get("setups", ())
        )

    @cached_property
    def downtime(self) -> tuple[Downtime, ...]:
        """The machines' stops."""
        return tuple(Downtime(**entry) for entry in self._document.get("downtime", ()))

    def save(self, path: FilePath) -> None:
        """Writes the shop in the format that the extension names, as `convert` does."""
        with scratch() as folder:
            arguments = self._arguments(folder) + flags({"output": path})
            output_of("convert", arguments, known=self._warnings)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{self.facts[key]} {key}" for key in ("jobs", "machines", "operations"))
        return f"<Shop {self.name!r}: {sizes}>"


def read(path: FilePath, **options: Unpack[FileOptions]) -> Shop:
    """Reads a file in any format that the program knows. Later changes to it do not count."""
    facts = output_of("inspect", ["--json", path_argument(path), *flags(options)])
    shop = snapshot(path, options)
    if shop is None:
        raise InputError(f"{os.fspath(path)} cannot be read twice; save it as a file first")
    shop.facts = json.loads(facts)
    shop._warnings = shop.facts["warnings"]
    return shop


def snapshot(path: FilePath, options: Mapping[str, Any]) -> Shop | None:
    """A file as it is now, unchecked, with those options that say how to read it."""
    paths = {"shop": path} | {role: options[role] for role in _TABLES if options.get(role)}
    if not all(os.path.isfile(each) and os.access(each, os.R_OK) for each in paths.values()):
        return None
    reading = {key: options[key] for key in options if key in ReadOptions.__annotations__}
    shop = Shop._of({role: _File.at(each) for role, each in paths.items()}, reading)
    # Every warning ends so. They are given by the call that reads the file itself.
    shop._warnings = [""]
    return shop


def generate(
    jobs: int | None = None,
    machines: int | None = None,
    *,
    base: Shop | FilePath | None = None,
    **options: Unpack[GenerateOptions],
) -> Shop:
    """A random job shop, or `base`, made flexible and given features as the options say."""
    with scratch() as folder:
        path = folder / "generated.json"
        arguments = flags({"jobs": jobs, "machines": machines, "output": path, **options})
        if base is not None:
            arguments += ["--base", *shop_arguments(base, folder)]
        output_of("generate", arguments, known=known_warnings(base))
        return shop_in_our_json(path)


def shop_in_our_json(path: Path) -> Shop:
    """A file that the program has written, and so needs no check."""
    text = path.read_text(encoding="utf-8")
    document = json.loads(text)
    shop = Shop._of({"shop": _File.of(document["name"] or "shop", "json", text)}, {})
    shop._document = document
    return shop


def shop_arguments(shop: Shop | FilePath, folder: Path) -> list[str]:
    """What names a shop to the program: a path, then any flags."""
    if isinstance(shop, Shop):
        return shop._arguments(folder)
    if not isinstance(shop, str) and not hasattr(shop, "__fspath__"):
        raise TypeError(
            f"expected a Shop or a path, not a {type(shop).__name__}; "
            "Shop(...) takes lists, and Shop.from_frame(...) a data frame"
        )
    return [path_argument(shop)]


def known_warnings(shop: Shop | FilePath | None) -> list[str]:
    """Those that were given when it was read."""
    return shop._warnings if isinstance(shop, Shop) else []


def _operation(entry: dict[str, Any]) -> Operation:
    after = entry.get("after")
    return Operation(
        {option["machine"]: option["duration"] for option in entry["options"]},
        entry["name"],
        None if after is None else tuple((each["job"], each["operation"]) for each in after),
        entry.get("delay", 0),
        entry.get("family"),
    )


def _job_entry(given: Job | Iterable[Any], number: int) -> dict[str, object]:
    job = given if isinstance(given, Job) else Job(given)  # type: ignore[arg-type]
    if not isinstance(job.operations, Iterable):
        raise InputError(f"job {number}: expected a list of operations, not {job.operations!r}")
    entry: dict[str, object] = {
        "operations": [
            _operation_entry(operation, number, position)
            for position, operation in enumerate(job.operations, 1)
        ]
    }
    return entry | _changed_fields(job)


def _operation_entry(given: Any, job: int, position: int) -> dict[str, object]:
    entry: dict[str, Any] = {}
    if isinstance(given, Operation):
        given, entry = given.options, _changed_fields(given)
    if "after" in entry:
        if not all(map(_is_pair, entry["after"])):
            raise InputError(
                f"job {job}, operation {position}: `after` takes (job, operation) pairs"
            )
        entry["after"] = [{"job": pair[0], "operation": pair[1]} for pair in entry["after"]]
    if hasattr(given, "items"):
        options = given.items()
    elif _is_pair(given):
        options = [given]
    else:
        # A list of pairs is (duration, machine) in OR-Tools' examples, and the reverse elsewhere.
        raise InputError(
            f"job {job}, operation {position}: expected {{machine: duration, ...}} "
            f"or one (machine, duration) pair, not {given!r}"
        )
    entry["options"] = [{"machine": machine, "duration": time} for machine, time in options]
    for machine, time in options:
        if isinstance(time, float) and not math.isfinite(time):
            raise InputError(
                f"job {job}, operation {position}: the duration on {machine} is {time}; "
                "leave out a machine that cannot run it"
            )
    return entry


def _is_pair(value: Any) -> bool:
    def is_single(part: object) -> bool:
        return isinstance(part, str) or not hasattr(part, "__len__")

    return not is_single(value) and len(value) == 2 and all(map(is_single, value))


def _changed_fields(given: Job | Operation) -> dict[str, Any]:
    defaults = given._field_defaults
    return {key: value for key in defaults if (value := getattr(given, key)) != defaults[key]}


def _setup_entry(setup: Setup) -> dict[str, object]:
    machine = {} if setup.machine is None else {"machine": setup.machine}
    return machine | {"from": setup.from_family, "to": setup.to_family, "duration": setup.duration}


def _plain(value: Any) -> object:
    """Dates and NumPy's numbers, as JSON can hold them."""
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if hasattr(value, "__index__"):
        return operator.index(value)
    if hasattr(value, "__float__"):
        return float(value)
    raise InputError(f"{value!r} is neither a name, a number nor a date")
