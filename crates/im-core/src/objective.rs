//! The contract between a model and an optimizer of seed sets.

use std::any::Any;
use std::sync::Arc;

use rayon::prelude::*;

use crate::{EvaluationCost, Failure, NodeId, Relaxation, ReverseSampler, Surrogate, parallel};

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

    /// What its calls cost, if it knows. Otherwise a search assumes that each visits every node and arc.
    fn evaluation_cost(&self) -> Option<EvaluationCost> {
        None
    }

    /// The number of nodes that the objective is defined on, if it knows.
    ///
    /// Optimizers use it to refuse a graph of another size.
    fn node_count(&self) -> Option<usize> {
        None
    }

    /// Whether the objective is monotone and submodular, as the guarantees of greedy methods
    /// assume. By default only a [reverse sampler](Self::reverse_sampler) is; [`Submodular`] says so
    /// of a closure.
    fn is_submodular(&self) -> bool {
        self.reverse_sampler().is_some()
    }

    /// If [`value`](Self::value) is a mean over fixed random runs, the score of `set` on other runs.
    /// Optimizers report it in place of the value that they maximized.
    fn fresh_score(&self, _set: &[NodeId]) -> Option<Score> {
        None
    }

    /// Hands over the error that made the value of `set` NaN, if there was one.
    fn take_failure(&self, _set: &[NodeId]) -> Option<Failure> {
        None
    }

    /// The same model as a source of reverse-reachable sets, if it is one.
    fn reverse_sampler(&self) -> Option<&dyn ReverseSampler> {
        None
    }

    /// A concave function above the objective, if it has one. Searches bound the optimum with it.
    fn relaxation(&self) -> Option<&dyn Relaxation> {
        None
    }

    /// A far cheaper approximation near `set`, if it has one. Searches use it on large graphs.
    fn surrogate(&self, _set: &[NodeId]) -> Option<Surrogate<'_>> {
        None
    }

    /// If one call can take long, the same objective with calls that end once `must_stop` holds. A
    /// mean is then over the runs so far, and the sets of a batch that were not reached get −∞.
    fn interruptible<'s>(
        &'s self,
        _must_stop: &'s (dyn Fn() -> bool + Sync),
    ) -> Option<Box<dyn SetObjective + 's>> {
        None
    }

    /// The model itself, for a caller that knows its type but holds it behind a pointer.
    fn as_any(&self) -> Option<&dyn Any> {
        None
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
#[derive(Debug, Clone, Copy)]
pub struct Submodular<F: Fn(&[NodeId]) -> f64>(pub F);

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
    (all_but_batches) => {
        forward! {
            value(set: &[NodeId]) -> f64;
            batch_size() -> usize;
            evaluation_cost() -> Option<EvaluationCost>;
            node_count() -> Option<usize>;
            is_submodular() -> bool;
            fresh_score(set: &[NodeId]) -> Option<Score>;
            take_failure(set: &[NodeId]) -> Option<Failure>;
            reverse_sampler() -> Option<&dyn ReverseSampler>;
            relaxation() -> Option<&dyn Relaxation>;
            surrogate(set: &[NodeId]) -> Option<Surrogate<'_>>;
            as_any() -> Option<&dyn Any>;
        }
    };
    (all) => {
        forward!(all_but_batches);
        forward! {
            values(sets: &[Vec<NodeId>]) -> Vec<f64>;
            additions(base: &[NodeId], candidates: &[NodeId]) -> Vec<f64>;
            swaps(set: &[NodeId], leaving: &[NodeId], entering: &[NodeId]) -> Vec<f64>;
        }

        fn interruptible<'s>(
            &'s self,
            must_stop: &'s (dyn Fn() -> bool + Sync),
        ) -> Option<Box<dyn SetObjective + 's>> {
            (**self).interruptible(must_stop)
        }
    };
}
pub(crate) use forward;

impl<T: SetObjective + Send + ?Sized> SetObjective for Arc<T> {
    forward!(all);
}

// A box of any `T` would overlap with boxed closures, which are objectives already.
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
