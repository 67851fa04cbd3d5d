//! Which nodes may enter a set, and in what order a poll tries them.

use std::cmp::Reverse;
use std::ops::Range;

use im_core::rules::Constraints;
use im_core::{NodeId, check};
use im_graph::Graph;
use itertools::Itertools;

use crate::brute_force::binomial;

/// The first stage of a poll has at most this many candidates, and each next one this many times
/// more. Later stages rarely hold an improvement, so they are sized for throughput.
const FIRST_STAGE: usize = 64;
const STAGE_GROWTH: usize = 8;

pub(crate) struct Neighborhood<'a> {
    graph: &'a Graph,
    pub(crate) constraints: &'a Constraints,
    /// The size of a set. Under a budget, that of the set which the start of the pool makes.
    pub(crate) k: usize,
    cheapest: f64,
    /// The candidates, most promising first if `network_aware` or under a budget.
    pub(crate) pool: Vec<NodeId>,
    pub(crate) allowed: Vec<bool>,
    pub(crate) network_aware: bool,
}

/// The candidates outside a set, cut into stages.
pub(crate) struct Entrants {
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) stages: Vec<Range<usize>>,
}

impl<'a> Neighborhood<'a> {
    pub(crate) fn new(graph: &'a Graph, constraints: &'a Constraints, network_aware: bool) -> Self {
        let mut allowed = vec![false; graph.node_count()];
        let mut pool = constraints.pool.clone();
        pool.iter().for_each(|&node| allowed[node as usize] = true);
        pool.sort_unstable_by_key(|&node| {
            (network_aware.then(|| Reverse(graph.out_degree(node))), node)
        });
        if !constraints.is_count {
            let rate = |node| (graph.out_degree(node) + 1) as f64 / constraints.cost_of(node).abs();
            pool.sort_by(|&a, &b| rate(b).total_cmp(&rate(a)));
        }
        let cheapest =
            pool.iter().map(|&node| constraints.cost_of(node)).fold(f64::INFINITY, f64::min);
        let mut neighborhood = Self {
            graph,
            constraints,
            k: constraints.budget as usize,
            cheapest,
            pool,
            allowed,
            network_aware,
        };
        if !constraints.is_count {
            neighborhood.k = neighborhood.fit(Vec::new(), &neighborhood.pool).len();
        }
        neighborhood
    }

    /// Adds to `set` those of `nodes` that it lacks and that still fit, in their order.
    pub(crate) fn fit<'n>(
        &self,
        mut set: Vec<NodeId>,
        nodes: impl IntoIterator<Item = &'n NodeId>,
    ) -> Vec<NodeId> {
        let mut left = self.constraints.left(&set);
        for &node in nodes {
            let cost = self.constraints.cost_of(node);
            if left < self.cheapest {
                break;
            } else if cost <= left && !set.contains(&node) {
                set.push(node);
                left -= cost;
            }
        }
        set
    }

    /// The candidates, highest out-degree first.
    pub(crate) fn hubs(&self) -> Vec<NodeId> {
        self.pool
            .iter()
            .copied()
            .sorted_by_key(|&node| Reverse(self.graph.out_degree(node)))
            .collect()
    }

    /// The most seeds that can be exchanged at once within `distance`.
    pub(crate) fn most_swaps(&self, distance: usize) -> usize {
        if self.constraints.is_count {
            (distance / 2).min(self.k).min(self.pool.len() - self.k)
        } else {
            1
        }
    }

    /// The number of other sets within `distance` of a set.
    pub(crate) fn size(&self, distance: usize) -> f64 {
        let with_swaps =
            |swaps| binomial(self.k, swaps) * binomial(self.pool.len() - self.k, swaps);
        (1..=self.most_swaps(distance)).map(with_swaps).sum()
    }

    /// Requires `k` distinct candidates, or ones within the budget.
    pub(crate) fn check(&self, name: &'static str, set: &[NodeId]) -> Result<(), im_core::Error> {
        if self.constraints.is_count {
            check::length(name, set.len(), self.k)?;
        }
        check::node_set(name, set, self.graph.node_count())?;
        let cost = self.constraints.budget - self.constraints.left(set);
        check::that(
            self.constraints.left(set) >= 0.0,
            format_args!("the cost of {name}"),
            cost,
            "within the budget",
        )?;
        match set.iter().find(|&&node| !self.allowed[node as usize]) {
            Some(node) => Err(check::invalid(format!("a node in {name}"), node, "a candidate")),
            None => Ok(()),
        }
    }

    /// `set` must be sorted.
    pub(crate) fn entrants(&self, set: &[NodeId], batch_size: usize) -> Entrants {
        let outside = self.pool.iter().copied().filter(|node| set.binary_search(node).is_err());
        if !self.network_aware {
            let nodes: Vec<NodeId> = outside.collect();
            return Entrants { stages: stages(0..nodes.len(), nodes.len()).collect(), nodes };
        }
        let mut adjacent = vec![false; self.graph.node_count()];
        for &seed in set {
            for &node in self.graph.out_neighbors(seed).iter().chain(self.graph.in_neighbors(seed))
            {
                adjacent[node as usize] = true;
            }
        }
        let (near, far): (Vec<_>, Vec<_>) = outside.partition(|&node| adjacent[node as usize]);
        let phases = [0..near.len(), near.len()..near.len() + far.len()];
        let stages =
            phases.into_iter().flat_map(|phase| stages(phase, batch_size.min(FIRST_STAGE)));
        Entrants { stages: stages.collect(), nodes: [near, far].concat() }
    }
}

fn stages(mut rest: Range<usize>, mut width: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let stage = rest.start..rest.end.min(rest.start.saturating_add(width));
        (rest.start, width) = (stage.end, width.saturating_mul(STAGE_GROWTH));
        (!stage.is_empty()).then_some(stage)
    })
}
