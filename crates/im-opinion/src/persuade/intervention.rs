//! The result of a run.

use std::time::Duration;

use im_core::{Progress, Stop};

/// New resistances, with evidence of their quality.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Intervention {
    /// Each agent's new resistance.
    pub resistances: Vec<f64>,
    /// The equilibrium under them.
    pub opinions: Vec<f64>,
    /// The weighted sum of those opinions.
    pub value: f64,
    /// The same sum at the initial resistances.
    pub initial_value: f64,
    /// The optimum without a budget, widened by what rounding leaves open, so that no answer can pass
    /// it. `None` if a limit came first.
    pub bound: Option<f64>,
    /// The budget in force.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub budget: f64,
    /// The ℓp norm of the change.
    pub spent: f64,
    /// The root mean square of the move that a projected gradient step of length 1 would make; 0 at a
    /// stationary point. `None` for `p` below 1.
    #[cfg_attr(feature = "serde", serde(default, with = "im_core::float"))]
    pub stationarity: Option<f64>,
    /// How many steps were taken, over all starts.
    pub iterations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// Each improvement, in order.
    pub trace: Vec<Progress>,
}
