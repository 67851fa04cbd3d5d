//! What the source of a graph says about its weights.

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
    /// They were learnt for one of those two, and nothing shows which.
    EitherModel,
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
            Self::EitherModel => Some("ic/lt"),
            Self::Retweets => Some("retweets"),
        }
    }

    /// The reverse of [`model`](Self::model).
    pub fn of_model(name: &str) -> Option<Self> {
        let recorded =
            [Self::IndependentCascade, Self::LinearThreshold, Self::EitherModel, Self::Retweets];
        recorded.into_iter().find(|meaning| meaning.model() == Some(name))
    }
}
