"""Loads an integer edge list beside `pandas.read_csv` and SciPy's CSR conversion.

The peer keeps the integers as indices, while influmax also makes a label for each.
"""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from common import ROOT

REPEATS = 5


def ours(path: Path, is_directed: bool) -> list[float]:
    """Seconds, peak megabytes, the graph's megabytes and its arcs, from a fresh process."""
    command = ["cargo", "bench", "-q", "-p", "influmax-benches", "--bench", "load", "--", str(path)]
    command += ["--directed"] * is_directed
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    return [float(word) for word in output.split()]


def theirs(path: Path, nodes: int, is_directed: bool) -> tuple[float, int]:
    started = time.perf_counter()
    table = pd.read_csv(path, sep="\t", header=None, dtype=np.int32)
    ends = table[0].to_numpy(), table[1].to_numpy()
    matrix = sparse.coo_array((np.ones(len(table), dtype=bool), ends), (nodes, nodes)).tocsr()
    matrix = matrix if is_directed else matrix + matrix.T
    return time.perf_counter() - started, matrix.nnz


def compare(path: Path, lines: int) -> None:
    nodes, rng = lines // 10, np.random.default_rng(0)
    sources = rng.integers(nodes, size=lines)
    targets = (sources + rng.integers(1, nodes, size=lines)) % nodes
    pd.DataFrame({0: sources, 1: targets}).to_csv(path, sep="\t", header=False, index=False)
    for is_directed in (True, False):
        runs = [(ours(path, is_directed), theirs(path, nodes, is_directed)) for _ in range(REPEATS)]
        (_, peak, size, arcs), (_, entries) = runs[0]
        assert arcs == entries
        own, peer = (statistics.median(run[side][0] for run in runs) for side in (0, 1))
        kind = "directed" if is_directed else "undirected"
        cells = f"{peer:.3f} | {own:.3f} | {peak:.0f} | {size:.0f} | {peak / size:.1f}"
        print(f"| {lines:,} | {kind} | {cells} |", flush=True)


def main() -> None:
    print("| Lines | Read as | pandas and SciPy, s | influmax, s | Peak MB | Graph, MB | Ratio |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for lines in (1_000_000, 3_000_000, 10_000_000):
            compare(Path(folder) / "edges.tsv", lines)


if __name__ == "__main__":
    main()
