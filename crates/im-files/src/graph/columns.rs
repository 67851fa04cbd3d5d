//! The columns of an edge list, their usual names, and what those say about the weights.

use im_graph::{Graph, WeightMeaning};

use crate::table::{Column, is_same_name};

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

/// Without a header, the first three go by position.
pub(super) const EDGE_COLUMNS: &[Column] = &[SOURCE, TARGET, WEIGHT, TYPE, GUARD, MODEL];

/// Headings that name neither end in particular.
pub(super) const ANYONE: Column =
    Column::label("person").or(&["user", "who", "friend", "partner", "contact", "actor", "member"]);

/// What people are linked to in a two-mode network.
#[rustfmt::skip]
const THING: Column = Column::label("item").or(&[
    "ad", "album", "article", "artist", "board", "book", "business", "channel", "class", "club",
    "committee", "community", "company", "course", "doc", "document", "event", "film", "forum",
    "game", "genre", "group", "hashtag", "meeting", "movie", "organisation", "organization",
    "page", "paper", "place", "post", "product", "project", "repo", "school", "skill", "song",
    "story", "tag", "team", "thread", "topic", "track", "tweet", "venue", "video", "word",
]);

pub(super) fn is_thing(heading: &str) -> bool {
    THING.answers_loosely_to(heading)
}

/// The headings of probabilities, and then `count`.
#[rustfmt::skip]
const VAGUE_WEIGHTS: &[&str] = &[
    "*probability", "*probabilities", "*prob", "probability*", "prob*", "p", "chance", "likelihood", "count",
];
const PROBABILITY: Column =
    Column::optional("probability").or(VAGUE_WEIGHTS.split_last().unwrap().1);

/// The further columns of a learnt graph.
const LEARNT: [&str; 3] = ["low", "high", "trials"];

/// The columns that go with such weights, and that a problem reads in another pass.
pub(super) fn read_later(meaning: Option<WeightMeaning>) -> &'static [&'static str] {
    if meaning == Some(WeightMeaning::Retweets) { &[WeightMeaning::CHANCE] } else { &[] }
}

/// What the name of the `weight` and those of the `others` columns show, where no model is recorded.
pub(super) fn weight_meaning(weight: &str, others: &[&str]) -> Option<WeightMeaning> {
    if LEARNT.iter().all(|name| others.iter().any(|other| is_same_name(name, other))) {
        return Some(WeightMeaning::IndependentCascade);
    }
    PROBABILITY.answers_to(weight).then_some(WeightMeaning::Probability)
}

/// Tells a learnt graph that records no model by the sums of the weights into its nodes. Learning for LT caps them at
/// 0.9999. Where all are low the two models spread much alike, and otherwise there is no telling.
pub(super) fn with_model(shown: WeightMeaning, graph: &Graph) -> WeightMeaning {
    const LOW: f64 = 0.5;
    if shown != WeightMeaning::IndependentCascade {
        return shown;
    }
    let joins = graph.nodes().filter(|&node| graph.in_degree(node) > 1);
    let sums = Vec::from_iter(joins.map(|node| graph.in_arcs(node).map(|arc| arc.1).sum::<f64>()));
    if sums.iter().any(|&sum| sum > 1.0) {
        shown
    } else if sums.iter().any(|sum| (sum - 0.9999).abs() < 1e-9) {
        WeightMeaning::LinearThreshold
    } else if sums.iter().any(|&sum| sum > LOW) {
        WeightMeaning::EitherModel
    } else {
        shown
    }
}
