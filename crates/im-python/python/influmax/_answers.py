"""The attributes of each command's answer."""

from __future__ import annotations

from typing import Any

from . import _native
from ._answer import Answer as Answer
from ._graph import Graph, of_answer
from ._labels import Labels
from ._solve import Argument, Converted


class _AnswerWithGraph(Answer, Converted):
    graph: Graph

    def __init__(self, solved: _native.Solved, labels: Labels) -> None:
        super().__init__(solved, labels)
        self.graph = of_answer(solved, labels)

    def _as_argument(self, *, with_columns: bool) -> Argument:
        return self.graph._as_argument(with_columns=with_columns)


class GraphAnswer(_AnswerWithGraph):
    """A graph and its counts. It can be given wherever a network is taken.

    Attributes:
        arcs: An undirected edge counts twice.
        symmetric: Whether every arc has a reverse of the same weight.
        components: The number of weakly connected components.
        giant_component: The number of nodes in the largest of them.
    """

    nodes: int
    arcs: int
    symmetric: bool
    total_weight: float
    max_out_degree: int
    components: int
    giant_component: int


class LearnAnswer(_AnswerWithGraph):
    """Learnt weights, with the evidence of their worth. It can be given in place of a network.

    Attributes:
        graph: The network with the learnt weights, and the `low`, `high` and `trials` of each arc.
        model: The model that the weights are for.
        evidence: Whether anything was learnt, in words.
        log_likelihood: That of the cascades under the learnt weights.
        holdout_log_likelihood: That of the cascades that were held out.
        baseline_log_likelihood: The same under one weight for all arcs, `baseline_weight`.
    """

    model: str
    cascades: int
    events: int
    unexplained_events: int
    unknown_events: int
    repeated_events: int
    equal_times: int
    unsorted_events: int
    arcs: int
    untried_arcs: int
    mean_weight: float
    outside: float
    prior: list[float] | None
    node_variation: float | None
    log_likelihood: float
    holdout_cascades: int | None
    holdout_log_likelihood: float | None
    baseline_weight: float
    baseline_log_likelihood: float
    counting_log_likelihood: float
    evidence: str
    iterations: int
    stop: str

    def __init__(self, solved: _native.Solved, labels: Labels) -> None:
        super().__init__(solved, labels)
        # The ends and the weight come first.
        self.graph._columns = {name: cells.astype(float) for name, cells in solved.columns()[3:]}

    def to_pandas(self) -> Any:
        """A DataFrame of each arc's `source`, `target`, `weight`, `low`, `high` and `trials`."""
        return self.graph.to_pandas().astype({"trials": int})


class SpreadAnswer(Answer):
    """The influence of some seeds.

    Attributes:
        value: The model's value of the seeds. `unit` says what it counts.
        std_error: Its standard error, if the model is random and there are two runs or more.
        rival_value: The rivals' spread.
        probabilities: The chance of each node that was ever reached, the likeliest first.
        curve: For each `time`, the `susceptible`, `infected` and `recovered` nodes, each with its
            `mean`, `low`, `median` and `high`.
        trace: The activations of one run, each with its `node`, `by` and `step`.
    """

    # Drawing would take longer than most spreads do.
    _pickles_picture = False

    value: float
    unit: str
    std_error: float | None = None
    rival_value: float | None = None
    rival_std_error: float | None = None
    probabilities: dict[Any, float] | None = None
    curve: list[dict[str, Any]] | None = None
    trace: list[dict[str, Any]] | None = None
    note: str | None = None
    runs: int | None = None
    stop: str | None = None


class SeedAnswer(Answer):
    """The chosen seeds, with the evidence of their quality.

    Attributes:
        value: Their influence, from runs that played no part in the choice.
        guarantee: A share of the optimum that they are proved to reach.
        bound: A value that no allowed seeds exceed.
        proved_distance: No exchange of up to half this many seeds improves the set.
        evidence: What is proved, in words.
        prefix_values: The value after each seed, if the method picks them one at a time.
        gain_std_errors: The standard error of what each seed adds, if the method samples.
        marginal_values: For seeds that were found together, what the value loses without each.
        algorithm: What the method was, if it is `"auto"`.
        low_value, high_value: The value with all weights at the ends of their intervals.
        spent: What the seeds cost.
        least_seeds, least_cost: With a target, no fewer or cheaper seeds reach it.
    """

    seeds: list[Any]
    value: float
    unit: str
    std_error: float | None = None
    rival_value: float | None = None
    rival_std_error: float | None = None
    low_value: float | None = None
    high_value: float | None = None
    spent: float | None = None
    guarantee: float | None = None
    bound: float | None = None
    least_seeds: int | None = None
    least_cost: float | None = None
    prefix_values: list[float] | None = None
    gain_std_errors: list[float] | None = None
    marginal_values: list[float] | None = None
    proved_distance: int | None
    evidence: str
    note: str | None = None
    method: str
    algorithm: str | None = None
    evaluations: int
    stop: str


class CompareAnswer(Answer):
    """Several methods on one problem.

    Attributes:
        methods: The best first, each with its `method`, `seeds`, `value`, `std_error`,
            `evaluations`, `stop` and `seconds`, and any `algorithm`, `bound` and `guarantee`.
    """

    methods: list[dict[str, Any]]
    unit: str
    note: str | None = None


class BlockAnswer(Answer):
    """The nodes to block.

    Attributes:
        initial_value: The spread without blocking them, sources included.
        value: The spread that is left. Both come from runs that played no part in the choice.
        spent: What the nodes cost.
    """

    blocked: list[Any]
    initial_value: float
    initial_std_error: float | None
    value: float
    unit: str
    std_error: float | None
    spent: float | None = None
    evidence: str
    note: str | None = None
    runs: int
    evaluations: int
    stop: str


class CampaignAnswer(Answer):
    """Whom to pay, with the evidence of the plan's quality.

    Attributes:
        participation: The share of their posts that is bought from each user.
        pay, posts, impressions_by_user: What each is paid, for how many posts, and how often those
            are seen.
        names: The screen name of each participant whose label is an id.
        value: The total utility.
        bound: A value that no plan within the budget exceeds.
        local: Whether a better plan may exist, since the utility is not concave or the choice is
            discrete.
        nano, micro, macro: The `count` of the participants of that size, and what is `spent` on
            them.
        sweep: The plan for each budget, if there are several.
        unreachable: The users whom no plan can reach.
    """

    participation: dict[Any, float]
    pay: dict[Any, float]
    posts: dict[Any, float]
    impressions_by_user: dict[Any, float]
    names: dict[Any, str]
    value: float
    unit: str
    bound: float | None
    gap: float
    budget: float
    spent: float
    impressions: float
    log_impressions: float
    reach: int
    nano: dict[str, float]
    micro: dict[str, float]
    macro: dict[str, float]
    method: str
    algorithm: str | None = None
    iterations: int
    stop: str
    sweep: list[dict[str, Any]] | None = None
    unreachable: list[Any]
    lost_share: float | None = None
    missing_originals: int | None = None
    local: bool
    evidence: str | None = None


class AllocationAnswer(Answer):
    """A split of the budget, with the evidence of its quality.

    Attributes:
        allocation: The amount for each channel that gets any. If the table has costs, it is money.
        spend, results: What each amount costs, and what it is expected to win.
        outcome: The table's word for what is won.
        value: The expected number of customers or results won; for a robust plan, in the worst
            case.
        past_value, past_split, past_results: With costs, the same for the budget split as in the
            past.
        budget, least_budget: With a target, the budget found, and one below which none reaches it.
        bound: A value that no allowed plan exceeds.
        saturated: Whether more money buys nothing.
        worst_case: The value that the plan guarantees.
        adversary: The chances that the adversary lowers.
        comparison: The `nominal`, `expected` and `robust` plans, each under all three objectives.
    """

    allocation: dict[Any, float]
    spend: dict[Any, float]
    results: dict[Any, float]
    outcome: str
    value: float
    unit: str
    bound: float | None
    spent: float
    past_value: float | None = None
    past_split: dict[Any, float] | None = None
    past_results: dict[Any, float] | None = None
    budget: float | None = None
    least_budget: float | None = None
    saturated: bool
    prior: list[float] | None = None
    worst_case: float | None = None
    adversary: list[dict[str, Any]] | None = None
    comparison: dict[str, dict[str, Any]] | None = None
    method: str
    algorithm: str | None = None
    iterations: int
    stop: str
    channels: int
    customers: int
    edges: int


class OpinionAnswer(Answer):
    """New resistances, with the evidence of their quality.

    Attributes:
        resistance: Every agent's new resistance.
        initial_value, value: The weighted sum of opinions before and after the change.
        bound: The optimum without a budget, which no answer can pass.
        spent: The norm of the change.
        local: Whether a better answer may exist.
        stationarity: The distance from a stationary point.
    """

    initial_value: float
    value: float
    unit: str
    bound: float | None
    budget: float | None
    spent: float
    changed: int
    resistance: dict[Any, float]
    heuristic: bool
    local: bool
    stationarity: float | None
    method: str
    algorithm: str | None = None
    iterations: int
    stop: str
