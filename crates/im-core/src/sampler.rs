//! The contract between a random model and the optimizers that sample it backwards.

use std::ops::Range;
use std::sync::Arc;

use crate::{Error, Limits, NodeId, NodeSets, Ranks, Sketch};

/// A source of reverse-reachable sets: the nodes that would have influenced a random target.
///
/// The expected spread of any seeds must be [`total_value`](Self::total_value) times the chance that
/// a sample holds one of them (Borgs, Brautbar, Chayes and Lucier, ["Maximizing Social Influence in
/// Nearly Optimal Time"](https://doi.org/10.1137/1.9781611973402.70)).
pub trait ReverseSampler: Sync {
    /// The number of nodes. Every member of a sample is below it.
    fn node_count(&self) -> usize;

    /// The spread if everybody is reached.
    fn total_value(&self) -> f64;

    /// Refuses a model whose options break that equation.
    ///
    /// # Errors
    /// By default never.
    fn check_sampling(&self) -> Result<(), Error> {
        Ok(())
    }

    /// The samples numbered `range`, each without repeats.
    ///
    /// Samples are independent, and sample `i` depends only on `rng_seed` and `i`. Ranges can
    /// therefore be drawn on different machines, and [appended](NodeSets::append).
    ///
    /// A sampler may ignore the last two arguments:
    ///
    /// - A sample may end at the first of the `sentinels` that it meets. Where cascades go viral, that
    ///   saves nearly all the work. Other sentinels may give other samples, of the same distribution.
    /// - Once `must_stop` returns true, it may return only the first samples, or none.
    fn sample(
        &self,
        rng_seed: u64,
        range: Range<u64>,
        sentinels: &[NodeId],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> NodeSets;

    /// If the model offers [sketches](Self::sketch), about how many members of samples take as long as a world.
    fn world_cost(&self) -> Option<f64> {
        None
    }

    /// The sets of all targets in the whole worlds numbered `range`, if the model can draw them. Every set
    /// that holds one of the `sentinels` counts as the first of them alone. Sketches only guide a choice, so
    /// they need not be exact.
    fn sketch(&self, _rng_seed: u64, _range: Range<u64>, _sentinels: &[NodeId]) -> Option<Sketch> {
        None
    }

    /// The same with no other members than these `nodes`, if the model can run forwards from each of them, and about
    /// how many members of samples take as long. It means nothing once `must_stop` holds.
    fn sketch_from(
        &self,
        _nodes: &[NodeId],
        (_rng_seed, _range): (u64, Range<u64>),
        _must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<(Sketch, f64)> {
        None
    }

    /// Independent forward runs from `seeds`, if the model can make them: `count`, or fewer at a limit. Each
    /// gives 0 or more, and the spread on average. All `ranks` call it together, and get the same.
    fn simulate(
        &self,
        _seeds: &[NodeId],
        (_rng_seed, _count): (u64, u64),
        _limits: &Limits,
        _ranks: &Ranks,
    ) -> Option<ForwardRuns> {
        None
    }
}

/// The sums over some [forward runs](ReverseSampler::simulate), whose results count as shares of the total value.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ForwardRuns {
    /// The number of runs.
    pub count: f64,
    /// The sum of their results.
    pub sum: f64,
    /// The sum of the squares of their results.
    pub squares: f64,
    /// The variance of `sum`. It may allow for outcomes that no run has shown.
    pub variance: f64,
    /// About how many members of samples take as long.
    pub work: f64,
}

impl<T: ReverseSampler + Send + ?Sized> ReverseSampler for Arc<T> {
    fn node_count(&self) -> usize {
        (**self).node_count()
    }

    fn total_value(&self) -> f64 {
        (**self).total_value()
    }

    fn check_sampling(&self) -> Result<(), Error> {
        (**self).check_sampling()
    }

    fn sample(
        &self,
        rng_seed: u64,
        range: Range<u64>,
        sentinels: &[NodeId],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> NodeSets {
        (**self).sample(rng_seed, range, sentinels, must_stop)
    }

    fn world_cost(&self) -> Option<f64> {
        (**self).world_cost()
    }

    fn sketch(&self, rng_seed: u64, range: Range<u64>, sentinels: &[NodeId]) -> Option<Sketch> {
        (**self).sketch(rng_seed, range, sentinels)
    }

    fn sketch_from(
        &self,
        nodes: &[NodeId],
        worlds: (u64, Range<u64>),
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<(Sketch, f64)> {
        (**self).sketch_from(nodes, worlds, must_stop)
    }

    fn simulate(
        &self,
        seeds: &[NodeId],
        runs: (u64, u64),
        limits: &Limits,
        ranks: &Ranks,
    ) -> Option<ForwardRuns> {
        (**self).simulate(seeds, runs, limits, ranks)
    }
}
