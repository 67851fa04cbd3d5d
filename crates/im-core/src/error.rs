//! The failures that every crate of the workspace can meet.

use std::error::Error as StdError;
use std::fmt;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::NodeId;

/// A bad option, a bad set of nodes, or an objective that broke its contract.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is outside its valid range.
    #[error("{name} is {value}, but must be {expected}")]
    InvalidParameter {
        /// The option's name.
        name: String,
        /// The value given.
        value: String,
        /// The valid range, in words.
        expected: String,
    },
    /// A list names a node that does not exist.
    #[error("node {node} in {list} does not exist: there are {node_count} nodes")]
    UnknownNode {
        /// What the list is for.
        list: &'static str,
        /// The node named.
        node: NodeId,
        /// How many nodes there are.
        node_count: usize,
    },
    /// A list names a node twice.
    #[error("node {node} appears more than once in {list}")]
    RepeatedNode {
        /// What the list is for.
        list: &'static str,
        /// The node named twice.
        node: NodeId,
    },
    /// Two inputs that describe the same things differ in length.
    #[error("{name} has {found} entries, but {expected} are needed")]
    LengthMismatch {
        /// The input's name.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The length it must have.
        expected: usize,
    },
    /// The objective gave no number for a set.
    #[error("the objective is NaN for the set {set:?}")]
    NanObjective {
        /// The set that was evaluated.
        set: Vec<NodeId>,
    },
    /// The objective failed with an error of its own.
    #[error("the objective failed on the set {set:?}: {cause}")]
    ObjectiveFailed {
        /// The set that was evaluated.
        set: Vec<NodeId>,
        /// The objective's error.
        #[source]
        cause: Failure,
    },
    /// The run was shared, and another process is no longer in it.
    #[error("another rank has failed or ended")]
    RankLeft,
}

/// An objective's own error. It is the [`source`](StdError::source) of the optimizer's error.
#[derive(Debug, Clone)]
pub struct Failure(Arc<dyn StdError + Send + Sync>);

impl Failure {
    /// Wraps any error, or a message.
    pub fn new(error: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        Self(error.into().into())
    }
}

impl Deref for Failure {
    type Target = dyn StdError + Send + Sync;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl PartialEq for Failure {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

// The error is only ever read, so a panic cannot leave it half changed.
impl UnwindSafe for Failure {}
impl RefUnwindSafe for Failure {}
