//! What can go wrong in this crate.

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or set of nodes, or an objective that gave NaN.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
}
