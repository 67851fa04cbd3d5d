//! The General Information Propagation model.

mod dynamics;
mod objective;
mod options;
mod plain;
mod tuned;

use std::fmt;
use std::sync::Arc;

use dynamics::Dynamics;
use im_core::{NodeId, SetObjective, check};
pub use options::Gip;
pub use plain::GipState;

use crate::Error;

/// A GIP model that is ready to evaluate seed sets. [`Gip`] builds one and describes the model.
///
/// As a [`SetObjective`] it gives NaN for a set with a repeated or unknown node. It has a
/// [relaxation](im_core::Relaxation), so searches can bound its optimum.
#[derive(Clone)]
pub struct GipModel {
    dynamics: Arc<Dynamics>,
    tuned: Arc<dyn tuned::Evaluate>,
    relaxation: Arc<tuned::GipRelaxation>,
}

impl GipModel {
    fn new(dynamics: Arc<Dynamics>, tuned: Arc<dyn tuned::Evaluate>) -> Self {
        Self { relaxation: Arc::new(tuned::GipRelaxation::new(&dynamics)), dynamics, tuned }
    }

    /// The value of `seeds`.
    ///
    /// # Errors
    /// If a seed is repeated or not a node, or the value overflows.
    pub fn spread(&self, seeds: &[NodeId]) -> Result<f64, Error> {
        self.check_seeds(seeds)?;
        let value = self.dynamics.seed_value(seeds) + self.cascade(seeds);
        if value.is_finite() { Ok(value) } else { Err(Error::Overflow) }
    }

    /// The states `x(0)`, `x(1)` and so on, up to the one that ends the cascade.
    ///
    /// ```
    /// # use im_graph::{Direction, Graph};
    /// let graph = Graph::from_edges(Direction::Directed, 3, [(0, 2), (1, 2)])?;
    /// let states = im_diffusion::Gip::new(&graph).build()?.states(&[0, 1])?;
    /// assert_eq!(states[1].active, [(2, 0.2)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a seed is repeated or not a node.
    pub fn states(&self, seeds: &[NodeId]) -> Result<Vec<GipState>, Error> {
        self.check_seeds(seeds)?;
        let mut states = Vec::new();
        plain::propagate(&self.dynamics, seeds, |state| states.push(state.clone()));
        Ok(states)
    }

    /// What a unit of this node's state [is worth](Gip::node_values).
    pub fn node_value(&self, node: NodeId) -> f64 {
        self.dynamics.node_value(node)
    }

    /// The same objective by the paper's algorithm as written, one set at a time. It is slow, and
    /// is here to verify the tuned evaluator.
    pub fn plain(&self) -> impl SetObjective {
        |seeds: &[NodeId]| {
            if self.check_seeds(seeds).is_err() {
                return f64::NAN;
            }
            let mut value = 0.0;
            plain::propagate(&self.dynamics, seeds, |state| value += state.value);
            value
        }
    }

    fn check_seeds(&self, seeds: &[NodeId]) -> Result<(), im_core::Error> {
        check::node_set("the seeds", seeds, self.dynamics.graph.node_count())
    }

    fn cascade(&self, seeds: &[NodeId]) -> f64 {
        let starts = self.dynamics.goes_on(self.dynamics.seed_squares(seeds));
        if starts { self.tuned.cascade(seeds) } else { 0.0 }
    }
}

impl fmt::Debug for GipModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GipModel")
            .field("nodes", &self.dynamics.graph.node_count())
            .field("horizon", &self.dynamics.horizon)
            .field("lanes", &self.tuned.lanes())
            .finish_non_exhaustive()
    }
}
