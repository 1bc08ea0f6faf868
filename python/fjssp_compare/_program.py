"""One call of the program `fjssp-compare`."""

from __future__ import annotations

import contextlib
import os
import re
import selectors
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ._errors import Error, InputError, InputWarning

NAME = "fjssp-compare"
FAULT, WRONG_CALL, INTERRUPTED = 1, 2, 130
_PACKAGE = Path(__file__).parent
_SCRATCH_PREFIX = "fjssp-python-"
_TICK_SECONDS = 0.2

Listener = Callable[[str | None], None]
"""Is told each line of standard error as it comes, and None when there has been none for a tick."""


class Answer(NamedTuple):
    """What the program printed on standard output, and whether Ctrl-C cut it short."""

    output: bytes
    interrupted: bool


def program() -> str:
    """The path of the program: `$FJSSP_COMPARE`, or the one that came with this package."""
    return os.environ.get("FJSSP_COMPARE") or _installed_program()


@cache
def _installed_program() -> str:
    # The package lies in PREFIX/lib/pythonX.Y/site-packages, or in the folder of `pip --target`.
    folders = [str(parent / "bin") for parent in _PACKAGE.parents[:4]]
    found = shutil.which(NAME, path=os.pathsep.join([*folders, *os.get_exec_path()]))
    if found is None:
        raise Error(f"cannot find {NAME}; install the wheel, or put its path in FJSSP_COMPARE")
    return found


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    """A private folder for one call's files. Messages do not mention it."""
    with tempfile.TemporaryDirectory(prefix=_SCRATCH_PREFIX) as folder:
        yield Path(folder)


def output_of(command: str, arguments: Sequence[str], *, known: Sequence[str] = ()) -> bytes:
    """Calls a command that has nothing worth keeping if it is interrupted."""
    answer = call(command, arguments, known=known)
    if answer.interrupted:
        raise KeyboardInterrupt
    return answer.output


def call(
    command: str,
    arguments: Sequence[str],
    *,
    known: Sequence[str] = (),
    listener: Listener | None = None,
) -> Answer:
    """Runs the program to its end. Its refusal becomes an exception, and its warnings ours.

    The `known` warnings were given when the shop was read, and are not repeated.
    """
    words = [program(), command, "--until-stdin-closes", *arguments]
    # The adapters run with the first python3 on the path, and that should be this one.
    path = os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()])
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(
            words, stdin=pipe, stdout=pipe, stderr=pipe, env=os.environ | {"PATH": path}
        )
    except OSError as error:
        raise Error(f"cannot run {words[0]}: {error}") from None
    with process:
        streams = _Streams(process)
        pressed = streams.read_to_end(listener)
    remarks = re.sub(
        rf"\S*/{_SCRATCH_PREFIX}\w+/(\w+/)?", "", streams.errors.decode("utf-8", "replace")
    )
    for warning in re.findall(r"^warning: (.*)", remarks, re.MULTILINE):
        if not warning.endswith(tuple(known)):
            warnings.warn(warning, InputWarning, stacklevel=_depth_of_caller())
    status = process.returncode
    interrupted = pressed or status in (INTERRUPTED, -signal.SIGINT)
    if status == WRONG_CALL and not pressed:
        raise InputError(_refusal(remarks, len(words)))
    if status not in (0, FAULT) and not interrupted:
        raise Error(f"{NAME} ended with status {status}: {remarks[-1000:].strip()}")
    return Answer(b"".join(streams.output), interrupted)


class _Streams:
    """Reads both pipes at once, so that neither fills up."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout and process.stderr
        self._process = process
        self._pipes = selectors.PollSelector()
        self.output: list[bytes] = []
        self.errors = bytearray()
        self._pipes.register(process.stdout, selectors.EVENT_READ, self.output.append)
        self._pipes.register(process.stderr, selectors.EVENT_READ, self.errors.extend)
        self._told = 0

    def read_to_end(self, listener: Listener | None) -> bool:
        """Whether Ctrl-C was pressed. The program then hands in its best, and ends its workers."""
        pressed = False
        while True:
            try:
                self._read(listener)
                self._process.wait()
                return pressed
            except KeyboardInterrupt:
                pressed, listener = True, None
                self._process.send_signal(signal.SIGINT)
            except BaseException:
                self._process.send_signal(signal.SIGINT)
                self._read(None)
                raise

    def _read(self, listener: Listener | None) -> None:
        while self._pipes.get_map():
            ready = self._pipes.select(_TICK_SECONDS)
            for pipe, _ in ready:
                if chunk := os.read(pipe.fd, 1 << 16):
                    pipe.data(chunk)
                else:
                    self._pipes.unregister(pipe.fileobj)
            if listener:
                self._tell(listener)
                if not ready:
                    listener(None)

    def _tell(self, listener: Listener) -> None:
        while (end := self.errors.find(b"\n", self._told)) >= 0:
            line, self._told = self.errors[self._told : end], end + 1
            listener(line.decode("utf-8", "replace"))


def _refusal(remarks: str, word_count: int) -> str:
    """The program's error, less what only suits a shell."""
    message = f"\n{remarks}".rpartition("\nerror: ")[2]
    message = re.split(r"\n\n(Usage:|For more information)", message)[0]
    message = re.sub(r"\n\n  tip: to pass .*", "", message)

    def as_keywords(remedy: re.Match[str]) -> str:
        return "  " + _keywords(shlex.split(remedy[0])[word_count:])

    return re.sub(
        r"^  .* --until-stdin-closes .*", as_keywords, message, flags=re.MULTILINE
    ).strip()


def _keywords(words: list[str]) -> str:
    """Flags that each have a value, as the keyword options that give them."""
    values: dict[str, list[str]] = {}
    rest = iter(words)
    for word in rest:
        name, joint, value = word.removeprefix("--").partition("=")
        values.setdefault(name.replace("-", "_"), []).append(value if joint else next(rest, ""))

    def spelled(name: str, given: list[str]) -> object:
        if name == "column":
            return dict(pair.split("=", 1) for pair in given)
        if name in ("ignore", "machine_columns"):
            return given if name == "ignore" else given[0].split(",")
        return int(given[0]) if name in ("time_scale", "header_row") else given[0]

    return ", ".join(f"{name}={spelled(name, given)!r}" for name, given in values.items())


def _depth_of_caller() -> int:
    """The stack level, from our caller, of the first frame outside this package."""
    depth, frame = 1, sys._getframe(1)
    while frame.f_back and Path(frame.f_code.co_filename).parent == _PACKAGE:
        depth, frame = depth + 1, frame.f_back
    return depth
