//! What an objective's calls cost, for searches that plan by counted work and not by the clock.

/// Rough costs, in visits to an arc. A billion of them take about a second.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct EvaluationCost {
    /// Of each set in a batch of [unrelated ones](crate::SetObjective::values).
    pub set: f64,
    /// Of each in a long list of [additions](crate::SetObjective::additions) or swaps.
    pub addition: f64,
    /// Of each tangent of the [relaxation](crate::SetObjective::relaxation).
    pub tangent: f64,
}

impl EvaluationCost {
    /// The same for every kind of call.
    pub fn uniform(visits: f64) -> Self {
        Self { set: visits, addition: visits, tangent: visits }
    }
}
