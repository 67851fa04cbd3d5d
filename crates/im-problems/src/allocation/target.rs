//! The least budget that wins a given value.
//!
//! The value never falls as the budget grows. Growing steps find a budget that is enough, and false position
//! with the Illinois rule narrows it down, in about ten solves.

use im_core::{Stop, check};
use im_files::rounded;
use im_submodular::allocation::Allocation;

use crate::Error;
use crate::error::unsuitable;

/// The least growth of a value that counts.
const LEAST_GROWTH: f64 = 1e-6;
const MAX_BUDGET: f64 = 1e100;
const MAX_STEPS: usize = 100;

pub(super) struct Found {
    pub(super) budget: f64,
    pub(super) plan: Allocation,
    /// No smaller budget reaches the target.
    pub(super) least_budget: f64,
}

/// Searches from the budget `floor` up, and tries `guess` first. If a solve is interrupted, the result is the
/// cheapest plan so far that is enough, or else the last one. The search ends when the budgets that are and
/// are not enough differ by the share `precision`.
pub(super) fn least_budget(
    target: f64,
    floor: f64,
    guess: f64,
    precision: f64,
    mut solve: impl FnMut(f64) -> Result<Allocation, Error>,
) -> Result<Found, Error> {
    check::positive("target", target)?;
    let is_cut = |plan: &Allocation| matches!(plan.stop, Stop::Cancelled | Stop::TimeLimit);
    let mut found = Found { budget: floor, plan: solve(floor)?, least_budget: floor };
    let (mut low, mut shortfall) = (floor, 0.0);
    let mut boost = 1.0 + precision;
    while found.plan.value < target && !is_cut(&found.plan) {
        let reached = found.plan.value;
        (low, shortfall) = (found.budget, target - reached);
        if found.plan.bound < target {
            found.least_budget = low;
        }
        let growth = if reached > 0.0 { boost * target / reached } else { boost };
        found.budget = if low < guess { guess } else { (growth * low).min(MAX_BUDGET) };
        boost = if low < guess { boost } else { 2.0 * boost * boost };
        found.plan = solve(found.budget)?;
        let is_stuck = found.plan.saturated
            && low >= guess
            && found.plan.value <= (1.0 + LEAST_GROWTH) * reached;
        if found.plan.value < target && (is_stuck || found.budget == MAX_BUDGET) {
            let most = rounded(found.plan.value);
            return Err(unsuitable(im_files::say!(
                "{target} is out of reach: no budget wins more than about {most}"; target = target
            )));
        }
    }

    let mut excess = found.plan.value - target;
    let mut was_enough = None;
    for _ in 0..MAX_STEPS {
        let (high, margin) = (found.budget, 0.5 * precision * found.budget);
        if high - low <= 2.0 * margin || is_cut(&found.plan) {
            break;
        }
        let budget = (low + (high - low) * shortfall / (shortfall + excess))
            .clamp(low + margin, high - margin);
        let plan = solve(budget)?;
        if is_cut(&plan) {
            found.plan.stop = plan.stop;
            break;
        }
        let is_enough = plan.value >= target;
        let damping = if was_enough == Some(is_enough) { 0.5 } else { 1.0 };
        was_enough = Some(is_enough);
        if is_enough {
            (excess, shortfall) = (plan.value - target, damping * shortfall);
            (found.budget, found.plan) = (budget, plan);
        } else {
            (excess, shortfall) = (damping * excess, target - plan.value);
            low = budget;
            found.least_budget = if plan.bound < target { budget } else { found.least_budget };
        }
    }

    // A budget can fall short without its bound proving that. One a little lower then does.
    for margin in
        (1..6).map(|power| precision * 10_f64.powi(power)).take_while(|&margin| margin < 0.5)
    {
        let budget = (1.0 - margin) * found.budget;
        if budget > found.least_budget && !is_cut(&found.plan) && solve(budget)?.bound < target {
            found.least_budget = budget;
        }
    }
    Ok(found)
}
