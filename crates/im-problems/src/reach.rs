//! Whom some seeds reach, which is worked out only when an answer is drawn.

use std::sync::Arc;
use std::time::Duration;

use im_core::{Limits, NodeId};
use im_graph::Graph;

use crate::model::Diffusion;

/// A picture may take a twentieth of the time limit, and at least this long.
const LEAST_PICTURE_TIME: Duration = Duration::from_millis(500);

/// A cascade on a network. It shares the graph's storage, and holds none of a search's.
#[derive(Debug, Clone)]
pub(crate) struct Reach {
    pub(crate) graph: Graph,
    /// `None` for the user's own, which cannot say whom it reaches.
    pub(crate) model: Option<Arc<dyn Diffusion>>,
    /// `None` stands for one random node in each run.
    pub(crate) seeds: Option<Vec<NodeId>>,
    pub(crate) rng_seed: u64,
    pub(crate) time_limit: Option<Duration>,
}

impl Reach {
    pub(crate) fn new(
        (graph, model): (&Graph, &dyn Diffusion),
        seeds: Option<&[NodeId]>,
        rng_seed: u64,
        limits: &Limits,
    ) -> Self {
        let seeds = seeds.map(<[NodeId]>::to_vec);
        Self {
            graph: graph.clone(),
            model: model.for_picture(),
            seeds,
            rng_seed,
            time_limit: picture_time(limits),
        }
    }
}

pub(crate) fn picture_time(limits: &Limits) -> Option<Duration> {
    limits.time_limit().map(|limit| (limit / 20).max(LEAST_PICTURE_TIME))
}
