//! Preferential attachment.

use im_core::{check, rng};
use rand::RngExt;

use super::{check_nodes, finish, reserve};
use crate::{Error, Graph, NodeId};

/// The Barabási-Albert model: from a star on `m + 1` nodes, each new node links to `m` distinct
/// earlier ones with chances proportional to their degrees. It has exactly `m·(nodes − m)` edges.
///
/// It is from their ["Emergence of Scaling in Random
/// Networks"](https://doi.org/10.1126/science.286.5439.509).
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("BA", "preferential attachment", "scale-free"))]
pub struct BarabasiAlbert {
    nodes: usize,
    edges_per_node: usize,
    rng_seed: u64,
}

impl BarabasiAlbert {
    /// A graph of `nodes` nodes, at least 2.
    pub fn new(nodes: usize) -> Self {
        Self { nodes, edges_per_node: 5.min(nodes.saturating_sub(1)), rng_seed: 0 }
    }

    im_core::setters! {
        /// The edges `m` that each new node brings, from 1 to `nodes − 1`. The default is 5.
        edges_per_node(edges_per_node: usize);
        /// Determines the graph. The default is 0.
        rng_seed(rng_seed: u64);
    }

    /// Draws the graph.
    ///
    /// # Errors
    /// If an option is out of range, or the graph would be too large.
    pub fn generate(&self) -> Result<Graph, Error> {
        let Self { nodes, edges_per_node, rng_seed } = *self;
        check_nodes(nodes, 2)?;
        check::count("edges_per_node", edges_per_node, 1, nodes - 1)?;
        let mut rng = rng::stream(rng_seed, 0);
        let mut pairs =
            reserve(nodes, edges_per_node as f64 * (nodes - edges_per_node) as f64, 16.0)?;
        pairs.extend((1..=edges_per_node as NodeId).map(|leaf| (leaf, 0)));

        let mut last_chosen_by = vec![0; nodes];
        for node in edges_per_node as NodeId + 1..nodes as NodeId {
            let earlier = pairs.len();
            while pairs.len() < earlier + edges_per_node {
                // A node is an end of as many edges as its degree.
                let end = rng.random_range(0..2 * earlier);
                let target = <[NodeId; 2]>::from(pairs[end / 2])[end % 2];
                if std::mem::replace(&mut last_chosen_by[target as usize], node) != node {
                    pairs.push((node, target));
                }
            }
        }
        finish(nodes, pairs)
    }
}
