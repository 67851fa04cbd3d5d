"""What the keywords take."""

from collections.abc import Callable, Hashable, Iterable
from os import PathLike
from typing import Any, SupportsFloat, TypeAlias

Path: TypeAlias = str | PathLike[str]
Nodes: TypeAlias = Iterable[Hashable] | Hashable
Objective: TypeAlias = Callable[[list[Any]], SupportsFloat]

# These come from libraries that need not be installed.
Network: TypeAlias = Any
Table: TypeAlias = Any
