//! Scores of how well placed each node is to influence others.
//!
//! All of them follow arcs outwards, and return one score per node. To turn a score into a seed
//! set, see [`Heuristic`](crate::Heuristic).

mod collective;
mod cores;
mod katz;
mod pagerank;

pub use collective::collective_influence;
pub(crate) use collective::pick_by_collective_influence;
pub use cores::core_numbers;
use im_core::parallel;
pub use katz::katz;
pub use pagerank::pagerank;

use crate::{Graph, NodeId};

/// The out-degree of every node.
pub fn degree(graph: &Graph) -> Vec<usize> {
    graph.nodes().map(|node| graph.out_degree(node)).collect()
}

/// Computes one number per node, in parallel where the graph is large enough to gain by it.
fn map_nodes(graph: &Graph, score: impl Fn(NodeId) -> f64 + Sync) -> Vec<f64> {
    parallel::tabulate(graph.node_count(), 4096, |node| score(node as NodeId))
}

/// The product of the weight matrix and `vector`.
fn weighted_out_sums(graph: &Graph, vector: &[f64]) -> Vec<f64> {
    map_nodes(graph, |node| {
        graph.out_arcs(node).fold(0.0, |sum, (to, weight)| sum + weight * vector[to as usize])
    })
}
