//! What can go wrong in setting up or solving a problem.

use im_core::NodeId;

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or input.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// The objective or its gradient is not a number at a feasible point.
    #[error("the objective or its gradient is not finite at a feasible point")]
    NotFinite,
    /// The starting point is not in the feasible set.
    #[error("the starting point is not feasible")]
    InfeasibleStart,
    /// The shares of one newsfeed sum to more than the whole.
    #[error("the shares in the feed of user {viewer} sum to {total}, which is above 1")]
    OverfullFeed {
        /// The platform, counted from 0.
        platform: usize,
        /// The feed's owner.
        viewer: NodeId,
        /// The sum over all origins and content types.
        total: f64,
    },
}
