//! The integration tests, in one binary so that they link once.

mod allocation;
mod blocking;
mod exact_spreads;
mod guarantees;
mod memory;
mod opinion;
#[cfg(feature = "front")]
mod questions;
mod ranks;
mod seeds;
mod viral;
