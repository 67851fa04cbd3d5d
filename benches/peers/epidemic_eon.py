"""SIR and SIS beside EoN on one thread, from the ten highest degrees.

No time includes reading the file, and ours include the model's tables. EoN's simulations always
give the curve. Name `speed` or `agreement` to run one part.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import EoN
import networkx as nx
import numpy as np

from common import influmax, network

Run = Callable[[], Any]


def read(name: str) -> tuple[Any, list[int]]:
    graph = nx.read_edgelist(network(name), nodetype=int, data=False)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph, sorted(graph, key=lambda node: (-graph.degree[node], node))[:10]


def ours(name: str, seeds: list[int], rate: float, flags: str) -> dict[str, Any]:
    options = ("--seeds", ",".join(map(str, seeds)), "--infection-rate", rate, "--threads", 1)
    return influmax("spread", network(name), "--undirected", *options, *flags.split())


def speed() -> None:
    graph, seeds = read("epinions")
    options = {"initial_infecteds": seeds, "rng": np.random.default_rng(0)}
    sir = partial(EoN.fast_SIR, graph, 0.05, 1, **options)
    sis = partial(EoN.fast_SIS, graph, 0.05, 1, tmax=20, **options)
    print("Epinions at rates 0.05 and 1; milliseconds for a run, the median of five in turns")
    print("\n| Task | EoN | influmax | Ratio |\n|---|---|---|---|")
    for task, run, flags in (
        ("SIR, final size", sir, "--model sir --runs 1000"),
        ("SIR with its curve", sir, "--model sir --curve --runs 500"),
        ("SIS to t = 20, with its curve", sis, "--model sis --horizon 20 --curve --runs 32"),
    ):
        pairs = []
        for _ in range(5):
            started = time.perf_counter()
            run()
            seconds = time.perf_counter() - started
            report = ours("epinions", seeds, 0.05, flags)
            pairs.append((1e3 * seconds, 1e3 * report["seconds"] / report["runs"]))
        theirs, own = (statistics.median(side) for side in zip(*pairs, strict=True))
        print(f"| {task} | {theirs:.0f} | {own:.2f} | {theirs / own:.0f} |", flush=True)


def agreement() -> None:
    graph, seeds = read("facebook")
    options = {"initial_infecteds": seeds, "rng": np.random.default_rng(0)}
    sir = partial(EoN.fast_SIR, graph, 0.02, 1, **options)
    sis = partial(EoN.fast_SIS, graph, 0.02, 1, **options)
    stepped_sir = partial(EoN.basic_discrete_SIR, graph, 0.02, **options)
    stepped_sis = partial(EoN.basic_discrete_SIS, graph, 0.02, **options)
    cases: dict[str, Run] = {
        "sir": lambda: len(graph) - sir()[1][-1],
        "sir --horizon 1": lambda: len(graph) - sir(tmax=1)[1][-1],
        "sir --discrete": lambda: len(graph) - stepped_sir()[1][-1],
        "sis --horizon 2": lambda: sis(tmax=2)[2][-1],
        "sis --horizon 4 --discrete": lambda: stepped_sis(tmax=4)[2][-1],
    }
    print("\nFacebook at rates 0.02 and 1, from 400 runs of EoN and 10,000 of ours")
    print("\n| Model | EoN | influmax | Standard errors apart |\n|---|---|---|---|")
    for model, run in cases.items():
        sizes = np.array([run() for _ in range(400)])
        mean, error = sizes.mean(), sizes.std(ddof=1) / len(sizes) ** 0.5
        own = ours("facebook", seeds, 0.02, f"--model {model}")
        distance = abs(own["value"] - mean) / np.hypot(error, own["std_error"])
        cells = f"{mean:.1f} ± {error:.1f} | {own['value']:.1f} ± {own['std_error']:.1f}"
        print(f"| `{model}` | {cells} | {distance:.1f} |", flush=True)
        assert distance < 4


if __name__ == "__main__":
    for part in (speed, agreement):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
