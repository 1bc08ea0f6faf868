"""What a call can raise."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._results import Result


class Error(Exception):
    """The program is missing, or broke down. Our other errors derive from this one."""


class InputError(Error, ValueError):
    """A file, a shop or an option was refused. The message names the place and the cause."""


class RunError(Error):
    """The backend crashed, is not installed, or claimed something false."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
        """The failed run, with the best valid schedule that it had."""

    def __str__(self) -> str:
        return f"{self.result.backend}: {self.result.message}"


class InputWarning(UserWarning):
    """Something was guessed or left out."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the call, and every process that it had started."""

    latest: Any = None

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = Interrupted.latest = result
        """What the call would have returned, with the best that it had by then."""

    def __str__(self) -> str:
        return "fjssp_compare.last_interrupted() returns what was found so far"


def last_interrupted() -> Any:
    """The `Result`, `Comparison` or `Study` of the latest call that Ctrl-C ended, or None."""
    return Interrupted.latest
