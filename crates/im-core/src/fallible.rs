//! Objectives that can fail with an error of their own.

use std::collections::HashMap;
use std::error::Error;
use std::sync::{Arc, Mutex, PoisonError};

use crate::objective::sorted;
use crate::{Capabilities, Failure, NodeId, SetObjective};

/// The errors that no optimizer has asked for yet, by their sorted sets.
#[derive(Debug, Clone, Default)]
pub(crate) struct Failures(Arc<Mutex<HashMap<Vec<NodeId>, Failure>>>);

impl Failures {
    /// The value, or else NaN, with the error kept for [`take`](Self::take).
    pub(crate) fn or_nan(&self, set: &[NodeId], outcome: Result<f64, Failure>) -> f64 {
        outcome.unwrap_or_else(|failure| {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(sorted(set), failure);
            f64::NAN
        })
    }

    pub(crate) fn take(&self, set: &[NodeId]) -> Option<Failure> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).remove(&sorted(set))
    }
}

type Evaluate<'a> = dyn Fn(&[NodeId]) -> Result<f64, Failure> + Send + Sync + 'a;

/// An objective from a closure that returns a `Result`. Its first error ends the optimizer.
///
/// ```
/// use std::{error::Error, num::ParseFloatError};
/// use im_core::{Evaluator, Fallible, Limits};
///
/// let sales = Fallible::new(|set| ["12.5", "lost"][set[0] as usize].parse::<f64>());
/// let error = Evaluator::new(&sales, 2, &Limits::default())?.value(&[1]).unwrap_err();
/// assert!(error.source().is_some_and(|cause| cause.is::<ParseFloatError>()));
/// # Ok::<(), im_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Fallible<'a> {
    evaluate: Arc<Evaluate<'a>>,
    failures: Failures,
    is_submodular: bool,
}

impl<'a> Fallible<'a> {
    /// The objective that `evaluate` computes.
    pub fn new<E: Into<Box<dyn Error + Send + Sync>>>(
        evaluate: impl Fn(&[NodeId]) -> Result<f64, E> + Send + Sync + 'a,
    ) -> Self {
        let evaluate = Arc::new(move |set: &[NodeId]| evaluate(set).map_err(Failure::new));
        Self { evaluate, failures: Failures::default(), is_submodular: false }
    }

    /// Whether it is [monotone and submodular](SetObjective::is_submodular). The default is no.
    #[must_use]
    pub fn submodular(self, is_submodular: bool) -> Self {
        Self { is_submodular, ..self }
    }
}

impl SetObjective for Fallible<'_> {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.failures.or_nan(set, (self.evaluate)(set))
    }

    fn is_submodular(&self) -> bool {
        self.is_submodular
    }

    fn capabilities(&self) -> Capabilities<'_> {
        let take_failure = |set: &[NodeId]| self.failures.take(set);
        Capabilities { take_failure: Some(Box::new(take_failure)), ..Capabilities::default() }
    }
}

crate::debug_fields!(Fallible<'_> {});
