//! Numerical routines that several crates share. They do not check their arguments.

mod beta;
mod bicgstab;
pub mod blocks;
mod projection;
pub mod vector;

pub use beta::beta_quantile_odds;
pub use bicgstab::bicgstab;
pub use projection::{capped_simplex_shift, decreasing_root};
