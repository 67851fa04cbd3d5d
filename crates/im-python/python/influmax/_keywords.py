"""The caller's keywords as the native module takes them: labels, native data and flags' texts."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from datetime import timedelta
from numbers import Real
from typing import Any

from . import _tables
from ._labels import Labels

_NODE_LISTS = ("seeds", "sources", "candidates", "chosen", "start", "blocked", "rivals")
_FILE_OPTIONS = (
    "column",
    "delimiter",
    "decimal",
    "comments",
    "encoding",
    "sheet",
    "lookalikes",
    "limit",
)

# Without a network, these name the nodes, and so are converted before the other tables.
MAIN_TABLES = ("log", "cascades", "table")

TABLES = frozenset(
    [*_tables.KEYS, *MAIN_TABLES, "holdout", "platforms"] + [f"{name}_file" for name in _NODE_LISTS]
)


def convert(command: str, keywords: dict[str, Any], labels: Labels) -> None:
    """Converts all but the networks, in place. Tables go first, since they may bring new nodes."""
    for name in sorted(
        TABLES.intersection(keywords), key=lambda name: (name not in MAIN_TABLES, name)
    ):
        table, are_moved = keywords[name], "column" in keywords
        keywords[name] = _tables.table(name, table, labels, are_columns_moved=are_moved)
    for name in _CONVERTED.intersection(keywords):
        value = keywords[name]
        if name in _NODE_LISTS and command != "opinion":
            keywords[name] = node_labels(name, value, labels)
        elif name in _FILE_OPTIONS:
            keywords[name] = _file_option(value)
        elif name in _SPELLINGS:
            keywords[name] = _SPELLINGS[name](value)
        elif name == "advertiser":
            # The table of users may bring one whom the network lacks.
            is_open = "users" in keywords
            keywords[name] = labels.label(value) if is_open else labels.of_nodes(name, [value])[0]
        elif name == "budget" and command == "campaign":
            keywords[name] = list(value) if isinstance(value, Iterable) else [value]
    if callable(keywords.get("model")):
        keywords["model"] = _objective(keywords["model"], labels)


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


def _objective(function: Callable[[list[Any]], Any], labels: Labels) -> Callable[..., float]:
    def value(texts: list[str]) -> float:
        result = function(list(map(labels.node, texts)))
        if hasattr(result, "__float__") and not math.isnan(result):
            return float(result)
        kind = ValueError if hasattr(result, "__float__") else TypeError
        nodes = list(map(labels.node, texts))
        raise kind(f"the model returned {result!r} for {nodes}, but must return a number")

    return value


def _file_option(value: Any) -> Any:
    if isinstance(value, Mapping):
        return [f"{name}={'none' if place is None else place}" for name, place in value.items()]
    return [value] if isinstance(value, str) else value


def _pair(value: Any) -> Any:
    return ",".join(map(str, value)) if isinstance(value, (tuple, list)) else value


def _window(value: Any) -> Any:
    if isinstance(value, timedelta):
        return f"{value.total_seconds()}s"
    return str(value) if isinstance(value, Real) else value


_SPELLINGS: dict[str, Callable[[Any], Any]] = {
    "methods": lambda value: [value] if isinstance(value, str) else value,
    "norm": lambda value: math.inf if value == "inf" else value,
    "prior": _pair,
    "time_limit": lambda value: value.total_seconds() if isinstance(value, timedelta) else value,
    "weights": lambda value: f"const:{value}" if isinstance(value, Real) else value,
    "window": _window,
}

_CONVERTED = frozenset([*_NODE_LISTS, *_FILE_OPTIONS, *_SPELLINGS, "advertiser", "budget"])
