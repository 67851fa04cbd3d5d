//! The random instances of the paper's section 5.1.

use im_core::rng;
use im_graph::{Direction, Graph};
use rand::RngExt;

use crate::agents::{HIGHEST, LOWEST};
use crate::{Agents, Error};

/// Keep these draws independent of a graph generator with the same `rng_seed`.
const AGENT_STREAM: u64 = u64::MAX - 1;
const TIE_STREAM: u64 = u64::MAX - 2;

impl Agents {
    /// Agents by the paper's recipe.
    ///
    /// Opinions are uniform in `[0, 1]`. The bounds are 0.001 and 0.999, except that each is, with a
    /// chance of 1%, uniform in `[0.001, 0.1]` or `[0.9, 0.999]`. Resistances are uniform between them.
    pub fn random(count: usize, rng_seed: u64) -> Self {
        let mut rng = rng::stream(rng_seed, AGENT_STREAM);
        let mut agents = Self::new(vec![0.0; count], vec![1.0; count]);
        for agent in 0..count {
            let min = if rng.random_bool(0.01) { rng.random_range(LOWEST..0.1) } else { LOWEST };
            let max = if rng.random_bool(0.01) { rng.random_range(0.9..HIGHEST) } else { HIGHEST };
            agents.opinions[agent] = rng.random();
            agents.resistances[agent] = rng.random_range(min..max);
            (agents.min_resistances[agent], agents.max_resistances[agent]) = (min, max);
        }
        agents
    }
}

/// The same network with the paper's tie strengths: uniform in `(0, 1]`, and equal in both directions
/// if every arc has a reverse. Self-loops are dropped.
///
/// # Errors
/// As [`Graph::from_edges`].
pub fn random_ties(graph: &Graph, rng_seed: u64) -> Result<Graph, Error> {
    let mut rng = rng::stream(rng_seed, TIE_STREAM);
    let is_mutual = graph.nodes().all(|node| graph.out_neighbors(node) == graph.in_neighbors(node));
    let direction = if is_mutual { Direction::Undirected } else { Direction::Directed };
    let ties = graph
        .arcs()
        .filter(|&(from, to, _)| !is_mutual || from < to)
        .map(|(from, to, _)| (from, to, 1.0 - rng.random::<f64>()));
    Ok(Graph::from_edges(direction, graph.node_count(), ties)?
        .with_labels(graph.labels().clone())?)
}
