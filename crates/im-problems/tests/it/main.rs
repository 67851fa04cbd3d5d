//! The integration tests, in one binary so that they link once.

mod blocking;
mod memory;
mod opinion;
mod seeds;
mod viral;
