//! What can go wrong in this crate.

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or input, or an objective that gave NaN.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// Labels were repeated, or too many.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// A function was not finite where a solver evaluated it.
    #[cfg(feature = "allocation")]
    #[error(transparent)]
    Solver(#[from] im_frankwolfe::Error),
    /// A value fell below a bound that holds for every submodular function.
    #[error("the function is not submodular: it takes the value {value}, below the bound {bound}")]
    NotSubmodular {
        /// The value found.
        value: f64,
        /// The lower bound that it contradicts.
        bound: f64,
    },
    /// An instance lists one pair twice.
    #[error("channel {channel:?} and customer {customer:?} are listed together more than once")]
    RepeatedEdge {
        /// The channel's name.
        channel: String,
        /// The customer's name.
        customer: String,
    },
}
