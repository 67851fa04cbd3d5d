//! How often each infected node makes an attempt, and on whom.

use im_core::NodeId;
use im_graph::Graph;

use super::Epidemic;
use crate::cascade::alias::{self, Coin};
use crate::cascade::draws::Draw;

pub(super) struct Contacts {
    graph: Graph,
    /// Each node's rate of attempts, along all its out-arcs together.
    rates: Vec<f64>,
    /// An alias table for each node. Both are empty if all arcs have one weight.
    starts: Vec<usize>,
    coins: Vec<Coin>,
}

impl Contacts {
    pub(super) fn new(graph: &Graph, epidemic: &Epidemic) -> Self {
        let (mut starts, mut coins) = (Vec::new(), Vec::new());
        let rates = if let Some(weight) = graph.uniform_weight() {
            let rate = epidemic.infection(weight);
            graph.nodes().map(|node| rate * graph.out_degree(node) as f64).collect()
        } else {
            let mut arcs = Vec::new();
            starts.push(0);
            coins.reserve_exact(graph.arc_count());
            let add_row = |node| {
                let all =
                    graph.out_arcs(node).map(|(end, weight)| (end, epidemic.infection(weight)));
                arcs.clear();
                arcs.extend(all.filter(|arc| arc.1 > 0.0));
                let rate = arcs.iter().fold(0.0, |sum, arc| sum + arc.1);
                alias::extend(&mut coins, &mut arcs);
                starts.push(coins.len());
                rate
            };
            graph.nodes().map(add_row).collect()
        };
        Self { graph: graph.clone(), rates, starts, coins }
    }

    #[inline]
    pub(super) fn rate(&self, node: NodeId) -> f64 {
        self.rates[node as usize]
    }

    /// Picks the target of an attempt by `node`, whose rate must be positive.
    #[inline]
    pub(super) fn targets(&self, node: NodeId) -> impl Fn(Draw) -> NodeId {
        let ends = self.graph.out_neighbors(node);
        let span = self.starts.get(node as usize..node as usize + 2);
        let coins = span.map(|span| &self.coins[span[0]..span[1]]);
        move |draw| match coins {
            Some(coins) => alias::pick(coins, draw),
            None => ends[draw.below(ends.len()).0],
        }
    }
}
