//! Problems with diminishing returns.
//!
//! - [`Greedy`], [`Celf`] and [`StochasticGreedy`] maximize an objective on node
//!   sets.
//! - [`Opim`] and [`Imm`] choose seeds with a guarantee, by maximum coverage of reverse-reachable sets.
//!   [`Samples`] keeps those for further questions.
//! - [`Block`] chooses the nodes whose removal leaves the least spread.
//! - `lattice` minimizes a submodular function on an integer lattice or a box.
//! - `allocation` splits a budget over channels whose effect is uncertain.
//!
//! The last two modules need the feature `allocation`, which is on by default.

#[cfg(feature = "allocation")]
pub mod allocation;
mod blocking;
mod coverage;
mod error;
mod greedy;
#[cfg(feature = "allocation")]
pub mod lattice;
mod sampling;

pub use blocking::{Block, Blocking};
pub use error::Error;
pub use greedy::{Celf, Greedy, StochasticGreedy};
pub use sampling::{Imm, Opim, Samples};
