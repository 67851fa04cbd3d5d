"""A network that is converted once."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _networks, _tables
from ._labels import Labels
from ._questions import QUESTIONS
from ._solve import Argument, Converted, solve

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._commands import ConvertKeywords
    from ._types import Network

ArcColumns = dict[str, NDArray[np.float64]]

_PROBABILITY = "probability"


class Graph(Converted):
    """A network in influmax's own form, to be used in many calls.

    Any function takes a network in any form and converts it. A `Graph` saves that time. It cannot
    be changed, and later changes to its source do not reach it.

    Args:
        graph: A NetworkX or igraph graph, a SciPy sparse matrix, a DataFrame of edges, a list of
            pairs or of triples with weights, or a path. An arc from u to v means that u
            influences v.
        **options: Those of `convert`, which say how to read it and give it weights.

    >>> import influmax as im
    >>> graph = im.Graph([("ana", "ben"), ("ben", "cai")], directed=True, weights=0.5)
    >>> graph
    <influmax.Graph of 3 nodes and 2 arcs>
    >>> round(im.spread(graph, seeds=["ana"], model="ic").value, 1)
    1.8
    """

    assumptions: list[str]
    """The decisions that were made in converting it."""

    _native: _native.Graph
    _labels: Labels
    _columns: ArcColumns

    def __init__(self, graph: Network | None = None, **options: Unpack[ConvertKeywords]) -> None:
        source = getattr(graph, "graph", graph) if isinstance(graph, Converted) else None
        if source is not None and not options:
            vars(self).update(vars(source))
            return
        solved, labels, failure = solve("convert", {"graph": graph, **options})
        if failure is not None:
            raise failure
        vars(self).update(vars(of_answer(solved, labels)))

    @property
    def nodes(self) -> list[Any]:
        """The nodes, in the order of the rows of `to_scipy`."""
        return list(map(self._labels.node, self._native.labels()))

    @property
    def arc_count(self) -> int:
        """The number of arcs. An undirected edge counts twice."""
        return self._native.arc_count()

    def __len__(self) -> int:
        return len(self._native)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.nodes)

    def __contains__(self, node: Any) -> bool:
        return self._labels.has(node)

    def __repr__(self) -> str:
        return f"<influmax.Graph of {len(self):,} nodes and {self.arc_count:,} arcs>"

    def to_pandas(self) -> Any:
        """A DataFrame with the `source`, the `target` and any `weight` of each arc."""
        import pandas

        nodes = _tables.series(self.nodes).to_numpy()
        sources, targets = (nodes[end] for end in self._native.ends())
        columns = {"source": sources, "target": targets, **self._arc_columns(), **self._model()}
        return pandas.DataFrame(columns)

    def to_networkx(self) -> Any:
        """A `networkx.DiGraph` with an edge for each arc, and any weights as `weight`."""
        import networkx

        graph, nodes, columns = networkx.DiGraph(), self.nodes, self._arc_columns()
        model = self._model()
        graph.add_nodes_from(nodes)
        arrays: list[NDArray[Any]] = [*self._native.ends(), *columns.values()]
        arcs = zip(*(array.tolist() for array in arrays), strict=True)
        graph.add_edges_from(
            (nodes[source], nodes[target], dict(zip(columns, numbers, strict=True), **model))
            for source, target, *numbers in arcs
        )
        return graph

    def to_scipy(self) -> Any:
        """A `scipy.sparse.csr_array` whose entry (u, v) is the weight of the arc from u to v."""
        from scipy.sparse import csr_array

        weights = self._arc_columns().get("weight", np.ones(self.arc_count))
        return csr_array((weights, self._native.ends()), shape=(len(self), len(self)))

    def _as_argument(self, *, with_columns: bool) -> Argument:
        if with_columns and self._columns:
            return _edges(*self._parts(), columns=self._columns), self._labels
        return self._native, self._labels

    def _arc_columns(self) -> ArcColumns:
        weights = self._native.weights()
        return self._columns if weights is None else {"weight": weights, **self._columns}

    def _model(self) -> dict[str, str]:
        model = self._native.meaning()
        return {} if model in (None, _PROBABILITY) else {"model": str(model)}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_native": self._parts()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first pickles have no meaning, and a learnt graph is then known by its columns.
        network = _edges(*state["_native"], columns=state["_columns"])
        values = {"graph": network, "keep_self_loops": True}
        solved, _ = QUESTIONS["convert"].native.solve(values, None, None)
        vars(self).update(state, _native=solved.graph())
        self._labels.network = self._native

    def _parts(self) -> tuple[list[str], Any, Any, str | None]:
        native = self._native
        return native.labels(), native.ends(), native.weights(), native.meaning()


def of_answer(solved: _native.Solved, labels: Labels) -> Graph:
    """The graph that an answer holds."""
    graph, native = Graph.__new__(Graph), solved.graph()
    assert native is not None
    graph.assumptions = json.loads(solved.json())["assumptions"]
    graph._native, graph._columns = native, {}
    if (chances := native.chances()) is not None:
        graph._columns = {"chance": chances}
    graph._labels = labels.copy()
    graph._labels.network = native
    return graph


def _edges(
    labels: list[str], ends: Any, weights: Any, meaning: str | None = None, *, columns: ArcColumns
) -> _native.Source:
    named = {_PROBABILITY if meaning == _PROBABILITY else "weight": weights, **columns}
    attributes = [(name, numbers, None) for name, numbers in named.items() if numbers is not None]
    return _networks.edges(True, labels, ends, attributes, meaning)
