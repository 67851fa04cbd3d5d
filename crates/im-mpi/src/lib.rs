//! Shares sampling, simulation and searches among the ranks of an MPI job.
//!
//! Every rank runs the same program on the same data. The algorithms are those of one machine, and take the
//! [`Ranks`](im_core::Ranks) that `World::run` hands out; `World` has an example.
//!
//! The crate is empty without its feature `mpi`, which needs an MPI library and libclang to build.
#![cfg(feature = "mpi")]

mod error;
mod link;
mod world;

pub use error::Error;
pub use world::World;
