//! The integration tests, in one binary so that they link once.

mod cascade_seeds;
mod evidence;
mod gip_search;
mod limits;
mod natural_calls;
mod newsfeed_campaigns;
mod newsfeed_operator;
mod newsfeed_truth;
mod own_models;
mod own_operators;
mod rare;
#[cfg(feature = "serde")]
mod saved;
