"""What all answers can do."""

from __future__ import annotations

import html
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta
from typing import Any

from . import _native, _pickles, _tables
from ._labels import Labels
from ._types import Path

# The keys of an answer's JSON that hold nodes.
_NODE_LISTS = frozenset(["seeds", "blocked", "unreachable"])
_CHANNEL_MAPS = ("allocation", "spend", "results", "past_split", "past_results")
_USER_MAPS = ("participation", "pay", "posts", "impressions_by_user", "names")
_NODE_MAPS = frozenset([*_CHANNEL_MAPS, *_USER_MAPS, "probabilities", "resistance"])
_NODES = frozenset(["node", "by", "channel", "customer"])

_NOT_FINITE = ("Infinity", "-Infinity", "NaN")

# A line of a report has its heading in so many characters.
_HEADING_WIDTH = 16

# In a notebook: the time for the runs that shade the picture, and for all of it.
_NOTEBOOK_RUNS = timedelta(seconds=0.2)
_NOTEBOOK_WAIT = timedelta(seconds=0.85)


class Answer:
    """The answer to a question, with the evidence of its quality.

    Its attributes are the keys of the command line's `--json`, and `None` where one does not
    apply. It prints as the command line's report. A notebook shows that as a table, with the
    picture.
    """

    seconds: float
    """The time taken, without converting or reading the data."""
    assumptions: list[str]
    """The decisions that were made for you."""

    _pickles_picture = True

    def __init__(self, solved: _native.Solved, labels: Labels) -> None:
        self._solved = solved
        self._nodes: dict[str, Any] = {}

        def node(label: str) -> Any:
            self._nodes[label] = found = labels.node(label)
            return found

        vars(self).update(_with_nodes(json.loads(solved.json()), node))

    def __repr__(self) -> str:
        return self._solved.report()

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align: left; {1}">{2}</{0}>'.format
        rows = "".join(
            "<tr>"
            + cell("th", "white-space: nowrap", html.escape(line[:_HEADING_WIDTH].strip()))
            + cell(
                "td",
                "white-space: pre-wrap; font-family: monospace",
                html.escape(line[_HEADING_WIDTH:]),
            )
            + "</tr>"
            for line in repr(self).split("\n")
        )
        painter = ThreadPoolExecutor(1)
        drawing = painter.submit(self._picture, _NOTEBOOK_RUNS)
        painter.shutdown(wait=False)
        is_late = wait([drawing], _NOTEBOOK_WAIT.total_seconds()).not_done
        picture = "<p><code>to_svg()</code> gives the picture.</p>" if is_late else drawing.result()
        return f"<table>{rows}</table>{picture or ''}"

    def to_dict(self) -> dict[str, Any]:
        """The object of `--json`, with your own objects as the nodes."""
        return _with_nodes(json.loads(self._solved.json()), self._nodes.__getitem__)

    def to_json(self) -> str:
        """The text of `--json`, in which nodes are text."""
        return self._solved.json()

    def to_pandas(self) -> Any:
        """The table that `output` writes as a DataFrame, with your own objects as the nodes."""
        import pandas

        def cells(column: Any) -> Any:
            if not isinstance(column, tuple):
                return column
            codes, labels = column
            return _tables.series([self._nodes[labels[code]] for code in codes])

        return pandas.DataFrame({name: cells(column) for name, column in self._solved.columns()})

    def to_svg(self) -> str:
        """The picture. It is fuller after `plot=True`, and `ValueError` says if there is none."""
        return self._solved.svg()

    def write_table(self, path: Path) -> None:
        """Writes the table as CSV, or with tabs if the name ends in `.tsv`."""
        self._solved.write_table(path)

    def write_svg(self, path: Path) -> None:
        """Writes the picture."""
        self._solved.write_svg(path)

    def _picture(self, time_limit: timedelta | None = None) -> str | None:
        try:
            return self._solved.svg(time_limit)
        except ValueError:
            return None

    def __getstate__(self) -> dict[str, Any]:
        picture = self._picture() if self._pickles_picture else None
        texts = self.to_json(), repr(self), self._solved.columns(), picture
        return {**vars(self), "_solved": texts}

    def __setstate__(self, state: dict[str, Any]) -> None:
        json_text, report, table, picture = state["_solved"]
        columns = _pickles.columns_of_csv(table) if isinstance(table, str) else table
        vars(self).update(state, _solved=_native.Solved(json_text, report, columns, picture))


def _with_nodes(fields: dict[str, Any], node: Callable[[str], Any]) -> dict[str, Any]:
    for key, value in fields.items():
        if value is None or type(value) in (int, float):
            continue
        if key in _NODE_LISTS:
            fields[key] = list(map(node, value))
        elif key in _NODE_MAPS:
            fields[key] = dict(zip(map(node, value), value.values(), strict=True))
        elif key in _NODES:
            fields[key] = node(value)
        elif isinstance(value, dict):
            _with_nodes(value, node)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            for entry in value:
                _with_nodes(entry, node)
        elif value in _NOT_FINITE:
            fields[key] = float(value)
    return fields
