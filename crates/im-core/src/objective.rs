//! The contract between a model and an optimizer of seed sets.

use std::sync::Arc;

use rayon::prelude::*;

use crate::{Error, Failure, Limits, Monitor, NodeId, Relaxation, ReverseSampler, parallel};

/// A function to maximize over sets of nodes.
///
/// Only [`value`](Self::value) is required, and every `Fn(&[NodeId]) -> f64 + Sync` has it. The
/// batch methods default to calling it in parallel; a model that can share work between similar
/// sets overrides them, and every optimizer speeds up.
///
/// A set is a slice of distinct nodes in any order. The same set must always get the same value,
/// up to rounding; [`MonteCarlo`](crate::MonteCarlo) sees to that for a random model. NaN means that
/// the set has no value, and ends an optimizer with an error.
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
        values_of(sets, &|set| self.value(set))
    }

    /// The value of `base` with each of `candidates` added alone. No candidate is in `base`.
    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        additions_to(base, candidates, &|set| self.value(set))
    }

    /// The value of `set` with one of `leaving` replaced by one of `entering`, for every pair.
    ///
    /// Entry `i * entering.len() + j` belongs to `leaving[i]` and `entering[j]`. All of `leaving`
    /// and none of `entering` are in `set`.
    fn swaps(&self, set: &[NodeId], leaving: &[NodeId], entering: &[NodeId]) -> Vec<f64> {
        let row = |&gone: &NodeId| self.additions(&without(set, gone), entering);
        parallel::map(leaving, row).concat()
    }

    /// How many sets one batch call should cover.
    ///
    /// Optimizers look at their limits and act on improvements between calls, so this should be
    /// the least size at which the batch methods are efficient. It must not depend on the number
    /// of threads, because it shapes the path that a search takes. In a pool of more threads than
    /// this, optimizers evaluate several batches at once.
    fn batch_size(&self) -> usize {
        8
    }

    /// Whether the objective is monotone and submodular, as the guarantees of greedy methods
    /// assume. By default only one with a [reverse sampler](Capabilities::reverse_sampler) is.
    /// [`submodular`] says so of a closure.
    fn is_submodular(&self) -> bool {
        self.capabilities().reverse_sampler.is_some()
    }

    /// What it offers beside values. The default is nothing. Optimizers ask before every batch, so
    /// this must be cheap.
    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities::default()
    }
}

type OfSet<'a, T> = Box<dyn Fn(&[NodeId]) -> T + Sync + 'a>;
type Estimator<'a> = Box<dyn Fn(&[NodeId], &Limits) -> Option<Score> + Sync + 'a>;
type Values<'a> = Box<dyn Fn(&[Vec<NodeId>]) -> Vec<f64> + Send + Sync + 'a>;
type Surrogate<'a> = OfSet<'a, Option<(Vec<f64>, Values<'a>)>>;
type Interruptible<'a> =
    Box<dyn FnOnce(&'a (dyn Fn() -> bool + Sync)) -> Box<dyn SetObjective + 'a> + 'a>;

/// What a [`SetObjective`] offers beside values. Name the fields that apply, and take the others from
/// the default, which offers nothing.
///
/// ```
/// use im_core::{Capabilities, NodeId, SetObjective};
///
/// struct Worths(Vec<f64>);
///
/// impl SetObjective for Worths {
///     fn value(&self, set: &[NodeId]) -> f64 {
///         set.iter().map(|&node| self.0[node as usize]).sum()
///     }
///     fn capabilities(&self) -> Capabilities<'_> {
///         Capabilities { node_count: Some(self.0.len()), ..Capabilities::default() }
///     }
/// }
/// assert_eq!(Worths(vec![1.0; 3]).capabilities().node_count, Some(3));
/// ```
#[derive(Default)]
pub struct Capabilities<'a> {
    /// The number of nodes that it is defined on. Optimizers refuse a graph of another size.
    pub node_count: Option<usize>,
    /// The cost of each set in a batch of [unrelated ones](SetObjective::values), in visits to an arc.
    /// A billion visits take about a second. Searches plan by these costs and not by the clock. Where
    /// one is missing, they assume a visit to every node and arc.
    pub set_cost: Option<f64>,
    /// The cost of each set in a long list of [additions](SetObjective::additions) or swaps.
    pub addition_cost: Option<f64>,
    /// The cost of each tangent of the relaxation.
    pub tangent_cost: Option<f64>,
    /// The same model as a source of reverse-reachable sets.
    pub reverse_sampler: Option<&'a dyn ReverseSampler>,
    /// A concave function above the objective. Searches bound the optimum with it.
    pub relaxation: Option<&'a dyn Relaxation>,
    /// A far cheaper approximation near a set, which guides searches on large graphs. They check every
    /// answer on the objective. It gives a pair:
    ///
    /// 1. for each node, roughly what it would add to the set, or for a member to the other members;
    /// 2. an approximation of [`values`](SetObjective::values) that is exact for the set itself.
    pub surrogate: Option<Surrogate<'a>>,
    /// If the value is a mean over fixed random runs, the score of a set on other runs. Optimizers
    /// report it in place of the value that they maximized.
    pub fresh_score: Option<OfSet<'a, Score>>,
    /// The same for a caller who sets the limits. Optimizers do not use it, and report the value that
    /// they maximized.
    pub estimate: Option<Estimator<'a>>,
    /// Hands over the error that made the value of a set NaN, if there was one.
    pub take_failure: Option<OfSet<'a, Option<Failure>>>,
    /// If one call can take long: the same objective, with calls that end once the given closure returns
    /// true. A mean is then over the runs so far, and the sets of a batch that were not reached get −∞.
    pub interruptible: Option<Interruptible<'a>>,
}

crate::debug_fields!(Capabilities<'_> { node_count });

impl Monitor<'_> {
    /// Calls `evaluate` on the objective. If that is [interruptible](Capabilities::interruptible),
    /// the time limit or the progress closure can cut the call short.
    pub fn watching<T>(
        &self,
        objective: &dyn SetObjective,
        evaluate: impl FnOnce(&dyn SetObjective) -> T,
    ) -> T {
        let must_stop: &(dyn Fn() -> bool + Sync) = &self.watch();
        let watched = objective.capabilities().interruptible.map(|make| make(must_stop));
        evaluate(watched.as_deref().unwrap_or(objective))
    }

    /// The objective's [fresh score](Capabilities::fresh_score) of `set`, if it has one. A limit
    /// can shorten its runs.
    pub fn fresh_score(&self, objective: &dyn SetObjective, set: &[NodeId]) -> Option<Score> {
        self.watching(objective, |watched| Some(watched.capabilities().fresh_score?(set)))
    }
}

impl Error {
    /// The error for a `set` whose value was NaN, with the objective's own error if it has one.
    #[cold]
    pub fn no_value(objective: &dyn SetObjective, set: Vec<NodeId>) -> Self {
        match objective.capabilities().take_failure.and_then(|take| take(&set)) {
            Some(cause) => Self::ObjectiveFailed { set, cause },
            None => Self::NanObjective { set },
        }
    }
}

/// With a trait object, the parallel loops below are compiled once and not for each objective.
type Value<'a> = &'a (dyn Fn(&[NodeId]) -> f64 + Sync);

fn values_of(sets: &[Vec<NodeId>], value: Value) -> Vec<f64> {
    sets.par_iter().map(|set| value(set)).collect()
}

fn additions_to(base: &[NodeId], candidates: &[NodeId], value: Value) -> Vec<f64> {
    let with_spare_place = || [base, &[0]].concat();
    let value_with = |set: &mut Vec<NodeId>, &candidate: &NodeId| {
        set[base.len()] = candidate;
        value(set)
    };
    candidates.par_iter().map_init(with_spare_place, value_with).collect()
}

/// A value that was estimated from random runs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The mean over the runs.
    pub value: f64,
    /// The standard error of that mean.
    pub std_error: f64,
}

impl Score {
    /// A mean and its standard error.
    pub fn new(value: f64, std_error: f64) -> Self {
        Self { value, std_error }
    }
}

impl<F: Fn(&[NodeId]) -> f64 + Sync> SetObjective for F {
    fn value(&self, set: &[NodeId]) -> f64 {
        self(set)
    }
}

/// Declares that a closure is monotone and submodular, which gives greedy methods their guarantee and
/// lets them skip most evaluations.
pub fn submodular<F: Fn(&[NodeId]) -> f64 + Sync>(value: F) -> impl SetObjective {
    Submodular(value)
}

struct Submodular<F>(F);

impl<F: Fn(&[NodeId]) -> f64 + Sync> SetObjective for Submodular<F> {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.0(set)
    }

    fn is_submodular(&self) -> bool {
        true
    }
}

/// Passes every method on to the objective that a pointer holds.
macro_rules! forward {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        fn $name(&self, $($argument: $kind),*) -> $result {
            (**self).$name($($argument),*)
        }
    )*};
    (all) => {
        forward! {
            value(set: &[NodeId]) -> f64;
            values(sets: &[Vec<NodeId>]) -> Vec<f64>;
            additions(base: &[NodeId], candidates: &[NodeId]) -> Vec<f64>;
            swaps(set: &[NodeId], leaving: &[NodeId], entering: &[NodeId]) -> Vec<f64>;
            batch_size() -> usize;
            is_submodular() -> bool;
            capabilities() -> Capabilities<'_>;
        }
    };
}

impl<T: SetObjective + Send + ?Sized> SetObjective for Arc<T> {
    forward!(all);
}

// A box or a reference of any `T` would overlap with those of closures, which are objectives already.
impl SetObjective for &(dyn SetObjective + '_) {
    forward!(all);
}

impl SetObjective for Box<dyn SetObjective + '_> {
    forward!(all);
}

impl SetObjective for Box<dyn SetObjective + Send + '_> {
    forward!(all);
}

impl SetObjective for Box<dyn SetObjective + Send + Sync + '_> {
    forward!(all);
}

pub(crate) fn sorted(set: &[NodeId]) -> Vec<NodeId> {
    let mut nodes = set.to_vec();
    nodes.sort_unstable();
    nodes
}

pub(crate) fn without(set: &[NodeId], gone: NodeId) -> Vec<NodeId> {
    set.iter().copied().filter(|&node| node != gone).collect()
}
