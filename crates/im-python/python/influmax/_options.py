"""The keywords that several functions share. Each is the command line's flag of that name."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

from ._progress import Progress

Path: TypeAlias = str | PathLike[str]
Nodes: TypeAlias = Iterable[Hashable] | Hashable

# These come from libraries that need not be installed.
Network: TypeAlias = Any
Table: TypeAlias = Any


class CommonOptions(TypedDict, total=False):
    """The keywords of every function.

    Attributes:
        threads: The number of threads, which does not change the answer. The default is one for
            each core.
        progress: `True` shows a line on standard error; a function gets each `Progress`.
        output: A file for the result: `.csv`, `.tsv` or `.json`, or an edge list or `.graphml`
            from `convert`, `generate` and `learn`.
    """

    threads: int | None
    progress: bool | Callable[[Progress], object] | None
    output: Path | None


class FileOptions(CommonOptions, total=False):
    """`CommonOptions`, and those that settle how files are read.

    They are for the first file, unless their text starts with `FILE:`. All but the first two also
    take a list.

    Attributes:
        header, no_header: Whether the first row is a header; or the file of which it is true.
        column: Where columns or edge attributes are, as in `{"weight": "calls"}`. A number counts
            from 1, and `None` leaves the column out.
        delimiter, decimal, comments, sheet: By default, the content decides.
        encoding: The default is UTF-8, or what a byte-order mark says.
        lookalikes: Whether labels such as `Ana` and `ANA` are one, in all files and tables. By
            default they are refused.
        limit: Changes limits on what is read, as in `{"line": 100_000_000}`.
    """

    header: bool | Path | None
    no_header: bool | Path | None
    column: Mapping[str, str | int | None] | str | Sequence[str] | None
    delimiter: str | Sequence[str] | None
    decimal: str | Sequence[str] | None
    comments: str | Sequence[str] | None
    encoding: str | Sequence[str] | None
    sheet: str | Sequence[str] | None
    lookalikes: Literal["ask", "merge", "keep"] | None
    limit: Mapping[str, int] | str | Sequence[str] | None


class ArcOptions(FileOptions, total=False):
    """`FileOptions`, and those that settle the arcs of a network.

    Attributes:
        directed, undirected: The default is what the network declares, else undirected.
        reverse: Turns every arc round, for data in which (u, v) means "u follows v".
        repeats: How to merge an edge that is listed with different weights. The default is to
            refuse it.
        keep_self_loops: Keeps arcs from a node to itself.
        format: The format of a graph's file. By default, the content decides.
    """

    directed: bool | None
    undirected: bool | None
    reverse: bool | None
    repeats: Literal["sum", "mean", "max", "first"] | None
    keep_self_loops: bool | None
    format: str | None


class GraphOptions(ArcOptions, total=False):
    """`ArcOptions`, and those for the weights.

    Attributes:
        weights: One number for all arcs, `"wc"`, `"trivalency"`, `"uniform:A,B"`, `"share"`,
            `"mean:P"`, or `"file"` for the network's own, taken literally. The default is its own,
            rescaled if they are counts, or else the model's usual ones.
        log: In place of the network, a log of tweets whose retweets are the arcs.
        rng_seed: Determines every random choice. The default is 0.
    """

    weights: str | float | None
    log: Table | None
    rng_seed: int | None


class ModelOptions(GraphOptions, total=False):
    """`GraphOptions`, and those of the diffusion models.

    Attributes:
        time_limit: Ends the work after so many seconds, with its best answer so far.
        max_steps, deadline: Ends every cascade after this many steps.
        runs: The simulations for each set. The default is 10,000 for a spread and 1,000 in a
            search.
        values: What reaching each node is worth. The default is 1 each.
        blocked, blocked_file: Nodes that are never reached and pass nothing on.
        rivals, rivals_file: IC: the seeds of a competing cascade, which wins ties.
        infection_rate: SIR, SIS: the rate of infection along an arc of weight 1.
        recovery_rate: SIR, SIS: the rate of recovery. The default is 1.
        recovery_rates: SIR, SIS: the rates of the nodes that have their own.
        horizon: SIR, SIS: the time at which the value is taken. SIS needs one.
        discrete: SIR, SIS: time passes in steps, and the rates are chances for each step.
        lower_threshold, upper_threshold: GIP: how many barely active neighbours activate and
            saturate a node. The defaults are 2 and 50.
        thresholds: GIP: those two for the nodes that have their own.
        discount: GIP: the share of its worth that influence loses in each step. The default is 0.
        cutoff: GIP: the norm of the discounted state at which a cascade ends. The default is 0.1.
        count_seeds: GIP: counts the seeds themselves, as the other models always do.
        submodular: Declares that a function given as `model` is monotone and submodular, which
            allows `celf` and gives greedy methods their guarantee.
    """

    time_limit: float | timedelta | None
    max_steps: int | None
    deadline: int | None
    runs: int | None
    values: Table | None
    blocked: Nodes | None
    blocked_file: Table | None
    rivals: Nodes | None
    rivals_file: Table | None
    infection_rate: float | None
    recovery_rate: float | None
    recovery_rates: Table | None
    horizon: float | None
    discrete: bool | None
    lower_threshold: float | None
    upper_threshold: float | None
    thresholds: Table | None
    discount: float | None
    cutoff: float | None
    count_seeds: bool | None
    submodular: bool | None


class ChoiceOptions(ModelOptions, total=False):
    """`ModelOptions`, and the rules of a choice of nodes.

    Attributes:
        budget: In place of `k`, the most that the nodes may cost.
        costs: What each node costs. Nodes that are left out cannot be chosen.
        candidates, candidates_file: The only nodes that may be chosen.
        max_evaluations: Ends the search after evaluating, or sampling, this many sets.
    """

    budget: float | None
    costs: Table | None
    candidates: Nodes | None
    candidates_file: Table | None
    max_evaluations: int | None


class SeedOptions(ChoiceOptions, total=False):
    """`ChoiceOptions`, and those of the methods that choose seeds.

    Attributes:
        chosen, chosen_file: Seeds that are chosen already, on top of `k` or the budget.
        epsilon: Sampling: proves at least 1 - 1/e - ε of the optimum. The default is 0.1.
        delta: Sampling: the chance that the proof is wrong. The default is 1 over the nodes, at
            most 0.01.
        tolerance: Sampling: ends once the seeds improve by less than this share.
        memory_limit: Sampling: the most megabytes for samples. The default is 2,000, or a
            third of the memory.
        start: Direct search: the set to start from.
        restarts: Direct search: further searches from pseudo-random sets.
        distance: Direct search: tries exchanging up to half this many seeds at once.
        prove: GIP: gets the evidence that is otherwise left out on large graphs.
        plot: `True` computes all of the picture, and a path also writes it as SVG.
    """

    chosen: Nodes | None
    chosen_file: Table | None
    epsilon: float | None
    delta: float | None
    tolerance: float | None
    memory_limit: int | None
    start: Nodes | None
    restarts: int | None
    distance: int | None
    prove: bool | None
    plot: bool | Path | None
