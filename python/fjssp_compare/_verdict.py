"""`verify`: the checker, on anyone's schedule or certificate."""

from __future__ import annotations

import re
from typing import NamedTuple

from ._options import FilePath, Objective, flags
from ._program import output_of, scratch
from ._results import Result
from ._schedules import Rows, schedule_path
from ._shop import Shop, known_warnings, shop_arguments


class Verdict(NamedTuple):
    """What the checker found. It is true if all that was given is valid."""

    violations: list[str]
    """Each rule that the schedule breaks, and the certificate's first bad step."""
    value: int | None
    """A valid schedule's makespan or weighted tardiness, whichever is the objective."""
    makespan: int | None
    lower_bound: int | None
    """What a valid certificate proves."""
    optimal: bool
    """Whether the schedule meets that bound."""

    def __bool__(self) -> bool:
        return not self.violations


def verify(
    shop: Shop | FilePath,
    schedule: Result | Rows | FilePath | None = None,
    *,
    certificate: FilePath | None = None,
    objective: Objective | None = None,
) -> Verdict:
    """Checks a schedule, a certificate or both. A row has job, operation, machine, start and end.

    The objective is by default that of the `Result`, or else the makespan.
    """
    if isinstance(schedule, Result):
        objective = objective or schedule.objective
    with scratch() as folder:
        arguments = shop_arguments(shop, folder)
        arguments += [] if schedule is None else [schedule_path(schedule, folder)]
        arguments += flags({"certificate": certificate, "objective": objective})
        text = output_of("verify", arguments, known=known_warnings(shop)).decode()

    def number(pattern: str) -> int | None:
        found = re.search(rf"^{pattern} (-?\d+)", text, re.MULTILINE)
        return int(found[1]) if found else None

    broken_rules, is_invalid, _ = text.partition("\ninvalid: ")
    violations = broken_rules.split("\n") if is_invalid else []
    violations += re.findall(r"^(?:invalid certificate|the two contradict).*", text, re.MULTILINE)
    makespan = number("valid: makespan")
    value = number("valid: .* tardiness") if objective == "tardiness" else makespan
    bound = number("certified: lower bound")
    return Verdict(violations, value, makespan, bound, text.endswith("\noptimal\n"))
