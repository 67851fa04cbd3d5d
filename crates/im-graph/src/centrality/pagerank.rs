//! PageRank, turned to measure influence.

use im_core::check;

use super::{map_nodes, weighted_out_sums};
use crate::{Error, Graph};

const TOLERANCE: f64 = 1e-12;

/// Brin and Page's PageRank, against the direction of influence: every node passes its rank to those it listens
/// to, in proportion to the weights. A node that listens to nobody passes it to everybody.
///
/// `damping` is the chance of following an arc rather than jumping; `None` stands for 0.85.
/// Ranks sum to 1. Each of at most `ln 1e-12 / ln damping` rounds costs one pass over the arcs.
///
/// It is from their ["The anatomy of a large-scale hypertextual Web search
/// engine"](https://doi.org/10.1016/S0169-7552%2898%2900110-X).
///
/// ```
/// use im_graph::{Direction, Graph, centrality::pagerank};
///
/// let star = Graph::from_edges(Direction::Directed, 3, [(0, 1), (0, 2)])?;
/// let ranks = pagerank(&star, None)?;
/// assert!(ranks[0] > ranks[1] && ranks[1] == ranks[2]);
/// # Ok::<(), im_graph::Error>(())
/// ```
///
/// # Errors
/// If the damping is not between 0 and 0.999.
pub fn pagerank(graph: &Graph, damping: impl Into<Option<f64>>) -> Result<Vec<f64>, Error> {
    let damping = damping.into().unwrap_or(0.85);
    check::that((0.0..=0.999).contains(&damping), "damping", damping, "between 0 and 0.999")?;
    let count = graph.node_count() as f64;
    let attention = map_nodes(graph, |node| graph.in_arcs(node).map(|arc| arc.1).sum());

    let mut ranks = vec![1.0 / count; graph.node_count()];
    // The error shrinks by `damping` in every round, so this many always suffice.
    for _ in 0..=TOLERANCE.log(damping).ceil() as usize {
        let per_weight =
            |(&rank, &total): (&f64, &f64)| if total > 0.0 { rank / total } else { 0.0 };
        let shares: Vec<f64> = ranks.iter().zip(&attention).map(per_weight).collect();
        let received = weighted_out_sums(graph, &shares);
        let jump = (1.0 - damping * received.iter().sum::<f64>()) / count;
        let mut change = 0.0;
        for (rank, received) in ranks.iter_mut().zip(received) {
            let next = jump + damping * received;
            change += (next - *rank).abs();
            *rank = next;
        }
        if change < TOLERANCE {
            break;
        }
    }
    Ok(ranks)
}
