//! What can go wrong in a search.

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or set of nodes, or an objective that gave NaN.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// The starting set could not be computed.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// A bound was asked for, and the objective offers none.
    #[error("the objective has no relaxation to bound its optimum with, as GIP has")]
    NoRelaxation,
    /// An exhaustive search was asked for that would not end in any useful time.
    #[error("there are about {sets:.1e} sets to try; set a time limit or an evaluation limit")]
    TooManySets {
        /// How many sets the search would have to evaluate.
        sets: f64,
    },
}
