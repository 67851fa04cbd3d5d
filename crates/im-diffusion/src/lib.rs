//! How influence spreads through a network.
//!
//! Every model of seed sets is a [`SetObjective`](im_core::SetObjective), so every optimizer of the
//! workspace runs on it.
//!
//! ```
//! use im_diffusion::Gip;
//! use im_graph::{Direction, Graph};
//!
//! let graph = Graph::from_edges(Direction::Directed, 3, [(0, 2), (1, 2)])?;
//! let model = Gip::new(&graph).build()?;
//! // By default it takes two active neighbours to reach a node.
//! assert_eq!((model.spread(&[0])?, model.spread(&[0, 1])?), (0.0, 0.2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cascade;
#[cfg(feature = "learn")]
mod cascade_log;
mod error;
mod gip;
#[cfg(feature = "learn")]
mod learn;
#[cfg(feature = "newsfeed")]
mod newsfeed;

pub use cascade::{
    Activation, Band, Cascade, CascadeModel, CurvePoint, Epidemic, Estimate, Simulate,
};
#[cfg(feature = "learn")]
pub use cascade_log::CascadeLog;
pub use error::Error;
pub use gip::{Gip, GipModel, GipState};
#[cfg(feature = "learn")]
pub use learn::{Estimator, Learn, Learned, Likelihoods};
#[cfg(feature = "newsfeed")]
pub use newsfeed::{Impressions, Newsfeed, NewsfeedOperator};
