//! The general methods, and the loop that they share.

mod active_set;
mod frank_wolfe;
mod iterate;
mod maximize;
mod method;
mod mirror;
mod projected;
mod step;

pub(crate) use iterate::{Iterate, Stepper};
pub use maximize::Maximize;
pub use method::Method;
pub(crate) use projected::Spectral;
