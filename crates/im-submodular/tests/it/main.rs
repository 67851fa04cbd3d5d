//! The integration tests, in one binary so that they link once.

#[cfg(feature = "allocation")]
mod allocation;
#[cfg(feature = "allocation")]
mod allocation_prior;
#[cfg(feature = "allocation")]
mod allocation_scale;
#[cfg(feature = "allocation")]
mod allocation_segments;
mod greedy;
#[cfg(feature = "allocation")]
mod lattice;
mod sampling;
