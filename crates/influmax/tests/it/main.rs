//! The integration tests, in one binary so that they link once.

mod cascade_seeds;
mod gip_search;
