//! The columns of an edge list, and their usual names.

use super::meaning::VAGUE_WEIGHTS;
use crate::table::{Column, Field, Setting};

#[rustfmt::skip]
pub(super) const SOURCE: Column = Column::label("source").or(&[
    "from", "src", "source id", "source node", "from id", "from node", "from node id", "node 1",
    "id 1", "leader", "followee", "influencer", "origin", "author", "sender", "ego",
]).or_else(&[
    "caller", "infector", "spreader", "inviter", "referrer", "recruiter", "followed", "following",
    "retweeted", "cited", "mentor", "adviser", "advisor", "parent", "mother", "teacher", "manager",
    "supervisor", "boss", "vertex 1",
]);

#[rustfmt::skip]
pub(super) const TARGET: Column = Column::label("target").or(&[
    "to", "dst", "dest", "destination", "target id", "target node", "to id", "to node",
    "to node id", "node 2", "id 2", "follower", "viewer", "receiver", "recipient", "alter",
]).or_else(&[
    "callee", "infectee", "invitee", "referred", "influenced", "retweeter", "infected", "recruit",
    "subscriber", "citing", "mentee", "advisee", "protege", "subordinate", "child", "student",
    "employee", "vertex 2",
]);

#[rustfmt::skip]
pub(super) const WEIGHT: Column = Column::optional("weight").or(&[
    "weights", "edge weight", "value", "probability", "prob", "strength", "share", "w", "p",
]).or_else(VAGUE_WEIGHTS);

/// Gephi's `Directed` or `Undirected`.
pub(super) const TYPE: Column = Column::only_by_name("type");

/// Says that the row's labels have a guard against formulas, where it holds [`APOSTROPHE`].
pub(super) const GUARD: Column = Column::only_by_name("guard");
pub(super) const APOSTROPHE: &str = "apostrophe";

/// The model for which the weights were learnt.
pub(super) const MODEL: Column = Column::only_by_name("model");

pub(super) fn at(column: Column, position: usize) -> Setting {
    Setting::Column(column.name.to_owned(), Field::At(position))
}

pub(super) fn without(column: Column) -> Setting {
    Setting::Column(column.name.to_owned(), Field::Absent)
}
