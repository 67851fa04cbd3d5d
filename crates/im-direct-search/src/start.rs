//! Where a search begins.

use im_core::NodeId;
use im_core::rng::Stream;
use im_graph::{Graph, Heuristic};
use rand::seq::IndexedRandom;

use crate::Error;

/// The set that a search starts from. Options that take one also accept a [`Heuristic`] or a list
/// of nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Start {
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

impl From<Heuristic> for Start {
    fn from(heuristic: Heuristic) -> Self {
        Self::Heuristic(heuristic)
    }
}

impl From<Vec<NodeId>> for Start {
    fn from(nodes: Vec<NodeId>) -> Self {
        Self::Set(nodes)
    }
}

impl From<&Vec<NodeId>> for Start {
    fn from(nodes: &Vec<NodeId>) -> Self {
        Self::Set(nodes.clone())
    }
}

impl From<&[NodeId]> for Start {
    fn from(nodes: &[NodeId]) -> Self {
        Self::Set(nodes.to_vec())
    }
}

impl<const N: usize> From<[NodeId; N]> for Start {
    fn from(nodes: [NodeId; N]) -> Self {
        Self::Set(nodes.to_vec())
    }
}
