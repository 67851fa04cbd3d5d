//! The solver's result.

use std::time::Duration;

use im_core::{Monitor, Progress, Stop};

use super::Instance;
use super::space::Space;

/// An amount is left over from rounding if its shares of the spending and of the value are below this.
const RESIDUE: f64 = 1e-11;

/// A split of the budget, with evidence of its quality.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Allocation {
    /// `y`: the amount for each of the instance's [channels](Instance::channels).
    pub amounts: Vec<f64>,
    /// The objective. For a robust plan it is guaranteed: no allowed probabilities give less.
    pub value: f64,
    /// No allowed plan has a higher objective.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub bound: f64,
    /// What the amounts cost.
    pub spent: f64,
    /// Whether more money buys nothing: twice the budget would add less than the tolerance. The plan
    /// is then about the cheapest one of its value, and may leave most of the budget unspent.
    #[cfg_attr(feature = "serde", serde(default))]
    pub saturated: bool,
    /// How many plans were tried for the whole budget.
    pub iterations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// Each improvement of the value or the bound, in order.
    pub trace: Vec<Progress>,
}

impl Allocation {
    /// The plan that `point` stands for, with an empty trace.
    pub(super) fn new(
        space: &Space,
        point: &[f64],
        value: f64,
        bound: f64,
        stop: Stop,
        monitor: &Monitor,
    ) -> Self {
        let (amounts, spent) = space.settle(point);
        Self {
            amounts,
            value,
            bound,
            spent,
            saturated: false,
            iterations: monitor.work(),
            elapsed: monitor.elapsed(),
            stop,
            trace: Vec::new(),
        }
    }

    /// Clears amounts such as 6e-14, which rounding leaves on channels that the plan does not use.
    pub(super) fn drop_residue(&mut self, instance: &Instance, space: &Space) {
        // Influence is concave, so a channel adds at most its slope at 0 for each unit.
        let mut slopes = vec![0.0; self.amounts.len()];
        for (index, edge) in instance.edges.iter().enumerate() {
            let size = instance.sizes[edge.customer as usize];
            slopes[edge.channel as usize] += size * instance.log_estimate(index).abs();
        }
        for (channel, amount) in self.amounts.iter_mut().enumerate() {
            let gain = *amount * slopes[channel];
            let cost = *amount * space.prices[channel];
            let is_residue = gain < RESIDUE * self.value && cost < RESIDUE * self.spent;
            if is_residue && !space.has_minimum(channel) {
                *amount = 0.0;
                self.value -= gain;
            }
        }
    }
}
