//! Seed sets from the structure of the graph alone, with no evaluation of a model.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use im_core::{Limits, Stop, check, rng};
use rand::seq::IndexedRandom;

use crate::centrality;
use crate::{Error, Graph, NodeId};

/// A rule for picking seeds. Seeds come best first, and ties go to the lowest id, which in a
/// graph read from a file is the node that appears first.
///
/// The two discounts are from Chen, Wang and Yang, ["Efficient influence maximization in social
/// networks"](https://doi.org/10.1145/1557019.1557047).
///
/// ```
/// use im_graph::{Direction, Graph, Heuristic};
///
/// let graph = Graph::from_edges(Direction::Directed, 4, [(2, 0), (2, 1), (3, 0)])?;
/// assert_eq!(Heuristic::Degree.pick(&graph, 2)?, [2, 3]);
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
#[doc(alias("degree discount", "single discount"))]
pub enum Heuristic {
    /// The highest out-degrees.
    Degree,
    /// The highest out-degree, not counting arcs to the seeds already picked.
    SingleDiscount,
    /// The highest `d − 2t − (d − t)·t·p`, for a node of out-degree `d` with `t` seeds among its
    /// neighbours. On a directed graph, arcs to seeds lower `d` and arcs from seeds set `t`.
    DegreeDiscount {
        /// The chance `p` that an arc passes influence on.
        probability: f64,
    },
    /// The highest [Katz centrality](centrality::katz) at its default attenuation.
    Katz,
    /// The highest [core numbers](centrality::core_numbers), then the highest out-degrees.
    KCore,
    /// The highest [collective influence](centrality::collective_influence), recomputed after
    /// each seed is removed from the graph. Ties go to the higher remaining degree.
    CollectiveInfluence {
        /// The radius of the ball; 3 is usual.
        radius: usize,
    },
    /// The highest [PageRank](centrality::pagerank) at its default damping.
    PageRank,
    /// A uniform sample.
    Random {
        /// Determines the sample.
        rng_seed: u64,
    },
}

impl Heuristic {
    /// Picks `k` distinct seeds.
    ///
    /// # Errors
    /// If `k` is 0 or above the number of nodes, or the rule's own parameter is out of range.
    pub fn pick(self, graph: &Graph, k: usize) -> Result<Vec<NodeId>, Error> {
        Ok(self.pick_within(graph, k, None, &Limits::default())?.0)
    }

    /// Picks `k` distinct seeds from `candidates`.
    ///
    /// # Errors
    /// As [`pick`](Self::pick), and if a candidate is repeated or not a node.
    pub fn pick_among(
        self,
        graph: &Graph,
        k: usize,
        candidates: &[NodeId],
    ) -> Result<Vec<NodeId>, Error> {
        Ok(self.pick_within(graph, k, Some(candidates), &Limits::default())?.0)
    }

    /// Picks under limits, and tells why it ended. Only collective influence can take long enough
    /// to look at them; cut short, it fills the set by a cheap bound on its score.
    ///
    /// # Errors
    /// As [`pick_among`](Self::pick_among).
    pub fn pick_within(
        self,
        graph: &Graph,
        k: usize,
        candidates: Option<&[NodeId]>,
        limits: &Limits,
    ) -> Result<(Vec<NodeId>, Stop), Error> {
        let pool = check::candidates(k, candidates, graph.node_count())?;
        let by_score = |scores: Vec<f64>| top(&pool, k, |node| ordered(scores[node as usize]));
        let seeds = match self {
            Self::Degree => top(&pool, k, |node| graph.out_degree(node)),
            Self::SingleDiscount => discounted(graph, &pool, k, |free, _| free),
            Self::DegreeDiscount { probability } => {
                check::fraction("probability", probability)?;
                discounted(graph, &pool, k, |free, seeds| free - seeds - free * seeds * probability)
            }
            Self::Katz => by_score(centrality::katz(graph, None)?),
            Self::KCore => {
                let cores = centrality::core_numbers(graph);
                top(&pool, k, |node| (cores[node as usize], graph.out_degree(node)))
            }
            Self::CollectiveInfluence { radius } => {
                return Ok(centrality::pick_by_collective_influence(
                    graph,
                    radius,
                    k,
                    &pool,
                    limits.start(),
                ));
            }
            Self::PageRank => by_score(centrality::pagerank(graph, None)?),
            Self::Random { rng_seed } => {
                pool.sample(&mut rng::stream(rng_seed, 0), k).copied().collect()
            }
        };
        Ok((seeds, Stop::Complete))
    }
}

fn top<S: Ord>(pool: &[NodeId], k: usize, score: impl Fn(NodeId) -> S) -> Vec<NodeId> {
    let rank = |&node: &NodeId| (Reverse(score(node)), node);
    let mut best = pool.to_vec();
    best.select_nth_unstable_by_key(k - 1, rank);
    best.truncate(k);
    best.sort_unstable_by_key(rank);
    best
}

/// Picks by `score(arcs to non-seeds, arcs from seeds)`, updated after every pick.
fn discounted(
    graph: &Graph,
    pool: &[NodeId],
    k: usize,
    score: impl Fn(f64, f64) -> f64,
) -> Vec<NodeId> {
    let mut arcs: Vec<(f64, f64)> =
        graph.nodes().map(|node| (graph.out_degree(node) as f64, 0.0)).collect();
    let entry = |node: NodeId, arcs: &[(f64, f64)]| {
        let (free, from_seeds) = arcs[node as usize];
        (ordered(score(free, from_seeds)), Reverse(node))
    };
    let mut available = vec![false; graph.node_count()];
    pool.iter().for_each(|&node| available[node as usize] = true);
    let mut queue: BinaryHeap<_> = pool.iter().map(|&node| entry(node, &arcs)).collect();

    let mut seeds = Vec::with_capacity(k);
    while seeds.len() < k
        && let Some(popped @ (_, Reverse(seed))) = queue.pop()
    {
        if !available[seed as usize] || popped != entry(seed, &arcs) {
            continue;
        }
        available[seed as usize] = false;
        seeds.push(seed);
        let (sources, targets) = (graph.in_neighbors(seed), graph.out_neighbors(seed));
        sources.iter().for_each(|&node| arcs[node as usize].0 -= 1.0);
        targets.iter().for_each(|&node| arcs[node as usize].1 += 1.0);
        queue.extend(sources.iter().chain(targets).map(|&node| entry(node, &arcs)));
    }
    seeds
}

/// An integer that is ordered as `value` is.
fn ordered(value: f64) -> i64 {
    let magnitude = value.abs().to_bits() as i64;
    if value < 0.0 { -magnitude } else { magnitude }
}
