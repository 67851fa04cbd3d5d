//! The nodes whose removal leaves the least spread.

mod dominators;
mod sample;
mod savings;
mod search;
mod world;

use im_core::rules::{Quota, Rules};
use im_core::{ForwardSampler, IntoVec, Limits, NodeId, PerNode, check};
use im_graph::Graph;

use self::sample::Sampling;
pub use self::search::Blocking;
use self::search::Search;
use crate::Error;

/// Chooses nodes to block, after Xie, Zhang, Wang, Lin and Zhang, ["Minimizing the Influence of
/// Misinformation via Vertex Blocking"](https://arxiv.org/abs/2302.13529).
///
/// In one run, blocking a node saves its subtree in the dominator tree of the sources, so a pass over the
/// runs scores all nodes at once. The search picks greedily, once among all candidates and once among the
/// sources' out-neighbours as in `GreedyReplace`, and swaps until no swap helps. Small problems also start
/// from single nodes. It is a heuristic: the spread is neither submodular nor supermodular in the blocked set.
///
/// The runs are drawn once, and a step looks again only at those that hold its node. Their memory is linear
/// in the size of the graph.
///
/// ```
/// use im_core::{ForwardSampler, NodeId};
/// use im_graph::{Direction, Graph};
/// use im_submodular::Block;
///
/// /// Every arc is live.
/// struct Certain(Graph);
///
/// impl ForwardSampler for Certain {
///     fn live_arcs(&self, _: u64, _: u64, _: &[NodeId], arcs: &mut Vec<[NodeId; 2]>) {
///         arcs.extend(self.0.arcs().map(|(from, to, _)| [from, to]));
///     }
/// }
///
/// let graph = Graph::from_edges(Direction::Directed, 5, [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)])?;
/// let found = Block::new(1).sources([0]).run(&graph, &Certain(graph.clone()))?;
/// assert_eq!((found.blocked, found.initial_value, found.value), (vec![3], 5.0, 3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "GreedyReplace", alias = "immunization", alias = "influence minimization")]
#[derive(Debug, Clone)]
#[must_use]
pub struct Block<'a> {
    rules: Rules,
    sources: Option<Vec<NodeId>>,
    runs: Option<u64>,
    rng_seed: u64,
    limits: Limits<'a>,
}

impl<'a> Block<'a> {
    /// A choice of `k` nodes.
    pub fn new(k: usize) -> Self {
        Self::with_quota(Quota::Count(k))
    }

    /// A choice of nodes whose `costs` sum to at most `budget`.
    pub fn with_budget(costs: impl Into<PerNode>, budget: f64) -> Self {
        Self::with_quota(Quota::Budget { costs: costs.into(), amount: budget })
    }

    fn with_quota(quota: Quota) -> Self {
        let (rules, limits) = (Rules::new(quota), Limits::default());
        Self { rules, sources: None, runs: None, rng_seed: 0, limits }
    }

    im_core::setters! {
        /// Where the spread starts. They are never blocked. The default is one node that each run draws uniformly,
        /// and that starts nothing if it is blocked.
        sources<K>(sources: impl IntoVec<NodeId, K>) => sources = Some(sources.into_list());
        /// The only nodes that may be blocked. The default is all of them.
        candidates<K>(candidates: impl IntoVec<NodeId, K>) => rules.candidates = Some(candidates.into_list());
        /// Chooses on this many runs, or as many as fit in memory. The default is 10,000 or more, and fewer where
        /// runs reach thousands of nodes.
        runs(runs: u64) => runs = Some(runs);
        /// Determines the runs. The default is 0.
        rng_seed(rng_seed: u64);
    }

    im_core::limit_setters!('a, max_evaluations, "blocked sets");

    /// Chooses.
    ///
    /// # Errors
    /// If an option or a node is out of range, `k` exceeds the candidates that are no sources, or the model
    /// refuses the sources or lists an arc out of order.
    pub fn run(&self, graph: &Graph, model: &dyn ForwardSampler) -> Result<Blocking, Error> {
        let (monitor, node_count) = (self.limits.start(), graph.node_count());
        let sources = self.sources.as_deref();
        check::node_set("the sources", sources.unwrap_or_default(), node_count)?;
        model.check_sources(node_count, sources.unwrap_or_default())?;
        self.runs.map_or(Ok(()), |runs| check::that(runs > 0, "runs", runs, "at least 1"))?;
        let constraints = self.rules.check_without(node_count, sources.unwrap_or_default())?;

        let sampling = Sampling::new(graph, model, sources, self.rng_seed)?;
        let sample = sampling.draw(&constraints, self.runs, &monitor)?;
        let mut found = Search::new(sample, &constraints, monitor).run();
        if constraints.is_count {
            // A high degree is the best guess for runs that were not seen.
            let mut rest = constraints.pool.clone();
            rest.sort_by_key(|&node| std::cmp::Reverse(graph.out_degree(node)));
            let mut picked = found.blocked.clone();
            picked.sort_unstable();
            found.idle = constraints.most_seeds() - picked.len();
            let unpicked = rest.into_iter().filter(|node| picked.binary_search(node).is_err());
            found.blocked.extend(unpicked.take(found.idle));
        }
        Ok(found)
    }
}
