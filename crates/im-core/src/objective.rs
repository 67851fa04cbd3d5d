//! The contract between a model and an optimizer of seed sets.

use rayon::prelude::*;

use crate::NodeId;

/// A function to maximize over sets of nodes.
///
/// Only [`value`](Self::value) is required, and every `Fn(&[NodeId]) -> f64 + Sync` has it. The
/// batch methods default to calling it in parallel; a model that can share work between similar
/// sets overrides them, and every optimizer speeds up.
///
/// A set is a slice of distinct nodes in any order. The same set must always get the same value,
/// up to rounding. NaN means that the set has no value, and ends an optimizer with an error.
///
/// ```
/// use im_core::{NodeId, SetObjective};
///
/// /// Counts the distinct topics that a set of authors covers.
/// struct Coverage(Vec<u64>);
///
/// impl SetObjective for Coverage {
///     fn value(&self, set: &[NodeId]) -> f64 {
///         let topics = set.iter().fold(0, |topics, &node| topics | self.0[node as usize]);
///         f64::from(topics.count_ones())
///     }
/// }
///
/// let coverage = Coverage(vec![0b011, 0b110, 0b001]);
/// assert_eq!(coverage.swaps(&[0, 2], &[0, 2], &[1]), [3.0, 3.0]);
/// ```
pub trait SetObjective: Sync {
    /// The value of `set`.
    fn value(&self, set: &[NodeId]) -> f64;

    /// The value of each of `sets`.
    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        sets.par_iter().map(|set| self.value(set)).collect()
    }

    /// The value of `base` with each of `candidates` added alone. No candidate is in `base`.
    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        let with_spare_place = || [base, &[0]].concat();
        let value_with = |set: &mut Vec<NodeId>, &candidate: &NodeId| {
            set[base.len()] = candidate;
            self.value(set)
        };
        candidates.par_iter().map_init(with_spare_place, value_with).collect()
    }

    /// The value of `set` with one of `leaving` replaced by one of `entering`, for every pair.
    ///
    /// Entry `i * entering.len() + j` belongs to `leaving[i]` and `entering[j]`. All of `leaving`
    /// and none of `entering` are in `set`.
    fn swaps(&self, set: &[NodeId], leaving: &[NodeId], entering: &[NodeId]) -> Vec<f64> {
        let row = |&gone: &NodeId| self.additions(&without(set, gone), entering);
        leaving.par_iter().map(row).collect::<Vec<_>>().concat()
    }

    /// How many sets one batch call should cover.
    ///
    /// Optimizers look at their limits and act on improvements between calls, so this should be
    /// the least size at which the batch methods are efficient. It must not depend on the number
    /// of threads, because it shapes the path that a search takes.
    fn batch_size(&self) -> usize {
        8
    }

    /// The number of nodes that the objective is defined on, if it knows.
    ///
    /// Optimizers use it to refuse a graph of another size.
    fn node_count(&self) -> Option<usize> {
        None
    }
}

impl<F: Fn(&[NodeId]) -> f64 + Sync> SetObjective for F {
    fn value(&self, set: &[NodeId]) -> f64 {
        self(set)
    }
}

pub(crate) fn without(set: &[NodeId], gone: NodeId) -> Vec<NodeId> {
    set.iter().copied().filter(|&node| node != gone).collect()
}
