//! What can go wrong in this crate.

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or input.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// A graph could not be built.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// A linear solve ended too far from the equilibrium.
    #[error(
        "the equilibrium did not converge: its error is {error:.1e} after {iterations} iterations, \
         with a least resistance of {least_resistance:e}"
    )]
    NotConverged {
        /// The estimated error of the mean opinion.
        error: f64,
        /// The iterations spent.
        iterations: u64,
        /// Resistances near 0 make the system nearly singular.
        least_resistance: f64,
    },
}
