//! The General Information Propagation model.

mod dynamics;
mod options;
mod plain;
mod tuned;

use std::fmt;
use std::sync::Arc;

use dynamics::Dynamics;
use im_core::{NodeId, NotSubmodular, SetObjective, check};
pub use options::Gip;
pub use plain::GipState;

use crate::Error;

/// The layers of a longer cascade may not fit their memory, and batches are then far slower.
const LONG_CASCADE: usize = 64;

/// A GIP model that is ready to evaluate seed sets. [`Gip`] builds one and describes the model.
///
/// As a [`SetObjective`] it gives NaN for a set with a repeated or unknown node.
#[derive(Clone)]
pub struct GipModel {
    dynamics: Arc<Dynamics>,
    tuned: Arc<dyn tuned::Evaluate>,
}

impl GipModel {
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

    /// The same objective by the paper's algorithm as written, one set at a time. It is slow, and
    /// is here to verify the tuned evaluator.
    pub fn plain(&self) -> impl SetObjective {
        NotSubmodular(|seeds: &[NodeId]| {
            if self.check_seeds(seeds).is_err() {
                return f64::NAN;
            }
            let mut value = 0.0;
            plain::propagate(&self.dynamics, seeds, |state| value += state.value);
            value
        })
    }

    fn check_seeds(&self, seeds: &[NodeId]) -> Result<(), im_core::Error> {
        check::node_set("the seeds", seeds, self.dynamics.graph.node_count())
    }

    fn cascade(&self, seeds: &[NodeId]) -> f64 {
        let starts = self.dynamics.goes_on(self.dynamics.seed_squares(seeds));
        if starts { self.tuned.cascade(seeds) } else { 0.0 }
    }
}

impl SetObjective for GipModel {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.spread(set).unwrap_or(f64::NAN)
    }

    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        let complete = |(cascade, set): (f64, &Vec<NodeId>)| {
            let starts = self.dynamics.goes_on(self.dynamics.seed_squares(set));
            let value = self.dynamics.seed_value(set) + if starts { cascade } else { 0.0 };
            if self.check_seeds(set).is_ok() && value.is_finite() { value } else { f64::NAN }
        };
        self.tuned.in_lanes(sets).into_iter().zip(sets).map(complete).collect()
    }

    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        if self.check_seeds(base).is_err() {
            return vec![f64::NAN; candidates.len()];
        }
        let dynamics = &*self.dynamics;
        let (base_value, base_squares) = (dynamics.seed_value(base), dynamics.seed_squares(base));
        let complete = |(cascade, &candidate): (f64, &NodeId)| {
            let starts = dynamics.goes_on(base_squares + dynamics.seed_squares(&[candidate]));
            let value =
                base_value + dynamics.seed_value(&[candidate]) + if starts { cascade } else { 0.0 };
            let is_new = dynamics.graph.nodes().contains(&candidate) && !base.contains(&candidate);
            if is_new && value.is_finite() { value } else { f64::NAN }
        };
        self.tuned.cascades(base, candidates).into_iter().zip(candidates).map(complete).collect()
    }

    fn batch_size(&self) -> usize {
        // A call should take much longer than laying out its base set, but well under a second.
        let Dynamics { graph, horizon, .. } = &*self.dynamics;
        let passes =
            (1 << 30) / (graph.arc_count() + graph.node_count()).saturating_mul(*horizon).max(1);
        if *horizon > LONG_CASCADE {
            return (passes / 2).clamp(4, 1 << 16);
        }
        passes.saturating_mul(self.tuned.lanes()).clamp(64, 1 << 16)
    }

    fn node_count(&self) -> Option<usize> {
        Some(self.dynamics.graph.node_count())
    }

    fn is_submodular(&self) -> bool {
        false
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
