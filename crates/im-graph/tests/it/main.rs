//! The integration tests, in one binary so that they link once.

mod files;
mod formats;
mod generators;
mod round_trips;
mod shapes;
mod structure;
