"""The caller's values as the native module takes them: flags, texts, labels and data."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from datetime import timedelta
from numbers import Integral, Real
from typing import Any

import numpy as np

from . import _tables
from ._labels import Labels
from ._native import Samples
from ._questions import Keyword

_EXPECTED = {
    "switch": "True or False",
    "integer": "an integer",
    "number": "a number",
    "numbers": "one or more numbers",
    "seconds": "a number of seconds or a timedelta",
    "output": "a path",
    "picture": "True, False or a path",
    "for_file": "True, False or a path",
    "samples": "an influmax.Samples",
}


def plain(keyword: Keyword, value: Any) -> Any:
    """The value of an option that names no nodes."""
    kind = keyword.kind
    if isinstance(value, (bool, np.bool_)):
        if kind in ("switch", "picture", "for_file"):
            return bool(value)
    elif _tables.is_path(value) and kind in ("output", "picture", "for_file"):
        return [os.fspath(value)] if kind == "for_file" else value
    elif isinstance(value, Samples) and kind == "samples":
        return value
    elif isinstance(value, Mapping) and kind == "texts":
        return [f"{name}={'none' if place is None else place}" for name, place in value.items()]
    else:
        is_list = kind in ("numbers", "choices", "texts") and isinstance(value, Iterable)
        items = value if is_list and not isinstance(value, str) else [value]
        texts = [_text(keyword, item) for item in items]
        if None not in texts:
            return texts
    expected = _EXPECTED.get(kind, "a string")
    raise TypeError(f"{keyword.name} is {repr(value)[:60]}, but must be {expected}")


def _text(keyword: Keyword, value: Any) -> str | None:
    kind = keyword.kind
    if kind == "integer":
        return str(int(value)) if isinstance(value, Integral) else None
    if isinstance(value, timedelta) and kind in ("seconds", "TIME"):
        return f"{value.total_seconds()}{'s' if kind == 'TIME' else ''}"
    if kind in ("number", "numbers", "seconds"):
        is_number = hasattr(value, "__float__") or (isinstance(value, str) and value == "inf")
        return repr(float(value)) if is_number else None
    if kind in ("SCHEME", "TIME") and isinstance(value, Real):
        return f"const:{value}" if kind == "SCHEME" else str(value)
    if kind == "A,B|fit" and isinstance(value, (tuple, list)):
        return ",".join(map(str, value))
    return value if isinstance(value, str) and kind not in _EXPECTED else None


def node_labels(keyword: str, nodes: Any, labels: Labels) -> list[str]:
    """The labels of some nodes, or of a single one."""
    if type(nodes) is list:
        return labels.of_nodes(keyword, nodes)
    if isinstance(nodes, os.PathLike) or _tables.is_frame(nodes):
        raise TypeError(f"{keyword} takes nodes; a file or a table is {keyword}_file")
    if isinstance(nodes, dict):
        raise TypeError(f"{keyword} takes nodes; pass list(dict) if you mean all keys of a dict")
    is_single = isinstance(nodes, (str, bytes)) or not isinstance(nodes, Iterable)
    if is_single or (isinstance(nodes, (tuple, frozenset)) and _is_node(nodes, labels)):
        return labels.of_nodes(keyword, [nodes])
    found = labels.of_nodes(keyword, nodes)
    # The order of a set differs from one process to the next.
    return sorted(found) if isinstance(nodes, Set) else found


def _is_node(value: Hashable, labels: Labels) -> bool:
    try:
        return labels.has(value)
    except TypeError:
        return False


def objective(function: Callable[[list[Any]], Any], labels: Labels) -> Callable[..., float]:
    def value(texts: list[str]) -> float:
        result = function(list(map(labels.node, texts)))
        if hasattr(result, "__float__") and not math.isnan(result):
            return float(result)
        kind = ValueError if hasattr(result, "__float__") else TypeError
        nodes = list(map(labels.node, texts))
        raise kind(f"the model returned {result!r} for {nodes}, but must return a number")

    return value
