//! The integration tests, in one binary so that they link once.

mod common;
mod model;
mod persuade;
mod scale;
mod starts;
