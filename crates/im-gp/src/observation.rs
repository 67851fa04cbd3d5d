//! One result of a trial.

use im_core::NodeId;

/// A set in ascending order, and the value that it was seen to have.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Observation {
    /// The set.
    pub seeds: Vec<NodeId>,
    /// Its value.
    pub value: f64,
}
