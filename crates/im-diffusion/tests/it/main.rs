//! The integration tests, in one binary so that they link once.

mod cascade;
mod epidemic;
mod gip;
mod learn;
mod newsfeed;
mod rivals;
