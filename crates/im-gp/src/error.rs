//! What can go wrong in this crate.

use im_core::{Failure, NodeId};

use crate::Observation;

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option, point or value.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// The initial design could not be drawn from the graph.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// A covariance matrix is far from positive definite, so the space's distances are not Euclidean.
    #[error("the covariance of the points is not positive definite")]
    NotPositiveDefinite,
    /// A set was given a value that no model can learn from.
    #[error("the value of the set {seeds:?} is {value}, but must be a finite number")]
    NotFinite {
        /// The set.
        seeds: Vec<NodeId>,
        /// Its value.
        value: f64,
        /// All that was observed before, to [tell](crate::Study::tell) a new study.
        earlier: Vec<Observation>,
    },
    /// The objective failed with an error of its own.
    #[error("the objective failed on the set {seeds:?}: {cause}")]
    ObjectiveFailed {
        /// The set.
        seeds: Vec<NodeId>,
        /// The objective's error.
        #[source]
        cause: Failure,
        /// All that was observed before.
        earlier: Vec<Observation>,
    },
}
