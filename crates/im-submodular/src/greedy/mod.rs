//! Greedy selection on any set objective. The variants differ in which gains they compute.

mod lazy;
mod plain;
mod state;
mod stochastic;

pub use lazy::Celf;
pub use plain::Greedy;
pub use stochastic::StochasticGreedy;
