"""The caller's nodes as the text labels that the native module knows, and back.

A number is labelled by its digits and needs no entry, so a large numbered graph costs nothing here.
Any other node is labelled by its `str`. Where that is taken, a string gets quotes and anything else
its type or a count, which keeps `1` and `"1"` apart.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

# No line of an edge list holds these, and a lone surrogate is not UTF-8.
_UNWRITABLE = re.compile("[\0\r\n\ud800-\udfff]")
# Readers take off an apostrophe that guards a formula.
_GUARDED = re.compile("'[' ]*[-+=@\t]")
NUMERAL = re.compile(r"0|-?[1-9][0-9]*|(-?[0-9]+(\.[0-9]+|(\.[0-9]+)?e-[0-9]+))")


class Labels:
    # The labels that both a number and the string of its digits find. Stored graphs may lack them.
    untyped: frozenset[str] = frozenset()

    def __init__(self, *, are_text: bool) -> None:
        # Labels from a file have no types, so they come back as text and `1` finds "1".
        self.are_text = are_text
        # The labels of the network, if it is known before the call.
        self.network: Container[str] | None = None
        # Whether some node is a string that reads as a number.
        self.has_numerals = False
        self._labels: dict[Hashable, str] = {}
        self._nodes: dict[str, Hashable] = {}

    def copy(self) -> Labels:
        copy = Labels(are_text=self.are_text)
        copy.network = self.network
        copy.has_numerals = self.has_numerals
        copy.untyped = self.untyped
        copy._labels = self._labels.copy()
        copy._nodes = self._nodes.copy()
        return copy

    def __getstate__(self) -> dict[str, Any]:
        # The graph that is pickled with these labels sets `network` again.
        return {**self.__dict__, "network": None}

    def label(self, node: Any) -> str:
        return self._labels.get(node) or text(node)

    def node(self, label: str) -> Any:
        if label in self._nodes:
            return self._nodes[label]
        number = None if self.are_text else NUMERAL.fullmatch(label)
        if number is None:
            return label
        return float(label) if number.group(1) else int(label)

    def has(self, node: Hashable) -> bool:
        """Whether the network is known, and has this node."""
        return self._is_in_network(node, self.label(node))

    def of_nodes(self, keyword: str, nodes: Iterable[Hashable]) -> list[str]:
        """The labels of nodes that must be in the network."""
        labels = []
        for node in nodes:
            try:
                labels.append(self.label(node))
            except TypeError:
                raise TypeError(f"{keyword}: a {type(node).__name__} cannot be a node") from None
            if self.network is not None and not self._is_in_network(node, labels[-1]):
                raise ValueError(f"{keyword}: {node!r} is not a node of the graph")
        return labels

    def _is_in_network(self, node: Hashable, label: str) -> bool:
        if self.network is None or label not in self.network:
            return False
        if self.are_text or node in self._labels or label in self.untyped:
            return True
        return label not in self._nodes and (type(node) is int or bool(self.node(label) == node))

    def add_network(self, nodes: Sequence[Hashable]) -> list[str]:
        """Labels the distinct nodes of a network."""
        if set(map(type, nodes)) <= {int}:
            return list(map(str, nodes))
        for node in nodes:
            if isinstance(node, Real):
                self._enter(node, text(node))
        self.add(nodes, lambda label: False)
        return list(map(self._labels.__getitem__, nodes))

    def add(self, nodes: Iterable[Hashable], is_number_in_use: Callable[[str], bool]) -> None:
        """Labels those of `nodes` that are new and no numbers."""
        if self.are_text:
            return
        new = {node: None for node in nodes if node not in self._labels and not is_number(node)}
        # Strings go first, so that they keep their text.
        for node in sorted(new, key=lambda node: not isinstance(node, str)):
            label = text(node)
            if label in self.untyped:
                continue
            is_numeral = bool(NUMERAL.fullmatch(label))
            if self._is_taken(label) or (is_numeral and is_number_in_use(label)):
                label = repr(label) if isinstance(node, str) else f"{label} ({type(node).__name__})"
            elif is_numeral:
                self.has_numerals = True
            while self._is_taken(label):
                label = f"{label} #{len(self._nodes)}"
            self._enter(node, label)

    def add_untyped(self, numerals: set[str], is_node: Callable[[str], bool]) -> None:
        """Adds strings that may have been numbers.

        They keep their text, so they also read as amounts. One comes back as a number if that
        number `is_node` already.
        """
        new = [each for each in numerals if not (self._is_taken(each) or is_node(each))]
        self.add(new, lambda label: False)
        self.untyped |= numerals

    def learn_network(self, is_number_in_use: Callable[[str], bool]) -> None:
        """Takes the nodes so far, and these numbers, for those of a table of edges."""
        self.network = _TableNodes(frozenset(self._nodes), is_number_in_use)

    def refuse_numerals(self, keyword: str, numbers: Iterable[str]) -> None:
        """Refuses numbers that would be taken for the strings of their digits."""
        for label in numbers:
            if isinstance(self._nodes.get(label), str) and label not in self.untyped:
                raise ValueError(f"{keyword}: {label} is a number, but the node is {label!r}")

    def _is_taken(self, label: str) -> bool:
        return label in self._nodes or (self.network is not None and label in self.network)

    def _enter(self, node: Hashable, label: str) -> None:
        self._labels[node] = label
        self._nodes[label] = node


@dataclass
class _TableNodes:
    labels: frozenset[str]
    is_number_in_use: Callable[[str], bool]

    def __contains__(self, label: Any) -> bool:
        is_numeral = NUMERAL.fullmatch(label) is not None
        return label in self.labels or (is_numeral and self.is_number_in_use(label))


def is_number(node: object) -> bool:
    return not isinstance(node, str) and isinstance(node, Real)


def text(node: Any) -> str:
    """The label of a node that no other has a claim to."""
    if type(node) is int:
        return str(node)
    if type(node) is str and node[:1].isalnum() and node.isprintable():
        return node
    if is_number(node):
        if isinstance(node, Integral):
            return str(int(node))
        number = float(node)
        return str(int(number)) if number.is_integer() else repr(number).replace("e-0", "e-")
    label = _UNWRITABLE.sub(lambda found: ascii(found[0])[1:-1], str(node))
    return label if label.strip() and not _GUARDED.match(label) else ascii(label)
