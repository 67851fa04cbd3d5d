//! Where a search begins.

use im_core::NodeId;
use im_core::rng::Stream;
use im_graph::{Graph, Heuristic};
use rand::seq::IndexedRandom;

use crate::Error;

/// The set that a search starts from.
#[derive(Debug, Clone)]
pub(crate) enum Start {
    /// The heuristic's pick among the candidates.
    Heuristic(Heuristic),
    /// `k` nodes drawn from the first `4k` that single discount picks, as in the paper.
    PseudoRandom,
    /// These `k` nodes.
    Set(Vec<NodeId>),
}

impl Start {
    pub(crate) fn pick(
        &self,
        graph: &Graph,
        k: usize,
        pool: &[NodeId],
        rng: &mut Stream,
    ) -> Result<Vec<NodeId>, Error> {
        Ok(match self {
            Self::Heuristic(heuristic) => heuristic.pick_among(graph, k, pool)?,
            Self::PseudoRandom => {
                let top =
                    Heuristic::SingleDiscount.pick_among(graph, pool.len().min(4 * k), pool)?;
                top.sample(rng, k).copied().collect()
            }
            Self::Set(nodes) => nodes.clone(),
        })
    }
}
