//! A cheap approximation of an objective near one set.

use std::fmt;

use crate::NodeId;

type Values<'a> = dyn Fn(&[Vec<NodeId>]) -> Vec<f64> + Send + Sync + 'a;

/// What a model can tell cheaply about the sets near a given one. It only guides a search, which checks
/// every answer on the objective.
#[non_exhaustive]
pub struct Surrogate<'a> {
    /// For each node, roughly what it would add to the set, or for a member what it adds to the others.
    pub gains: Vec<f64>,
    /// Roughly the value of each of some sets. For the set itself it is exact.
    pub values: Box<Values<'a>>,
}

impl<'a> Surrogate<'a> {
    /// A gain for each node, and an approximation of [`values`](crate::SetObjective::values).
    pub fn new(
        gains: Vec<f64>,
        values: impl Fn(&[Vec<NodeId>]) -> Vec<f64> + Send + Sync + 'a,
    ) -> Self {
        Self { gains, values: Box::new(values) }
    }
}

impl fmt::Debug for Surrogate<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surrogate").finish_non_exhaustive()
    }
}
