"""Learning IC probabilities beside InfluenceDiffusion, on 3,000 cascades with planted weights.

The weights are from Beta(0.7, 8), on the e-mail network of Guimerà and others. No time includes
reading or writing. The peer's also leaves out building its graph and its traces. It runs in
one process, since with two it is far slower.
"""

import csv
import os
import random
import statistics
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from InfluenceDiffusion.estimation_models.EMEstimation import ICWeightEstimatorEM
from InfluenceDiffusion.Graph import Graph
from InfluenceDiffusion.Trace import Traces

from common import ROOT, influmax

NETWORK = ROOT / os.environ["INFLUMAX_DATA"] / "data" / "formats" / "ia-email-univ.mtx"
CASCADES = 3_000

Weights = dict[tuple[int, int], float]
Steps = tuple[set[int], ...]


def planted_weights() -> Weights:
    rows = [line.split() for line in NETWORK.read_text().splitlines() if line[0] != "%"]
    edges = [(int(row[0]), int(row[1])) for row in rows[1:]]
    return {arc: random.betavariate(0.7, 8) for edge in edges for arc in (edge, edge[::-1])}


def simulate(truth: Weights) -> list[Steps]:
    followers = defaultdict(list)
    for (source, target), weight in truth.items():
        followers[source].append((target, weight))
    cascades = []
    for seed in random.choices(list(followers), k=CASCADES):
        steps, active = [{seed}], {seed}
        while steps[-1]:
            arcs = (arc for node in steps[-1] for arc in followers[node])
            steps.append({target for target, weight in arcs if random.random() < weight} - active)
            active |= steps[-1]
        cascades.append(tuple(steps[:-1]))
    return cascades


def show(name: str, truth: Weights, found: Weights, coverage: str, seconds: float) -> None:
    squares = sum((found.get(arc, 0) - truth.get(arc, 0)) ** 2 for arc in truth | found)
    print(f"| {name} | {(squares / len(truth)) ** 0.5:.4f} | {coverage} | {seconds:.2f} |")


def ours(name: str, truth: Weights, log: Path, *flags: object) -> None:
    output = log.with_name("learnt.csv")
    arguments = ("learn", *flags, "--cascades", log, "--window", 1, "-o", output)
    seconds = statistics.median(influmax(*arguments)["seconds"] for _ in range(3))
    lines = (line for line in output.read_text().splitlines() if line[0] != "#")
    rows = {(int(row["source"]), int(row["target"])): row for row in csv.DictReader(lines)}
    covered = sum(
        arc in rows and float(rows[arc]["low"]) <= weight <= float(rows[arc]["high"])
        for arc, weight in truth.items()
    )
    found = {arc: float(row["weight"]) for arc, row in rows.items()}
    show(name, truth, found, f"{covered / len(truth):.1%}", seconds)


def peer(truth: Weights, cascades: list[Steps]) -> None:
    graph = Graph(list(truth))
    traces = Traces(graph, cascades)
    started = time.perf_counter()
    weights = ICWeightEstimatorEM(graph).fit(traces)
    seconds = time.perf_counter() - started
    found = dict(zip(graph.get_edges(), weights, strict=True))
    show("InfluenceDiffusion, EM", truth, found, "", seconds)


def main() -> None:
    random.seed(0)
    truth = planted_weights()
    cascades = simulate(truth)
    print("| Method | Root mean square error | Truths in the 90% intervals | Seconds |")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "cascades.csv"
        rows = (
            f"{cascade},{node},{step}\n"
            for cascade, steps in enumerate(cascades)
            for step, nodes in enumerate(steps)
            for node in nodes
        )
        log.write_text("cascade,node,time\n" + "".join(rows))
        ours("influmax", truth, log, NETWORK)
        ours("influmax, plain counting", truth, log, NETWORK, "--method", "counting")
        ours("influmax, without the network", truth, log)
    peer(truth, cascades)


if __name__ == "__main__":
    main()
