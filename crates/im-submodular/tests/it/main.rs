//! The integration tests, in one binary so that they link once.

mod allocation;
mod allocation_scale;
mod community;
mod coverage;
mod greedy;
mod lattice;
mod sampling;
