"""The public names, with a function for each question.

`write_commands.py` generates this file: do not edit it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import timedelta
from typing import TYPE_CHECKING, TypedDict

from ._answer import Answer
from ._answers import AllocationAnswer, BlockAnswer, CampaignAnswer, CompareAnswer, GraphAnswer, LearnAnswer, OpinionAnswer, SeedAnswer, SpreadAnswer
from ._graph import Graph
from ._native import VERSION as __version__
from ._native import Samples
from ._progress import Progress
from ._solve import call, documented
from ._study import Observation, Study
from ._types import Network, Nodes, Objective, Path, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["AllocationAnswer", "Answer", "BlockAnswer", "CampaignAnswer", "CompareAnswer", "DirectSearchOptions", "EpidemicOptions", "FileOptions", "GipOptions", "Graph", "GraphAnswer", "GraphOptions", "LearnAnswer", "ModelOptions", "Observation", "OpinionAnswer", "OutputOptions", "Progress", "RandomModelOptions", "RunOptions", "Samples", "SamplingOptions", "SeedAnswer", "SpreadAnswer", "Study", "__version__", "allocate", "block", "campaign", "compare", "convert", "generate", "info", "learn", "opinion", "seeds", "spread"]


class FileOptions(TypedDict, total=False):
    header: bool | Path | None
    no_header: bool | Path | None
    column: str | Iterable[str] | Mapping[str, str | int | None] | None
    delimiter: str | Iterable[str] | Mapping[str, str | int | None] | None
    decimal: str | Iterable[str] | Mapping[str, str | int | None] | None
    comments: str | Iterable[str] | Mapping[str, str | int | None] | None
    encoding: str | Iterable[str] | Mapping[str, str | int | None] | None
    sheet: str | Iterable[str] | Mapping[str, str | int | None] | None
    lookalikes: str | None
    limit: str | Iterable[str] | Mapping[str, str | int | None] | None


class GraphOptions(TypedDict, total=False):
    log: Table | None
    weights: str | float | None
    directed: bool | None
    undirected: bool | None
    reverse: bool | None
    repeats: str | None
    keep_self_loops: bool | None
    format: str | None


class OutputOptions(TypedDict, total=False):
    output: Path | None
    plot: bool | Path | None


class RandomModelOptions(TypedDict, total=False):
    runs: int | None
    blocked: Nodes | None
    blocked_file: Table | None


class EpidemicOptions(TypedDict, total=False):
    infection_rate: float | None
    recovery_rate: float | None
    recovery_rates: Table | None
    horizon: float | None
    discrete: bool | None


class ModelOptions(TypedDict, total=False):
    model: str | Objective | None
    max_steps: int | None
    values: Table | None
    rivals: Nodes | None
    rivals_file: Table | None
    submodular: bool | None


class GipOptions(TypedDict, total=False):
    lower_threshold: float | None
    upper_threshold: float | None
    thresholds: Table | None
    discount: float | None
    cutoff: float | None
    count_seeds: bool | None


class RunOptions(TypedDict, total=False):
    rng_seed: int | None
    time_limit: float | timedelta | None
    max_evaluations: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None


class SamplingOptions(TypedDict, total=False):
    epsilon: float | None
    delta: float | None
    tolerance: float | None
    memory_limit: float | None
    samples: Samples | None


class DirectSearchOptions(TypedDict, total=False):
    start: Nodes | None
    start_file: Table | None
    restarts: int | None
    distance: int | None
    prove: bool | None


class InfoKeywords(GraphOptions, FileOptions, total=False):
    rng_seed: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None
    output: Path | None


@documented
def info(graph: Network | None = None, **options: Unpack[InfoKeywords]) -> GraphAnswer:
    return call("info", GraphAnswer, graph=graph, **options)


class GenerateKeywords(TypedDict, total=False):
    mixing: float | None
    mean_degree: float | None
    max_degree: int | None
    degree_exponent: float | None
    community_exponent: float | None
    min_community: int | None
    max_community: int | None
    edges_per_node: int | None
    probability: float | None
    blocks: int | None
    within: float | None
    between: float | None
    degree: int | None
    rewiring: float | None
    weights: str | float | None
    rng_seed: int | None
    output: Path | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None


@documented
def generate(family: str | None = None, nodes: int | None = None, **options: Unpack[GenerateKeywords]) -> GraphAnswer:
    return call("generate", GraphAnswer, family=family, nodes=nodes, **options)


class ConvertKeywords(GraphOptions, FileOptions, total=False):
    rng_seed: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None
    output: Path | None


@documented
def convert(graph: Network | None = None, **options: Unpack[ConvertKeywords]) -> GraphAnswer:
    return call("convert", GraphAnswer, graph=graph, **options)


class LearnKeywords(FileOptions, total=False):
    cascades: Table | None
    holdout: Table | None
    window: str | float | timedelta | None
    model: str | None
    method: str | None
    prior: str | tuple[float, float] | None
    confidence: float | None
    cascade_format: str | None
    dates: str | None
    directed: bool | None
    undirected: bool | None
    reverse: bool | None
    repeats: str | None
    keep_self_loops: bool | None
    format: str | None
    tolerance: float | None
    rng_seed: int | None
    time_limit: float | timedelta | None
    max_iterations: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None
    output: Path | None


@documented
def learn(graph: Network | None = None, **options: Unpack[LearnKeywords]) -> LearnAnswer:
    return call("learn", LearnAnswer, graph=graph, **options)


class SpreadKeywords(ModelOptions, RandomModelOptions, EpidemicOptions, GipOptions, GraphOptions, FileOptions, OutputOptions, total=False):
    seeds_file: Table | None
    random_source: bool | None
    precision: float | None
    probabilities: bool | None
    trace: bool | None
    curve: bool | None
    rng_seed: int | None
    time_limit: float | timedelta | None
    max_runs: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None


@documented
def spread(graph: Network | None = None, seeds: Nodes | None = None, **options: Unpack[SpreadKeywords]) -> SpreadAnswer:
    return call("spread", SpreadAnswer, graph=graph, seeds=seeds, **options)


class SeedsKeywords(SamplingOptions, DirectSearchOptions, ModelOptions, RandomModelOptions, EpidemicOptions, GipOptions, GraphOptions, FileOptions, RunOptions, OutputOptions, total=False):
    budget: float | None
    costs: Table | None
    candidates: Nodes | None
    candidates_file: Table | None
    target: float | None
    chosen: Nodes | None
    chosen_file: Table | None
    method: str | None
    guarantee: float | None
    intervals: bool | None


@documented
def seeds(graph: Network | None = None, k: int | None = None, **options: Unpack[SeedsKeywords]) -> SeedAnswer:
    return call("seeds", SeedAnswer, graph=graph, k=k, **options)


class CompareKeywords(SamplingOptions, DirectSearchOptions, ModelOptions, RandomModelOptions, EpidemicOptions, GipOptions, GraphOptions, FileOptions, RunOptions, OutputOptions, total=False):
    methods: str | Iterable[str] | None
    budget: float | None
    costs: Table | None
    candidates: Nodes | None
    candidates_file: Table | None
    chosen: Nodes | None
    chosen_file: Table | None
    guarantee: float | None


@documented
def compare(graph: Network | None = None, k: int | None = None, **options: Unpack[CompareKeywords]) -> CompareAnswer:
    return call("compare", CompareAnswer, graph=graph, k=k, **options)


class BlockKeywords(RandomModelOptions, EpidemicOptions, GraphOptions, FileOptions, RunOptions, OutputOptions, total=False):
    budget: float | None
    costs: Table | None
    candidates: Nodes | None
    candidates_file: Table | None
    sources: Nodes | None
    sources_file: Table | None
    model: str | Objective | None
    max_steps: int | None
    values: Table | None
    submodular: bool | None


@documented
def block(graph: Network | None = None, k: int | None = None, **options: Unpack[BlockKeywords]) -> BlockAnswer:
    return call("block", BlockAnswer, graph=graph, k=k, **options)


class CampaignKeywords(FileOptions, OutputOptions, total=False):
    log: Table | None
    impressions: Network | None
    platforms: Table | None
    users: Table | None
    no_reposts: bool | None
    period: float | None
    dates: str | None
    weights: str | float | None
    budget: float | Iterable[float] | None
    utility: str | None
    whole_posts: bool | None
    max_influencers: int | None
    advertiser: Hashable | None
    combine_platforms: bool | None
    method: str | None
    posts_seen: float | None
    reach_threshold: float | None
    directed: bool | None
    undirected: bool | None
    reverse: bool | None
    repeats: str | None
    keep_self_loops: bool | None
    format: str | None
    tolerance: float | None
    time_limit: float | timedelta | None
    max_iterations: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None


@documented
def campaign(graph: Network | None = None, **options: Unpack[CampaignKeywords]) -> CampaignAnswer:
    return call("campaign", CampaignAnswer, graph=graph, **options)


class AllocateKeywords(FileOptions, OutputOptions, total=False):
    budget: float | None
    target: float | None
    max_growth: float | None
    channels: Table | None
    objective: str | None
    uncertainty: str | None
    prior: str | tuple[float, float] | None
    compare: bool | None
    adversary: bool | None
    method: str | None
    fineness: float | None
    repeats: str | None
    tolerance: float | None
    time_limit: float | timedelta | None
    max_iterations: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None


@documented
def allocate(table: Table | None = None, **options: Unpack[AllocateKeywords]) -> AllocationAnswer:
    return call("allocate", AllocationAnswer, table=table, **options)


class OpinionKeywords(GraphOptions, FileOptions, OutputOptions, total=False):
    agents: Table | None
    norm: float | None
    budget: float | None
    budget_share: float | None
    maximize: bool | None
    method: str | None
    start: str | None
    random_ties: bool | None
    tolerance: float | None
    rng_seed: int | None
    time_limit: float | timedelta | None
    max_iterations: int | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None


@documented
def opinion(graph: Network | None = None, **options: Unpack[OpinionKeywords]) -> OpinionAnswer:
    return call("opinion", OpinionAnswer, graph=graph, **options)
