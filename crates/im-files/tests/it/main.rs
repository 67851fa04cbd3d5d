//! The integration tests, in one binary so that they link once.

mod cascades;
mod containers;
mod files;
mod formats;
mod packing;
mod round_trips;
mod shapes;
mod tables;
mod tweets;
