//! Where a search begins.

use im_core::NodeId;
use im_core::rng::Stream;
use im_graph::{Graph, Heuristic};
use rand::seq::IndexedRandom;

use crate::Error;
use crate::neighborhood::Neighborhood;

/// The set that a search starts from. Under a budget, the most out-arcs for the cost stand in for any heuristic.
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
        neighborhood: &Neighborhood,
        rng: &mut Stream,
    ) -> Result<Vec<NodeId>, Error> {
        let (k, pool) = (neighborhood.k, &neighborhood.constraints.pool);
        let (has_budget, by_price) = (!neighborhood.constraints.is_count, &neighborhood.pool);
        Ok(match self {
            Self::Heuristic(_) if has_budget => neighborhood.fit(Vec::new(), by_price),
            Self::PseudoRandom if has_budget => {
                let top = by_price[..pool.len().min(4 * k)].sample(rng, k);
                neighborhood.fit(Vec::new(), top.chain(by_price))
            }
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
