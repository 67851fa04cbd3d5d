//! The integration tests, in one binary so that they link once.

mod cascade;
mod cascade_log;
mod epidemic;
mod gip;
mod learn;
mod log;
mod newsfeed;
mod rivals;
