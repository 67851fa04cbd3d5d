"""The networks of other libraries as native edges, without importing those libraries."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, compress
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _tables
from ._labels import Labels
from ._tables import interruptible, is_of, packed

Attribute = tuple[str, NDArray[np.float64], NDArray[np.bool_] | None]

_EDGE_COLUMNS = ["source", "target", "weight"]
_VIEWS = "networkx.classes.reportviews"


def network(keyword: str, value: Any, labels: Labels, *, are_columns_moved: bool) -> Any:
    """Native edges, a native table or the path itself. `labels` learns the nodes."""
    if _tables.is_path(value):
        return value
    if is_of("networkx", "Graph", value):
        return _of_networkx(value, labels)
    if is_of("igraph", "Graph", value):
        return _of_igraph(value, labels)
    if hasattr(value, "tocsr"):
        return _of_sparse(keyword, value, labels)
    if is_of(_VIEWS, "OutEdgeView", value):
        value = value(data=True)
    if is_of("pandas", "DataFrame", value) and _is_matrix(value):
        raise TypeError(
            f"{keyword}: the rows and columns have the same names; "
            "pass networkx.from_pandas_adjacency(frame) if it is a matrix, "
            "or else name the columns source and target"
        )
    if isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[0] == value.shape[1]:
        raise TypeError(
            f"{keyword}: a square array could be a matrix or a list of edges; "
            "pass scipy.sparse.csr_array(array) or array.tolist()"
        )
    if isinstance(value, Mapping) and not {"source", "target"} <= value.keys():
        raise TypeError(
            f"{keyword}: a dict must have the columns source and target; "
            "pass networkx.DiGraph(dict) if it lists each node's neighbours"
        )
    if not (_tables.is_frame(value) or isinstance(value, Iterable)) or isinstance(value, bytes):
        kinds = "a NetworkX or igraph graph, a SciPy matrix, a table of edges, a path or a Graph"
        raise TypeError(f"{keyword} must be {kinds}, not {type(value).__name__}")
    table, is_parsed = _edge_table(keyword, value, labels), _tables.is_frame(value)
    return _tables.native(keyword, table, labels, are_columns_moved, is_parsed=is_parsed)


def edges(
    is_directed: bool,
    nodes: int | Sequence[str],
    ends: tuple[ArrayLike, ArrayLike],
    attributes: Sequence[Attribute],
    model: object = None,
) -> _native.Source:
    """`model` is the one for which the weights were learnt, if it is a string."""
    sources, targets = (packed(end, np.uint32) for end in ends)
    attributes = [(name, packed(numbers, np.float64), gaps) for name, numbers, gaps in attributes]
    name = model if isinstance(model, str) else None
    return _native.Source.edges(is_directed, nodes, sources, targets, attributes, name)


def is_directed_view(value: object) -> bool:
    """Whether `value` is the edges of a directed NetworkX graph."""
    kind = type(value)
    return kind.__module__ == _VIEWS and kind.__name__.startswith(("In", "Out"))


def _is_matrix(frame: Any) -> bool:
    return len(frame) == len(frame.columns) > 0 and set(frame.index) == set(frame.columns)


def _edge_table(keyword: str, value: Any, labels: Labels) -> _tables.Columns:
    header, cells = _tables.columns(keyword, value, labels)
    if header or not cells:
        return _tables.Columns(header, cells)
    if len(cells) not in (2, 3):
        raise ValueError(f"{keyword}: an edge is (source, target) or (source, target, weight)")
    if len(cells) == 3 and len(cells[2]) and isinstance(cells[2][0], Mapping):
        names, attributes = _tables.columns(keyword, cells[2], labels)
        return _tables.Columns(_EDGE_COLUMNS[:2] + names, cells[:2] + attributes)
    if len(cells) == 3 and all(type(cell) is int and cell == 0 for cell in cells[2]):
        raise ValueError(
            f"{keyword}: the third item of every edge is 0, as the keys of a multigraph are; "
            "pass the graph itself, or pairs"
        )
    return _tables.Columns(_EDGE_COLUMNS[: len(cells)], cells)


def _of_networkx(graph: Any, labels: Labels) -> _native.Source:
    # These iterators run in C, and are several times faster than `graph.edges`.
    nodes = list(graph)
    place = dict(zip(nodes, range(len(nodes)), strict=True))
    rows = list(map(dict(graph.adjacency()).__getitem__, nodes))
    values = methodcaller("values")
    sources = np.repeat(np.arange(len(nodes)), list(map(len, rows)))
    targets = np.fromiter(
        map(place.__getitem__, interruptible(chain.from_iterable(rows))), dtype=np.intp
    )
    data = list(interruptible(chain.from_iterable(map(values, rows))))
    if not graph.is_directed():
        is_first = sources <= targets
        sources, targets = sources[is_first], targets[is_first]
        data = list(compress(data, is_first.tolist()))
    if graph.is_multigraph():
        counts = list(map(len, data))
        sources, targets = np.repeat(sources, counts), np.repeat(targets, counts)
        data = list(chain.from_iterable(map(values, data)))
    names = dict.fromkeys(chain.from_iterable(filter(None, interruptible(data))))
    attributes = [
        _attribute(name, list(map(methodcaller("get", name), interruptible(data))))
        for name in names
    ]
    model = data[0].get("model") if data else None
    ends = sources, targets
    found = edges(graph.is_directed(), labels.add_network(nodes), ends, attributes, model)
    labels.network = found
    return found


def _of_igraph(graph: Any, labels: Labels) -> _native.Source:
    nodes = graph.vcount()
    if "name" in graph.vs.attributes():
        names = graph.vs["name"]
        if len(set(names)) < nodes:
            raise ValueError('the names of the vertices are not distinct; del graph.vs["name"]')
        nodes = labels.add_network(names)
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), dtype=np.uint32)
    attributes = [_attribute(name, graph.es[name]) for name in graph.es.attributes()]
    model = graph.es[0].attributes().get("model") if graph.ecount() else None
    found = edges(graph.is_directed(), nodes, (ends[::2], ends[1::2]), attributes, model)
    labels.network = found
    return found


def _of_sparse(keyword: str, matrix: Any, labels: Labels) -> _native.Source:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{keyword}: the matrix has the shape {matrix.shape}, but must be square")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"{keyword}: the matrix holds {matrix.dtype}, but weights are real numbers")
    matrix = matrix.tocsr()
    # SciPy adds up the repeats of an entry, and a stored zero is no entry.
    if not matrix.has_canonical_format or not matrix.data.all():
        matrix = matrix.copy()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    count = matrix.shape[0]
    sources = np.repeat(np.arange(count, dtype=np.uint32), np.diff(matrix.indptr))
    attributes = [] if matrix.dtype.kind == "b" else [("weight", matrix.data, None)]
    labels.network = found = edges(True, count, (sources, matrix.indices), attributes)
    return found


def _attribute(name: object, values: list[Any]) -> Attribute:
    """What is no number becomes NaN, which is refused if the attribute is the weight."""
    if set(map(type, values)) <= {int, float}:
        with suppress(OverflowError):
            return str(name), np.array(values, dtype=np.float64), None
    is_missing = np.array([value is None for value in values], dtype=np.bool_)
    return str(name), np.array(list(map(_number, values)), dtype=np.float64), is_missing


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
