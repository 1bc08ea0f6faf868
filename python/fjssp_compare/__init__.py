"""MIP, SAT and CP solvers, and your own function, on the flexible job shop.

>>> import fjssp_compare as fc
>>> shop = fc.Shop([[{"Saw": 3, "Laser": 5}, {"Mill": 2}], [{"Saw": 2}, {"Mill": 3}]])
>>> result = fc.solve(shop)
>>> result.status, result.makespan
('optimal', 7)

Each call runs the program `fjssp-compare`, which enforces the limits and checks every schedule.
A keyword option is the program's flag of that name: `time_limit=5` is `--time-limit 5`.
"""

from ._errors import Error, InputError, InputWarning, Interrupted, RunError, last_interrupted
from ._functions import Backend, Search
from ._models import encode, explain
from ._progress import Progress
from ._results import Comparison, Result, ScheduleRow, TracePoint
from ._shop import Downtime, Job, Operation, Setup, Shop, generate, read
from ._solving import compare, solve
from ._studies import Study, study
from ._verdict import Verdict, verify
from ._views import Chart, Page, Table

__all__ = [
    "Backend",
    "Chart",
    "Comparison",
    "Downtime",
    "Error",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Job",
    "Operation",
    "Page",
    "Progress",
    "Result",
    "RunError",
    "ScheduleRow",
    "Search",
    "Setup",
    "Shop",
    "Study",
    "Table",
    "TracePoint",
    "Verdict",
    "compare",
    "encode",
    "explain",
    "generate",
    "last_interrupted",
    "read",
    "solve",
    "study",
    "verify",
]
