"""Bayesian optimization for those who own the loop."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from . import _native
from ._graph import Graph
from ._keywords import node_labels
from ._types import Network, Nodes


@dataclass(frozen=True)
class Observation:
    """A set of seeds and its value."""

    seeds: list[Any]
    value: float
    std_error: float | None = None
    """That of the best value in a noisy study."""


class Study:
    """Proposes seed sets, and learns from the values that you find for them.

    It is for a simulator or a field trial that allows a few hundred evaluations. A study pickles,
    and then asks what it would have. So does a new one that is told the same values in their order.

    Args:
        graph: A `Graph`, or a network in any form that needs none of its options.
        k: The number of seeds.
        candidates: The only nodes that may be seeds.
        noisy: Whether the same set can get different values.
        pool_size: How many of the candidates are ever proposed. The default is 80, or 8k if that
            is more.
        initial_sets: How many trials come before the first fit. The default is 30.
        rng_seed: Determines the proposals. The default is 0.

    >>> import influmax as im, networkx as nx
    >>> club = nx.karate_club_graph()
    >>> study = im.Study(club, k=2)
    >>> for _ in range(40):
    ...     seeds = study.ask()
    ...     study.tell(seeds, len(nx.node_boundary(club, seeds)))
    >>> study.best()
    Observation(seeds=[0, 33], value=29.0, std_error=None)
    """

    def __init__(
        self,
        graph: Network,
        k: int,
        *,
        candidates: Nodes | None = None,
        noisy: bool = False,
        pool_size: int | None = None,
        initial_sets: int | None = None,
        rng_seed: int | None = None,
    ) -> None:
        self._graph = graph if isinstance(graph, Graph) else Graph(graph)
        self._nodes = self._graph.nodes
        self._places = {label: at for at, label in enumerate(self._graph._native.labels())}
        self._is_noisy = noisy
        allowed = None if candidates is None else self._to_places("candidates", candidates)
        try:
            self._native = _native.Study(
                self._graph._native, k, allowed, noisy, pool_size, initial_sets, rng_seed or 0
            )
        except OverflowError as error:
            raise ValueError(f"a count or the seed is out of range: {error}") from None

    def ask(self) -> list[Any] | None:
        """The next set to evaluate, or `None` once all have been. Asking again gives another."""
        places = self._native.ask()
        return None if places is None else self._to_nodes(places)

    def tell(self, seeds: Nodes, value: float) -> None:
        """Learns the value of `k` nodes, whether they were asked for or not."""
        if not isinstance(value, Real) or not math.isfinite(value):
            kind = ValueError if isinstance(value, Real) else TypeError
            raise kind(f"the value of {seeds} is {value!r}, but must be a finite number")
        self._native.tell(self._to_places("seeds", seeds), value)

    def best(self) -> Observation | None:
        """The best set so far. Under noise it goes by the posterior, since values are part luck."""
        best = self._native.best()
        if best is None:
            return None
        places, mean, variance = best
        std_error = math.sqrt(variance) if self._is_noisy else None
        return Observation(self._to_nodes(places), mean, std_error)

    @property
    def observations(self) -> list[Observation]:
        """All that has been told, in order."""
        told = self._native.observations()
        return [Observation(self._to_nodes(places), value) for places, value in told]

    def __repr__(self) -> str:
        return f"<influmax.Study of {len(self.observations)} observations>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_native": self._native.to_json()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Study.from_json(state["_native"]))

    def _to_places(self, keyword: str, nodes: Nodes) -> list[int]:
        labels = node_labels(keyword, nodes, self._graph._labels)
        if len(set(labels)) < len(labels):
            raise ValueError(f"{keyword}: a node is given more than once")
        return [self._places[label] for label in labels]

    def _to_nodes(self, places: list[int]) -> list[Any]:
        return [self._nodes[place] for place in places]
