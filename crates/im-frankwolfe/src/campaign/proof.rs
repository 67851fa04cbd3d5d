//! Values and bounds that hold although an operator's products are inexact.
//!
//! The search runs on estimates. Whatever it reports passes through here: a value from potentials that
//! are not too high, and a bound from gains that are not too low. With matrices both are exact.

use im_core::Monitor;
use im_core::numerics::vector::{dot, larger};

use super::CampaignModel;
use super::goal::Goal;
use super::operators::Operators;
use super::response::Response;
use crate::{BudgetedBox, FeasibleSet};

/// The share of a gap that inexact products may make up.
pub(super) const SHARE_OF_GAP: f64 = 0.3;

/// A plan's level, as far as it is proved.
pub(super) struct Earned {
    pub(super) level: f64,
    /// How much higher the true level may be.
    pub(super) doubt: f64,
    /// Potentials that the plan has at least, and at most.
    pub(super) potentials: [Vec<f64>; 2],
}

/// The level of `plan`. The operators grow more accurate until it is known to within `wanted`, as far as
/// they can.
pub(super) fn earned(
    model: &CampaignModel,
    goal: &Goal,
    plan: &[f64],
    wanted: f64,
    monitor: &Monitor,
) -> Earned {
    let must_stop = monitor.watch();
    loop {
        let potentials = model.exposure.enclose(plan, true, &must_stop);
        let level = goal.level(model, &potentials[0]);
        let Some(operators) = &model.exposure.operators else {
            return Earned { level, doubt: 0.0, potentials };
        };
        operators.remember(level, plan, &potentials[0]);
        let doubt = (goal.level(model, &potentials[1]) - level).abs();
        let finer = |tolerance: f64| tolerance * (0.7 * wanted / doubt).clamp(1e-3, 0.5);
        let is_cut_short = monitor.cut_short().is_some() || operators.is_interrupted();
        if doubt <= wanted || is_cut_short || !operators.tighten(finer) {
            return Earned { level, doubt, potentials };
        }
    }
}

/// The highest potentials that are proved of the plan that a run ends with.
pub(super) fn final_potentials(
    model: &CampaignModel,
    operators: &Operators,
    plan: &[f64],
    monitor: &Monitor,
) -> Vec<f64> {
    let known = operators.take_best().filter(|best| best.plan == plan).map(|best| best.potentials);
    let fresh = (operators.tighten_if_cheap() || known.is_none()).then(|| {
        let [low, _] = model.exposure.enclose(plan, true, &monitor.watch());
        low
    });
    known.into_iter().chain(fresh).reduce(|a, b| larger(&a, &b)).unwrap_or_default()
}

/// A weighted sum of the potentials that no plan exceeds. The weights must not be negative.
pub(super) fn most_gain(
    model: &CampaignModel,
    set: &BudgetedBox,
    weights: &[f64],
    monitor: &Monitor,
) -> f64 {
    let (exposure, mut best) = (&model.exposure, vec![0.0; set.caps.len()]);
    let (fixed, gains) = exposure.most_influence(weights, &monitor.watch());
    set.maximize(&gains, &mut best);
    fixed + dot(&gains, &best)
}

/// A level that no plan exceeds, from the tangent of a concave `response` at any potentials.
pub(super) fn tangent_bound(
    model: &CampaignModel,
    set: &BudgetedBox,
    (goal, response): (&Goal, &Response),
    potentials: &[f64],
    monitor: &Monitor,
) -> f64 {
    let mut slopes = vec![0.0; potentials.len()];
    let value = response.evaluate(model, potentials, &mut slopes);
    // The least potential is below any weighted mean of them.
    let offset = if matches!(goal, Goal::MaxMin) { 0.0 } else { value - dot(&slopes, potentials) };
    offset + most_gain(model, set, &slopes, monitor)
}
