"""From a function's keywords to the native module."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from . import _keywords, _native, _networks, _progress, _tables
from ._answer import Answer
from ._labels import Labels
from ._questions import QUESTIONS, Keyword

A = TypeVar("A", bound=Answer)
F = TypeVar("F", bound=Callable[..., Answer])

Argument = tuple[_native.Graph | _native.Source, Labels]

# Without a network, these name the nodes, and so are converted before the other tables.
_MAIN_TABLES = ("log", "cascades", "table")

_HINTS = {
    "seed": "; the seed of random numbers is rng_seed",
    "random_state": "; the seed of random numbers is rng_seed",
    "weight": '; name the edges\' attribute as in column={"weight": "calls"}',
}


class Converted:
    """What holds a finished graph, and can be given wherever a network is taken."""

    def _as_argument(self, *, with_columns: bool) -> Argument:
        raise NotImplementedError


def documented(function: F) -> F:
    """Gives a question's function the help of all its keywords."""
    function.__doc__ = QUESTIONS[function.__name__].docstring()
    return function


def call(question: str, kind: type[A], /, **keywords: Any) -> A:
    solved, labels, failure = solve(question, keywords)
    answer = kind(solved, labels)
    if keywords.get("plot"):
        answer._pickles_picture = True
    if failure is not None:
        # The work is done, so a file that cannot be written does not lose it.
        vars(failure)["answer"] = answer
        raise failure
    return answer


def solve(name: str, given: dict[str, Any]) -> tuple[_native.Solved, Labels, BaseException | None]:
    """Asks a question. Also returns the labels of its nodes, and why its files were not written."""
    question = QUESTIONS[name]
    for unknown in given.keys() - question.keywords.keys():
        hint = _HINTS.get(unknown, "")
        raise TypeError(f"{name}() got an unexpected keyword argument '{unknown}'{hint}")
    values = {key: value for key, value in given.items() if value is not None}
    progress = values.pop("progress", False)
    labels = _convert(values, question.keywords)
    threads = max(int(values.pop("threads")[0]), 0) if "threads" in values else None
    line = _progress.Line(name)
    watch = None if progress is False else _progress.for_native(progress, line)
    try:
        solved, failure = question.native.solve(values, threads, watch)
    finally:
        line.end()
    return solved, labels, failure


def _convert(values: dict[str, Any], keywords: dict[str, Keyword]) -> Labels:
    """Converts the values in place. Data goes first, since it brings the nodes."""
    kinds = {name: keywords[name].kind for name in values}
    tables = [name for name, kind in kinds.items() if kind == "table"]
    tables.sort(key=lambda name: (name not in _MAIN_TABLES, name))
    networks = [name for name, kind in kinds.items() if kind == "network"]
    for name in networks + tables:
        values[name] = _tables.unless_parquet(values[name])
    if networks:
        labels = _convert_network(networks[0], values, has_tables=bool(tables))
    else:
        labels = Labels(are_text=bool(tables) and _has_text_labels(tables[0], values[tables[0]]))
    for name in tables:
        are_moved = "column" in values
        values[name] = _tables.table(name, values[name], labels, are_columns_moved=are_moved)
    is_submodular = "submodular" in values and _keywords.plain(
        keywords["submodular"], values.pop("submodular")
    )
    for name, kind in kinds.items():
        if name not in values or name in tables or name in networks[:1]:
            continue
        if kind == "nodes":
            values[name] = _keywords.node_labels(name, values[name], labels)
        elif kind == "node":
            # A table may bring one whom the network lacks.
            node = values[name]
            values[name] = [labels.label(node)] if tables else labels.of_nodes(name, [node])
        elif kind == "network":
            raise ValueError(f"{name} cannot be used with {networks[0]}")
        elif kind == "model" and callable(values[name]):
            values[name] = _keywords.objective(values[name], labels), is_submodular
            is_submodular = False
        else:
            values[name] = _keywords.plain(keywords[name], values[name])
    if is_submodular:
        raise ValueError("submodular: it is for a model of your own")
    return labels


def _has_text_labels(name: str, table: Any) -> bool:
    return name == "platforms" or (name in _MAIN_TABLES and _tables.is_path(table))


def _convert_network(name: str, values: dict[str, Any], *, has_tables: bool) -> Labels:
    value = values[name]
    if isinstance(value, Converted):
        values[name], labels = value._as_argument(with_columns=bool(values.get("intervals")))
        # A table may bring nodes of its own.
        return labels.copy() if has_tables else labels
    labels = Labels(are_text=_tables.is_path(value))
    if _networks.is_directed_view(value) and not values.get("undirected"):
        values.setdefault("directed", True)
    values[name] = _networks.network(name, value, labels, are_columns_moved="column" in values)
    return labels
