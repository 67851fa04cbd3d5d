//! What can go wrong in building a graph.

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or list of nodes.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// The two directions of an undirected edge have different weights.
    #[error(
        "{from:?} -> {to:?} has weight {} but the reverse has {}, so the graph is not undirected",
        weights[0], weights[1]
    )]
    AmbiguousDirection {
        /// One end's label.
        from: String,
        /// The other end's label.
        to: String,
        /// The weights of the two directions.
        weights: [f64; 2],
    },
    /// An edge is listed twice with different weights.
    #[error("{from:?} -> {to:?} is listed with weights {} and {}", weights[0], weights[1])]
    ConflictingWeights {
        /// The source's label.
        from: String,
        /// The target's label.
        to: String,
        /// Two of the weights given.
        weights: [f64; 2],
    },
    /// Two labels differ only in case or a final period.
    #[error("{:?} and {:?} look alike, and could be one label or two", .0[0], .0[1])]
    Lookalikes([String; 2]),
    /// No node has this label.
    #[error("no node is labelled {0:?}")]
    UnknownLabel(String),
    /// A label was given twice where each must be distinct.
    #[error("{0:?} is given more than once")]
    RepeatedLabel(String),
    /// The graph would not fit 32-bit indices or the memory available.
    #[error("{count} {what} are more than a graph can hold here")]
    TooLarge {
        /// Nodes or arcs.
        what: &'static str,
        /// How many were asked for.
        count: u64,
    },
}

impl Error {
    /// Refuses a count that 32-bit indices cannot address.
    ///
    /// # Errors
    /// [`TooLarge`](Self::TooLarge).
    pub fn unless_indexable(what: &'static str, count: usize) -> Result<(), Self> {
        let count = count as u64;
        if count < u32::MAX.into() { Ok(()) } else { Err(Self::TooLarge { what, count }) }
    }
}
