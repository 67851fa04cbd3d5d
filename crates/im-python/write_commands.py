"""Prints `python/influmax/_commands.py` from the questions that the installed package declares."""

from collections import Counter
from collections.abc import Iterator

from influmax import _answers
from influmax._questions import QUESTIONS, Keyword, Question

HEAD = '''\
"""The public names, with a function for each question.

`write_commands.py` generates this file: do not edit it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import timedelta
from typing import TYPE_CHECKING, TypedDict

from ._answer import Answer
from ._answers import {answers}
from ._graph import Graph
from ._native import VERSION as __version__
from ._native import Samples
from ._progress import Progress
from ._solve import call, documented
from ._study import Observation, Study
from ._types import Network, Nodes, Objective, Path, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack
'''

ANSWERS = sorted({each.answer for each in QUESTIONS.values() if hasattr(_answers, each.answer)})
CLASSES = ["Answer", "Graph", "Observation", "Progress", "Samples", "Study", *ANSWERS]
NAMES = ["__version__", *CLASSES, *QUESTIONS]

TYPES = {
    "switch": "bool",
    "integer": "int",
    "number": "float",
    "numbers": "float | Iterable[float]",
    "seconds": "float | timedelta",
    "SCHEME": "str | float",
    "TIME": "str | float | timedelta",
    "A,B|fit": "str | tuple[float, float]",
    "texts": "str | Iterable[str] | Mapping[str, str | int | None]",
    "choices": "str | Iterable[str]",
    "model": "str | Objective",
    "node": "Hashable",
    "nodes": "Nodes",
    "table": "Table",
    "network": "Network",
    "for_file": "bool | Path",
    "output": "Path",
    "picture": "bool | Path",
    "samples": "Samples",
    "progress": "bool | Callable[[Progress], object]",
}

Section = tuple[str, tuple[str, ...]]


def annotated(keyword: Keyword) -> str:
    return f"{keyword.name}: {TYPES.get(keyword.kind, 'str')} | None"


def sections(question: Question) -> Iterator[Section]:
    for heading, keywords in question.sections().items():
        yield heading, tuple(annotated(each) for each in keywords if each.position is None)


def typed_dict(name: str, bases: list[str], fields: tuple[str, ...] | list[str]) -> str:
    lines = [f"class {name}({', '.join(bases or ['TypedDict'])}, total=False):"]
    return "\n    ".join([*lines, *(fields or ["pass"])])


def function(question: Question, shared: dict[Section, str]) -> Iterator[str]:
    name, options = question.name, f"{question.name.title()}Keywords"
    bases = [shared[section] for section in sections(question) if section in shared]
    own = [field for section in sections(question) if section not in shared for field in section[1]]
    yield typed_dict(options, bases, own)
    first = [keyword for keyword in question.keywords.values() if keyword.position is not None]
    first.sort(key=lambda keyword: keyword.position or 0)
    parameters = "".join(f"{annotated(keyword)} = None, " for keyword in first)
    arguments = "".join(f"{keyword.name}={keyword.name}, " for keyword in first)
    answer = question.answer if question.answer in ANSWERS else "Answer"
    yield (
        f"@documented\ndef {name}({parameters}**options: Unpack[{options}]) -> {answer}:\n"
        f'    return call("{name}", {answer}, {arguments}**options)'
    )


def module() -> str:
    """A section that several questions have is a class, which is named after it."""
    counts = Counter(section for question in QUESTIONS.values() for section in sections(question))
    shared: dict[Section, str] = {}
    for section, count in counts.most_common():
        name = f"{section[0].title().replace(' ', '')}Options"
        if count > 1 and name not in shared.values():
            shared[section] = name
    names = f"\n__all__ = {sorted([*shared.values(), *NAMES])}".replace("'", '"')
    parts = [HEAD.format(answers=", ".join(ANSWERS)) + names]
    parts += [typed_dict(name, [], section[1]) for section, name in shared.items()]
    parts += [part for question in QUESTIONS.values() for part in function(question, shared)]
    return "\n\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(module(), end="")
