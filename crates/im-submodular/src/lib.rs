//! Problems with diminishing returns.
//!
//! - [`Greedy`], [`Celf`], [`StochasticGreedy`] and [`CommunityCelf`] maximize an objective on node
//!   sets.
//! - [`Opim`] and [`Imm`] choose seeds with a guarantee, by [`MaxCoverage`] of reverse-reachable sets.
//! - [`Block`] chooses the nodes whose removal leaves the least spread.
//! - [`lattice`] minimizes a submodular function on an integer lattice or a box.
//! - [`allocation`] splits a budget over channels whose effect is uncertain.

pub mod allocation;
mod blocking;
mod coverage;
mod error;
mod greedy;
pub mod lattice;
mod rules;
mod sampling;
mod vector;

pub use blocking::{Block, Blocking};
pub use coverage::MaxCoverage;
pub use error::Error;
pub use greedy::{Celf, CommunityCelf, Greedy, StochasticGreedy};
pub use sampling::{Imm, Opim};
