//! The independent cascade, the linear threshold model, the triggering model and epidemics.
//!
//! All but SIS are searches along the live arcs of a random world. They differ only in their
//! [`Kernel`]s, which are built when a direction is first used.

mod alias;
mod draws;
mod epidemic;
mod independent;
mod objective;
mod options;
mod pass;
mod process;
mod rare;
mod reverse;
mod run;
mod runs;
mod search;
mod sentinels;
mod simulate;
mod sketch;
mod sliced;
mod threshold;
mod trace;
mod triggering;

use std::fmt;
use std::sync::{Arc, OnceLock};

use im_core::{IntoVec, NodeId, Pool, check};
use im_graph::Graph;

use self::draws::{Draw, Purpose};
pub use self::epidemic::{Band, CurvePoint, Epidemic};
use self::epidemic::{Sir, Sis, Stepped};
use self::independent::LiveArcs;
pub use self::options::Cascade;
use self::options::Rule;
use self::process::{Process, Scratch};
use self::search::Kernel;
pub use self::simulate::{Estimate, Simulate};
use self::threshold::{Followers, Leaders};
pub use self::trace::Activation;
use self::triggering::Triggers;
use crate::Error;

/// A checked [`Cascade`], for [`Simulate`] and for optimizers.
///
/// As a [`SetObjective`](im_core::SetObjective) it is the mean over a fixed list of random outcomes, the same for every set.
/// That mean is exactly monotone and submodular, but flatters seeds that were tuned to it: measure
/// them with [`Simulate`]. As a [`ReverseSampler`](im_core::ReverseSampler) it serves OPIM-C and IMM, and as a
/// [`ForwardSampler`](im_core::ForwardSampler) the choice of nodes to block.
///
/// SIS in discrete time is the exception. More seeds can infect fewer there, so it is not submodular, and its
/// reverse samples are only approximate. OPIM-C and IMM refuse it.
pub struct CascadeModel {
    options: Cascade,
    total_value: f64,
    worlds: Draw,
    forward: OnceLock<Process>,
    backward: OnceLock<reverse::Backward>,
    arc_table: OnceLock<sketch::ArcTable>,
    world_cost: OnceLock<f64>,
    stepped: OnceLock<Option<Stepped>>,
    scratch: Pool<Scratch>,
}

impl Cascade {
    /// Checks the options and the weights, in time linear in the graph's size.
    ///
    /// # Errors
    /// If an option is out of range, a probability is above 1, the weights into a node of LT sum to more
    /// than 1.0001, or a model other than IC has rivals.
    pub fn build(mut self) -> Result<CascadeModel, Error> {
        let total_value = self.prepare()?;
        Ok(CascadeModel::new(self, total_value))
    }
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
            stepped: OnceLock::new(),
            scratch: Pool::default(),
        }
    }

    /// The same model with these nodes removed. They are never reached and pass nothing on, and the other arcs
    /// keep their weights.
    ///
    /// # Errors
    /// If a node is repeated, blocked already, a rival or not a node.
    #[doc(alias = "immunize")]
    pub fn without<K>(&self, blocked: impl IntoVec<NodeId, K>) -> Result<Self, Error> {
        let blocked = blocked.into_list();
        self.check_seeds("the blocked nodes", &blocked)?;
        Ok(Self::new(self.options.without(&blocked)?, self.total_value))
    }

    /// The nodes that were [removed](Self::without), in ascending order.
    pub fn blocked(&self) -> &[NodeId] {
        &self.options.blocked
    }

    /// The [rivals' seeds](Cascade::rivals), in ascending order.
    pub fn rivals(&self) -> &[NodeId] {
        &self.options.rivals
    }

    /// The epidemic, if the model is one.
    pub fn epidemic(&self) -> Option<&Epidemic> {
        if let Rule::Epidemic(epidemic) = &self.options.rule { Some(epidemic) } else { None }
    }

    /// How many [runs](Cascade::runs) it averages over as a set objective.
    pub fn runs(&self) -> u64 {
        self.options.runs
    }

    /// Whether `node` is neither blocked nor a rival. Give an optimizer only such candidates.
    pub fn can_seed(&self, node: NodeId) -> bool {
        [self.blocked(), self.rivals()].iter().all(|nodes| nodes.binary_search(&node).is_err())
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.options.graph
    }

    fn is_sis(&self) -> bool {
        self.epidemic().is_some_and(|epidemic| epidemic.is_sis)
    }

    fn has_horizon(&self) -> bool {
        self.epidemic().is_some_and(|epidemic| epidemic.horizon.is_finite())
    }

    /// Whether any path of live arcs from a seed wins a node, however long it is.
    fn is_reachability(&self) -> bool {
        let has_deadline = self.options.max_steps < self.graph().node_count();
        !has_deadline && !self.has_horizon() && self.rivals().is_empty()
    }

    /// The out-arcs of `node`, each with its chance of being live.
    fn chances(&self, node: NodeId) -> impl Iterator<Item = (NodeId, f64)> {
        let epidemic = self.epidemic();
        self.graph().out_arcs(node).map(move |(end, weight)| {
            (end, epidemic.map_or(weight, |epidemic| epidemic.transmissibility(node, weight)))
        })
    }

    fn process(&self, is_forward: bool) -> Process {
        let graph = &self.options.graph;
        Process::Search(match (&self.options.rule, is_forward) {
            (Rule::Independent, true) => Kernel::IndependentForward(LiveArcs::new(graph)),
            (Rule::Independent, false) => Kernel::IndependentBackward(LiveArcs::new(graph)),
            (Rule::Threshold, true) => Kernel::ThresholdForward(Followers(Leaders::new(graph))),
            (Rule::Threshold, false) => Kernel::ThresholdBackward(Leaders::new(graph)),
            (Rule::Triggering(distribution), _) => {
                let distribution = Arc::clone(distribution);
                Kernel::Triggering(Triggers { graph: graph.clone(), distribution, is_forward })
            }
            (Rule::Epidemic(epidemic), _) if epidemic.is_sis => {
                return Process::Sis(Sis::new(graph, epidemic, is_forward));
            }
            (Rule::Epidemic(epidemic), _) => Kernel::Sir(Sir::new(graph, epidemic, is_forward)),
        })
    }

    fn forward(&self) -> &Process {
        self.forward.get_or_init(|| self.process(true))
    }

    fn check(&self, seeds: &[NodeId]) -> Result<(), im_core::Error> {
        check::node_set("the seeds", seeds, self.options.graph.node_count())
    }

    /// Also refuses the nodes that [cannot be seeds](Self::can_seed), which an optimizer may still try.
    fn check_seeds(&self, list: &'static str, nodes: &[NodeId]) -> Result<(), im_core::Error> {
        check::node_set(list, nodes, self.graph().node_count())?;
        nodes.iter().find(|&&node| !self.can_seed(node)).map_or(Ok(()), |node| {
            let (role, range) = match self.blocked().contains(node) {
                true => ("blocked", "in the network"),
                false => ("a rival's seed", "on one side only"),
            };
            let name = format_args!("node {:?} of {list}", self.graph().label(*node));
            Err(check::invalid(name, role, range))
        })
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
