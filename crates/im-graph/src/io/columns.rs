//! The columns of an edge list, and their usual names.

use im_table::Column;

pub(super) const SOURCE: Column = Column::label("source").or(&[
    "from",
    "src",
    "source id",
    "source node",
    "from id",
    "from node",
    "from node id",
    "node 1",
    "id 1",
    "leader",
    "followee",
    "influencer",
    "origin",
    "author",
    "sender",
    "ego",
]);

pub(super) const TARGET: Column = Column::label("target").or(&[
    "to",
    "dst",
    "dest",
    "destination",
    "target id",
    "target node",
    "to id",
    "to node",
    "to node id",
    "node 2",
    "id 2",
    "follower",
    "viewer",
    "receiver",
    "recipient",
    "alter",
]);

pub(super) const WEIGHT: Column = Column::optional("weight").or(&[
    "weights",
    "edge weight",
    "value",
    "probability",
    "prob",
    "strength",
    "share",
    "w",
    "p",
]);

/// Gephi's `Directed` or `Undirected`.
pub(super) const TYPE: Column = Column::only_by_name("type");
