//! Small worlds from a rewired ring.

use hashbrown::HashSet;
use im_core::{check, rng};
use rand::RngExt;

use super::{check_nodes, finish, reserve, unordered};
use crate::{Error, Graph, NodeId};

/// How often a free target is sought before an edge is left in place, as it must be in a graph
/// that is nearly complete.
const ATTEMPTS: usize = 64;

/// The Watts-Strogatz model: a ring where each node is linked to its nearest neighbours, after
/// which some edges move one end to a random node. It has exactly `nodes · degree / 2` edges.
///
/// It is from their ["Collective dynamics of 'small-world' networks"](https://doi.org/10.1038/30918).
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("WS", "small world"))]
pub struct WattsStrogatz {
    nodes: usize,
    degree: usize,
    rewiring: f64,
    rng_seed: u64,
}

impl WattsStrogatz {
    /// A graph of `nodes` nodes, at least 3.
    pub fn new(nodes: usize) -> Self {
        Self { nodes, degree: 10.min(nodes.saturating_sub(1) / 2 * 2), rewiring: 0.1, rng_seed: 0 }
    }

    im_core::setters! {
        /// The number of neighbours on the ring: even, and below `nodes`. The default is 10.
        degree(degree: usize);
        /// The chance that an edge moves. The default is 0.1.
        rewiring(rewiring: f64);
        /// Determines the graph. The default is 0.
        rng_seed(rng_seed: u64);
    }

    /// Draws the graph.
    ///
    /// # Errors
    /// If an option is out of range, or the graph would be too large.
    pub fn generate(&self) -> Result<Graph, Error> {
        let Self { nodes, degree, rewiring, rng_seed } = *self;
        check_nodes(nodes, 3)?;
        check::count("degree", degree, 2, nodes - 1)?;
        check::that(degree % 2 == 0, "degree", degree, "even")?;
        check::fraction("rewiring", rewiring)?;
        let mut pairs = reserve(nodes, nodes as f64 * degree as f64 / 2.0, 32.0)?;
        for node in 0..nodes {
            let ahead = (node + 1..=node + degree / 2).map(|other| (other % nodes) as NodeId);
            pairs.extend(ahead.map(|other| (node as NodeId, other)));
        }

        let mut rng = rng::stream(rng_seed, 0);
        let mut present: HashSet<_> = pairs.iter().map(|&(u, v)| unordered(u, v)).collect();
        for (node, other) in &mut pairs {
            if !rng.random_bool(rewiring) {
                continue;
            }
            let mut draws = (0..ATTEMPTS).map(|_| rng.random_range(0..nodes as NodeId));
            if let Some(new) = draws.find(|&v| v != *node && present.insert(unordered(*node, v))) {
                present.remove(&unordered(*node, *other));
                *other = new;
            }
        }
        finish(nodes, pairs)
    }
}
