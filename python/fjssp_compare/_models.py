"""`explain` and `encode`: the MIP and SAT models of a shop."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from ._options import FilePath, ModelOptions, flags
from ._program import output_of, scratch
from ._shop import Shop, known_warnings, shop_arguments
from ._views import Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

_COLUMNS = (
    "backend",
    "variables",
    "constraints",
    "entries",
    "estimated",
    "memory_bytes",
    "lp_bound",
)


def explain(
    shop: Shop | FilePath, *, time_limit: float | None = None, **options: Unpack[ModelOptions]
) -> Table[dict[str, Any]]:
    """A row for each encoding: its size, and the bound of its linear relaxation.

    Each relaxation gets `time_limit` seconds, 5 by default.
    """
    facts = json.loads(_call("explain", shop, json=True, time_limit=time_limit, **options))
    return Table({name: each[name] for name in _COLUMNS} for each in facts["encodings"])


def encode(
    shop: Shop | FilePath, backend: str, path: FilePath, **options: Unpack[ModelOptions]
) -> None:
    """Writes a MIP model as `.lp` or `.mps`, or a SAT model as `.cnf`."""
    _call("encode", shop, backend=backend, output=path, **options)


def _call(command: str, shop: Shop | FilePath, **options: object) -> bytes:
    with scratch() as folder:
        arguments = shop_arguments(shop, folder) + flags(options)
        return output_of(command, arguments, known=known_warnings(shop))
