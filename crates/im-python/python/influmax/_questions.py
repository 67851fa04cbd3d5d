"""The questions and their keywords, as the native module declares them."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import NamedTuple

from . import _native


class Keyword(NamedTuple):
    name: str
    section: str
    kind: str
    choices: list[str]
    position: int | None
    # For a table with a row for each label, the heading of the labels.
    key: str | None
    help: str


# Those that belong to the package, and to no question.
_THREADS = "The number of threads, which changes no answer. The default is one for each core."
_PROGRESS = "`True` shows a line on standard error; a function gets each `Progress`."
_SUBMODULAR = "Declares that a function given as the model is monotone and submodular."
_OWN = [
    Keyword("threads", "Run", "integer", [], None, None, _THREADS),
    Keyword("progress", "Run", "progress", [], None, None, _PROGRESS),
]


# The example that ends each function's help, by its name.
_EXAMPLES = dict(
    part.split("\n", 1)
    for part in ("\n" + Path(__file__).with_name("examples.txt").read_text()).split("\n# ")[1:]
)


class Question:
    def __init__(self, native: _native.Question) -> None:
        self.native = native
        self.name, self._about, self.answer, self._meanings = native.describe()
        keywords = [Keyword(*each) for each in native.keywords()] + _OWN
        models = [each for each in keywords if each.kind == "model"]
        keywords += [
            model._replace(name="submodular", kind="switch", help=_SUBMODULAR) for model in models
        ]
        self.keywords = {keyword.name: keyword for keyword in keywords}

    def sections(self) -> dict[str, list[Keyword]]:
        sections: dict[str, list[Keyword]] = {}
        for keyword in self.keywords.values():
            sections.setdefault(keyword.section, []).append(keyword)
        return sections

    def docstring(self) -> str:
        def entry(keyword: Keyword) -> str:
            text = f"{keyword.name}: {keyword.help}"
            return textwrap.fill(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)

        sections = (
            "\n".join([f"{heading} options:", *map(entry, keywords)])
            for heading, keywords in self.sections().items()
        )
        example = _EXAMPLES.get(self.name, "")
        return "\n\n".join([f"{self._about}.", *sections, self._meanings, example])


QUESTIONS = {question.name: question for question in map(Question, _native.questions())}

# The column that a dict's keys or a frame's index stand for, by the table's keyword.
KEYS = {
    keyword.name: keyword.key
    for question in QUESTIONS.values()
    for keyword in question.keywords.values()
    if keyword.key
}
