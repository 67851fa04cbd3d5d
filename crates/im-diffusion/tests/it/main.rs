//! The integration tests, in one binary so that they link once.

mod cascade;
mod gip;
mod log;
mod newsfeed;
