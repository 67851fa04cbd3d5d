//! How the arcs into a node combine.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Rule {
    Independent,
    Threshold,
}

impl Rule {
    /// The chance of an activation that has these possible causes.
    pub(super) fn chance(self, causes: impl Iterator<Item = f64>, outside: f64) -> f64 {
        let inside = match self {
            Self::Independent => {
                causes.fold(0.0, |chance, weight| chance + (1.0 - chance) * weight)
            }
            Self::Threshold => causes.sum(),
        };
        outside + (1.0 - outside) * inside
    }

    /// An arc's weight times this is the probability that the arc had a part in an activation of this `chance`.
    pub(super) fn credit_rate(self, chance: f64, outside: f64) -> f64 {
        match self {
            Self::Independent => 1.0 / chance,
            Self::Threshold => (1.0 - outside) / chance,
        }
    }
}
