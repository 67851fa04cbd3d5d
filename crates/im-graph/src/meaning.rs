//! What the source of a graph says about its weights.

use im_table::Column;
use im_table::text::is_same_name;

/// The headings of probabilities, and then `count`.
#[rustfmt::skip]
pub(crate) const VAGUE_WEIGHTS: &[&str] = &[
    "*probability", "*probabilities", "*prob", "probability*", "prob*", "p", "chance", "likelihood", "count",
];
const PROBABILITY: Column =
    Column::optional("probability").or(VAGUE_WEIGHTS.split_last().unwrap().1);

/// The further columns of a learnt graph.
const LEARNT: [&str; 3] = ["low", "high", "trials"];

/// What a graph's weights are known to stand for. A problem takes its default model from it, and never
/// takes such weights for counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WeightMeaning {
    /// Their column is called `probability`.
    Probability,
    /// They were learnt for the independent cascade.
    IndependentCascade,
    /// They were learnt for the linear threshold model.
    LinearThreshold,
    /// They count retweets. The graph may also have the [chances](crate::Graph::chances) that they support.
    Retweets,
}

impl WeightMeaning {
    /// The column in which a file of retweets has their chances.
    pub const CHANCE: &str = "chance";

    /// What a file holds in its column `model`.
    pub fn model(self) -> Option<&'static str> {
        match self {
            Self::Probability => None,
            Self::IndependentCascade => Some("ic"),
            Self::LinearThreshold => Some("lt"),
            Self::Retweets => Some("retweets"),
        }
    }

    /// The reverse of [`model`](Self::model).
    pub fn of_model(name: &str) -> Option<Self> {
        let recorded = [Self::IndependentCascade, Self::LinearThreshold, Self::Retweets];
        recorded.into_iter().find(|meaning| meaning.model() == Some(name))
    }

    /// The columns that go with such weights, and that a problem reads in another pass.
    pub(crate) fn read_later(meaning: Option<Self>) -> &'static [&'static str] {
        if meaning == Some(Self::Retweets) { &[Self::CHANCE] } else { &[] }
    }

    /// What the name of the `weight` and those of the `others` columns show, where no model is recorded.
    pub(crate) fn of_columns(weight: &str, others: &[&str]) -> Option<Self> {
        if LEARNT.iter().all(|name| others.iter().any(|other| is_same_name(name, other))) {
            return Some(Self::IndependentCascade);
        }
        PROBABILITY.answers_to(weight).then_some(Self::Probability)
    }
}
