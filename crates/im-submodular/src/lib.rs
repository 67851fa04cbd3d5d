//! Problems with diminishing returns.
//!
//! - [`Greedy`] maximizes an objective on node sets.
//! - [`lattice`] minimizes a submodular function on an integer lattice or a box.
//! - [`allocation`] splits a budget over channels whose effect is uncertain.

pub mod allocation;
mod error;
mod greedy;
pub mod lattice;

pub use error::Error;
pub use greedy::Greedy;
