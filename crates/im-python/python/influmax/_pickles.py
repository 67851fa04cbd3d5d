"""The table of an answer that was pickled in format version 2, which holds it as CSV."""

from __future__ import annotations

import csv
import io
from typing import Any

import numpy as np

from . import _native

_LABELS = ("seed", "node", "agent", "user", "channel", "source", "target")
_COUNTS = ("nodes", "arcs", "max_out_degree", "components", "giant_component", "runs")


def columns_of_csv(table: str) -> list[tuple[str, Any]]:
    text = io.StringIO(table)
    header = text.readline().strip().split(",")
    # Text is in quotes, so this reads the rest as numbers.
    rows = list(csv.reader(text, quoting=csv.QUOTE_NONNUMERIC))
    return [(name, _column(name, [row[at] for row in rows])) for at, name in enumerate(header)]


def _column(name: str, cells: list[Any]) -> Any:
    if name in _LABELS:
        return np.arange(len(cells), dtype=np.uint32), list(map(_native.unguarded, cells))
    if name == "symmetric":
        return np.array([cell == "true" for cell in cells])
    if name in ("method", "stop"):
        return cells
    kind = np.int64 if name in (*_COUNTS, "evaluations") else np.float64
    return np.array([np.nan if cell == "" else cell for cell in cells], dtype=kind)
