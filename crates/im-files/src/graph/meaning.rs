//! What the columns of a file say about its weights.

use im_graph::WeightMeaning;

use crate::table::{Column, is_same_name};

/// The headings of probabilities, and then `count`.
#[rustfmt::skip]
pub(super) const VAGUE_WEIGHTS: &[&str] = &[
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
pub(super) fn of_columns(weight: &str, others: &[&str]) -> Option<WeightMeaning> {
    if LEARNT.iter().all(|name| others.iter().any(|other| is_same_name(name, other))) {
        return Some(WeightMeaning::IndependentCascade);
    }
    PROBABILITY.answers_to(weight).then_some(WeightMeaning::Probability)
}
