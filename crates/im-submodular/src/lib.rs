//! Greedy maximization of objectives on node sets.

mod error;
mod greedy;

pub use error::Error;
pub use greedy::Greedy;
