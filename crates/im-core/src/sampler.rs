//! The contract between a random model and the optimizers that sample it backwards.

use std::ops::Range;
use std::sync::Arc;

use crate::NodeSets;

/// A source of reverse-reachable sets: the nodes that would have influenced a random target.
///
/// The expected spread of any seeds must be [`total_value`](Self::total_value) times the chance that
/// a sample holds one of them (Borgs, Brautbar, Chayes and Lucier, "Maximizing Social Influence in
/// Nearly Optimal Time").
pub trait ReverseSampler: Sync {
    /// The number of nodes. Every member of a sample is below it.
    fn node_count(&self) -> usize;

    /// The spread if everybody is reached.
    fn total_value(&self) -> f64;

    /// The samples numbered `range`, each without repeats.
    ///
    /// Samples are independent, and sample `i` depends only on `rng_seed` and `i`. Ranges can
    /// therefore be drawn on different machines, and [appended](NodeSets::append).
    fn sample(&self, rng_seed: u64, range: Range<u64>) -> NodeSets;
}

impl<T: ReverseSampler + Send + ?Sized> ReverseSampler for Arc<T> {
    fn node_count(&self) -> usize {
        (**self).node_count()
    }

    fn total_value(&self) -> f64 {
        (**self).total_value()
    }

    fn sample(&self, rng_seed: u64, range: Range<u64>) -> NodeSets {
        (**self).sample(rng_seed, range)
    }
}
