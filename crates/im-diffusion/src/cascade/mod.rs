//! The independent cascade, the linear threshold model and the triggering model.
//!
//! All three are searches along the live arcs of a random world. They differ only in their
//! [`Kernel`]s, which are built when a direction is first used.

mod alias;
mod draws;
mod independent;
mod objective;
mod options;
mod pass;
mod rare;
mod reverse;
mod runs;
mod search;
mod sentinels;
mod simulate;
mod sketch;
mod sliced;
mod threshold;
mod triggering;

use std::fmt;
use std::sync::{Arc, OnceLock};

use im_core::{NodeId, PerNode, check};
use im_graph::Graph;

use self::draws::{Draw, Purpose};
use self::independent::LiveArcs;
pub use self::options::Cascade;
use self::options::Rule;
use self::pass::{Visit, in_one_lane};
use self::search::{Kernel, Search};
pub use self::simulate::{Activation, Estimate, Simulate};
use self::threshold::{Followers, Leaders};
use self::triggering::Triggers;
use crate::pool::Pool;

/// A checked [`Cascade`], for [`Simulate`] and for optimizers.
///
/// As a [`SetObjective`](im_core::SetObjective) it is the mean over a fixed list of random outcomes, the same for every set.
/// That mean is exactly monotone and submodular, but flatters seeds that were tuned to it: measure
/// them with [`Simulate`]. As a [`ReverseSampler`](im_core::ReverseSampler) it serves OPIM-C and IMM.
pub struct CascadeModel {
    options: Cascade,
    total_value: f64,
    worlds: Draw,
    forward: OnceLock<Kernel>,
    backward: OnceLock<reverse::Backward>,
    arc_table: OnceLock<sketch::ArcTable>,
    world_cost: OnceLock<f64>,
    searches: Pool<Search>,
}

impl CascadeModel {
    fn new(options: Cascade, total_value: f64) -> Self {
        Self {
            worlds: Draw::root(options.rng_seed, Purpose::Objective),
            options,
            total_value,
            forward: OnceLock::new(),
            backward: OnceLock::new(),
            arc_table: OnceLock::new(),
            world_cost: OnceLock::new(),
            searches: Pool::default(),
        }
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.options.graph
    }

    fn kernel(&self, is_forward: bool) -> Kernel {
        let graph = &self.options.graph;
        match (&self.options.rule, is_forward) {
            (Rule::Independent, true) => Kernel::IndependentForward(LiveArcs::new(graph)),
            (Rule::Independent, false) => Kernel::IndependentBackward(LiveArcs::new(graph)),
            (Rule::Threshold, true) => Kernel::ThresholdForward(Followers(Leaders::new(graph))),
            (Rule::Threshold, false) => Kernel::ThresholdBackward(Leaders::new(graph)),
            (Rule::Triggering(distribution), _) => {
                let distribution = Arc::clone(distribution);
                Kernel::Triggering(Triggers { graph: graph.clone(), distribution, is_forward })
            }
        }
    }

    fn forward(&self) -> &Kernel {
        self.forward.get_or_init(|| self.kernel(true))
    }

    /// Leaves in `search` what `seeds` reach in `world`, and returns its value.
    fn run_once(&self, search: &mut Search, world: Draw, seeds: &[NodeId]) -> f64 {
        search.begin(self.options.graph.node_count(), [world]);
        search.spread(self.forward(), in_one_lane(seeds), self.options.max_steps);
        self.worth(search.reached())
    }

    fn worth(&self, visits: &[Visit]) -> f64 {
        match &self.options.node_values {
            PerNode::Same(value) => value * visits.len() as f64,
            values => visits.iter().fold(0.0, |sum, visit| sum + values.get(visit.node as usize)),
        }
    }

    fn check(&self, seeds: &[NodeId]) -> Result<(), im_core::Error> {
        check::node_set("the seeds", seeds, self.options.graph.node_count())
    }
}

/// A clone builds its own kernels when it first needs them.
impl Clone for CascadeModel {
    fn clone(&self) -> Self {
        Self::new(self.options.clone(), self.total_value)
    }
}

impl fmt::Debug for CascadeModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CascadeModel").field(&self.options).finish()
    }
}
