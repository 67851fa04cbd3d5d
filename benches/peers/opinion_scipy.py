"""Opinion optimization on Epinions with p = 1 and c = 0.5, by influmax and by SciPy.

The SciPy side is the paper's method with its settings: warm-started BiCG, and one descent from the
projected optimum without a budget. Both times include that optimum and leave out reading files.
"""

import gzip
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import numpy.typing as npt
from scipy import sparse
from scipy.sparse.linalg import bicg

from common import influmax, network

Vector = npt.NDArray[np.float64]
REPEATS = 3


class Problem:
    """An instance by the paper's recipe, with the latest solutions as warm starts."""

    def __init__(self, edges: npt.NDArray[np.int64]) -> None:
        rng, count = np.random.default_rng(0), edges.max() + 1
        self.edges, self.strengths = edges, rng.random(len(edges))
        ties = sparse.csr_array((self.strengths, edges.T), shape=(count, count))
        ties += ties.T
        self.listens = (sparse.diags_array(1 / ties.sum(axis=1)) @ ties).tocsr()
        self.innate = rng.random(count)
        self.lower = np.where(rng.random(count) < 0.01, rng.uniform(0.001, 0.1, count), 0.001)
        self.upper = np.where(rng.random(count) < 0.01, rng.uniform(0.9, 0.999, count), 0.999)
        self.initial = rng.uniform(self.lower, self.upper)
        self.opinions, self.adjoint = self.innate, np.ones(count)

    def value(self, resistances: Vector) -> float:
        identity = sparse.eye_array(len(resistances))
        self.matrix = (identity - sparse.diags_array(1 - resistances) @ self.listens).tocsr()
        self.opinions, _ = bicg(self.matrix, resistances * self.innate, self.opinions, rtol=1e-6)
        return float(self.opinions.sum())

    def dissent(self) -> Vector:
        return self.innate - self.listens @ self.opinions

    def gradient(self) -> Vector:
        self.adjoint, _ = bicg(self.matrix.T, np.ones_like(self.innate), self.adjoint, rtol=1e-6)
        return self.adjoint * self.dissent()

    def unbudgeted(self) -> Vector:
        resistances = self.initial
        while True:
            self.value(resistances)
            better = np.where(self.dissent() > 0, self.lower, self.upper)
            if np.array_equal(better, resistances):
                return resistances
            resistances = better

    def project(self, point: Vector, budget: float) -> Vector:
        wanted = np.abs(point - self.initial)
        room = np.abs(np.clip(point, self.lower, self.upper) - self.initial)
        low, high = 0.0, wanted.max()
        for _ in range(50):
            middle = (low + high) / 2
            is_over = np.clip(wanted - middle, 0, room).sum() > budget
            low, high = (middle, high) if is_over else (low, middle)
        return self.initial + np.sign(point - self.initial) * np.clip(wanted - high, 0, room)


def by_scipy(problem: Problem) -> tuple[float, float]:
    started = time.perf_counter()
    optimum = problem.unbudgeted()
    budget = 0.5 * np.abs(optimum - problem.initial).sum()
    point, step = problem.project(optimum, budget), 1.0
    value = problem.value(point)
    while True:
        gradient = problem.gradient()
        while True:
            trial = problem.project(point - step * gradient, budget)
            reached = problem.value(trial)
            if reached <= value - np.square(trial - point).sum() / (2 * step):
                break
            step *= 0.5
        if value - reached <= 1e-3 * value:
            return reached, time.perf_counter() - started
        point, value, step = trial, reached, 1.25 * step


def by_influmax(problem: Problem, *flags: object) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        ties, agents = Path(folder, "ties.txt"), Path(folder, "agents.txt")
        np.savetxt(ties, np.column_stack([problem.edges, problem.strengths]), "%d %d %.17g")
        columns = [problem.innate, problem.initial, problem.lower, problem.upper]
        np.savetxt(agents, np.column_stack([range(len(problem.innate)), *columns]), "%.17g")
        report = influmax(
            "opinion", ties, "--agents", agents, "--norm", 1, "--budget-share", 0.5, *flags
        )
    return report["value"], report["seconds"]


def main() -> None:
    with gzip.open(network("epinions")) as file:
        labels = np.loadtxt(file, dtype=np.int64)
    edges = np.unique(labels, return_inverse=True)[1].reshape(labels.shape)
    one_start = ("--start", "unbudgeted")
    rounds = [
        [by_scipy(Problem(edges)), *(by_influmax(Problem(edges), *f) for f in [(), one_start])]
        for _ in range(REPEATS)
    ]
    seconds = [statistics.median(runs[at][1] for runs in rounds) for at in range(3)]
    print("| Program | Value | Seconds | Times as fast |\n" + "|---" * 4 + "|")
    names = ["SciPy", "influmax, both starts (the default)", "influmax, the same start"]
    for name, (value, _), own in zip(names, rounds[0], seconds, strict=True):
        print(f"| {name} | {value:.2f} | {own:.2f} | {seconds[0] / own:.1f} |")


if __name__ == "__main__":
    main()
