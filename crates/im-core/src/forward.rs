//! The contract between a random model and the optimizers that block nodes.

use crate::{Error, NodeId};

/// A source of single runs, each as the live arcs that a spread from some sources could use.
///
/// A node is reached in a run if those arcs lead to it, and blocking nodes must leave the other arcs as
/// they are.
pub trait ForwardSampler: Sync {
    /// What reaching `node` is worth: 0 or more.
    fn node_value(&self, _node: NodeId) -> f64 {
        1.0
    }

    /// Refuses a graph of this size, or these sources, if the model cannot take them.
    ///
    /// # Errors
    /// By default never.
    fn check_sources(&self, _node_count: usize, _sources: &[NodeId]) -> Result<(), Error> {
        Ok(())
    }

    /// Appends the live arcs out of the nodes that `sources` reach, as `[from, to]`. Each starts at a source or
    /// at the end of an earlier one, and may be repeated. Runs are independent, and one depends only on
    /// `rng_seed` and its number.
    fn live_arcs(&self, rng_seed: u64, run: u64, sources: &[NodeId], arcs: &mut Vec<[NodeId; 2]>);
}
