//! Guesses from the graph alone at which nodes are worth evaluating.

use std::collections::HashMap;

use im_core::NodeId;
use im_core::rng::Stream;
use im_graph::{Graph, SharedAudience};
use rand::RngExt;

use crate::neighborhood::Neighborhood;

/// The lists of fellows are forgotten when they hold this many nodes.
const MOST_REMEMBERED: usize = 1 << 22;

pub(super) struct Shortlister {
    audience: SharedAudience,
    /// The candidates, the most promising first.
    pub(super) pool: Vec<NodeId>,
    allowed: Vec<bool>,
    fellows: HashMap<NodeId, Vec<NodeId>>,
    k: usize,
}

impl Shortlister {
    pub(super) fn new(graph: &Graph, neighborhood: &Neighborhood) -> Self {
        Self {
            audience: SharedAudience::new(graph),
            pool: neighborhood.pool.clone(),
            allowed: neighborhood.allowed.clone(),
            fellows: HashMap::new(),
            k: neighborhood.k,
        }
    }

    /// A candidate whose rank by degree is uniform on a logarithmic scale: mostly hubs, but anybody can be.
    pub(super) fn any(&self, rng: &mut Stream) -> NodeId {
        self.pool[log_uniform(self.pool.len(), rng) - 1]
    }

    /// Up to `count` candidates outside `set` that share the most of its audience, the best first.
    pub(super) fn shortlist(&mut self, set: &[NodeId], count: usize) -> Vec<NodeId> {
        self.audience.top(set, count, |node| self.allowed[node as usize])
    }

    /// The fellows of `node`: the candidates that share the most of its audience, the best first.
    pub(super) fn fellows(&mut self, node: NodeId) -> &[NodeId] {
        if !self.fellows.contains_key(&node) {
            let count = (2 * self.k).max(32);
            if self.fellows.len() * count > MOST_REMEMBERED {
                self.fellows.clear();
            }
            let fellows = self.shortlist(&[node], count);
            self.fellows.insert(node, fellows);
        }
        &self.fellows[&node]
    }

    /// One of the fellows of `node`, the closer the likelier; or anybody, if it has none.
    pub(super) fn any_fellow(&mut self, node: NodeId, rng: &mut Stream) -> NodeId {
        match self.fellows(node) {
            [] => self.any(rng),
            fellows => fellows[log_uniform(fellows.len(), rng) - 1],
        }
    }

    /// Fills `set` with `centre` and its fellows, leaving a few out at random, and then with
    /// hubs. It takes nobody from `barred` unless it must.
    pub(super) fn fill(
        &mut self,
        neighborhood: &Neighborhood,
        set: Vec<NodeId>,
        centre: NodeId,
        barred: &[NodeId],
        rng: &mut Stream,
    ) -> Vec<NodeId> {
        let near = [&[centre], self.fellows(centre)].concat();
        let wanted = near.iter().filter(|_| rng.random_bool(0.85)).chain(&self.pool);
        neighborhood.fit(set, wanted.filter(|node| !barred.contains(node)).chain(barred))
    }
}

/// A whole number from 1 to `most`, uniform on a logarithmic scale.
pub(super) fn log_uniform(most: usize, rng: &mut Stream) -> usize {
    ((most as f64 + 1.0).powf(rng.random()) as usize).clamp(1, most.max(1))
}
