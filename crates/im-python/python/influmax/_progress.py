"""Where a long call stands."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Progress:
    """What a function given as `progress` gets, ten times a second and at the end.

    It may raise `StopIteration` to end the call with its best answer so far.
    """

    elapsed: float
    """The seconds since the current stage, such as the search or the final score, began."""
    work: int
    """Its runs, samples, evaluations or steps so far."""
    value: float
    """The best value so far, or NaN."""
    bound: float | None
    """The best bound on the optimum so far, if there is one."""


class Line:
    """One line on standard error, which terminals and notebooks overwrite."""

    def __init__(self, command: str) -> None:
        self._command = command
        self._width = 0

    def __call__(self, now: Progress) -> None:
        parts = [f"{self._command}: {now.elapsed:.1f} s", f"work {now.work:,}"]
        if not math.isnan(now.value):
            parts.append(f"best {now.value:.6g}")
        if now.bound is not None:
            parts.append(f"bound {now.bound:.6g}")
        text = ", ".join(parts).ljust(self._width)
        self._width = len(text)
        print(f"\r{text}", end="", file=sys.stderr, flush=True)

    def end(self) -> None:
        if self._width:
            print(file=sys.stderr)


def for_native(progress: Any, line: Line) -> Callable[..., object]:
    if progress is True:
        progress = line
    if not callable(progress):
        raise TypeError(f"progress is {progress!r}, but must be True, False or a function")
    return lambda *numbers: progress(Progress(*numbers))
