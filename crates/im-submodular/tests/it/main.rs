//! The integration tests, in one binary so that they link once.

mod allocation;
mod coverage;
mod greedy;
mod lattice;
