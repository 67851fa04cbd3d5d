//! The integration tests, in one binary so that they link once.

mod allocation;
mod allocation_prior;
mod allocation_scale;
mod allocation_segments;
mod community;
mod coverage;
mod greedy;
mod lattice;
mod sampling;
