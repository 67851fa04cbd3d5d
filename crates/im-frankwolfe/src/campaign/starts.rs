//! Further starts and exchange moves, for smooth utilities that are not concave.
//!
//! A gradient cannot see that an offer pays only in a large amount. So each trial jumps to another
//! plan and climbs from there. The number of trials falls with the size of the problem, and the
//! random choices are the same in every run.

use im_core::numerics::vector::{between, quotient};
use im_core::{Stop, rng};
use rand::RngExt;

use super::goal::Goal;
use super::proof;
use super::response::Response;
use super::scale::Scale;
use super::task::Task;
use crate::Error;
use crate::incumbent::Incumbent;

/// The number of trials is this over the size of the problem, from 1 to `MOST_TRIALS`.
const EFFORT: usize = 400_000;
const MOST_TRIALS: usize = 240;

/// An operator's product counts as this many passes over its main shares.
const OPERATOR_PASSES: usize = 5;

/// An exchange brings in one of this many offers that gain most for their cost.
const CANDIDATES: usize = 30;

/// An exchange compares amounts that divide the largest into this many steps.
const AMOUNTS: usize = 10;

/// A trial must gain this much, relatively, to count as another optimum.
const LEAST_GAIN: f64 = 1e-9;

/// Converges from `best`, and again from each trial that is better.
pub(super) fn search(
    task: &Task,
    mut best: Vec<f64>,
    incumbent: &mut Incumbent,
    converge: impl Fn(&mut Vec<f64>, &mut Incumbent) -> Result<Stop, Error>,
) -> Result<Stop, Error> {
    let is_limit = |stop| !matches!(stop, Stop::Converged | Stop::Stalled);
    let mut stop = converge(&mut best, incumbent)?;
    if is_limit(stop) {
        return Ok(stop);
    }
    let Task { model, set, .. } = *task;
    let scale = Scale::new(model, set, &incumbent.monitor);
    let gains = gains_alone(&scale);
    let mut offers: Vec<usize> = (0..gains.len()).filter(|&offer| gains[offer] != 0.0).collect();
    let ratio = |offer: usize| gains[offer] / (set.costs[offer] * scale.amounts[offer]);
    let size = model.exposure.matrix.nnz() + gains.len() + model.weights.len();
    let size = size * if model.exposure.operators.is_some() { OPERATOR_PASSES } else { 1 };
    let trials = (EFFORT / size).min(MOST_TRIALS).min(40 * offers.len()).max(1);
    if trials > 1 {
        offers.sort_by(|&a, &b| ratio(b).total_cmp(&ratio(a)));
    }
    let rng = &mut rng::stream(0, 0);
    // No trial begins after half of the work, so that the last one can still converge.
    let reserve = incumbent.monitor.work_left() / 2;
    for trial in 0..trials {
        if is_limit(stop) || incumbent.monitor.work_left() <= reserve {
            break;
        }
        let start = match trial % 6 {
            _ if trial == 0 => scale.best_for(&quotient(&gains, &scale.amounts)),
            0 => between(&aimed(&scale, &offers, rng), &aimed(&scale, &offers, rng), rng.random()),
            2 => aimed(&scale, &offers, rng),
            3 => (0..3).fold(best.clone(), |plan, _| exchanged(&scale, &plan, &offers, rng)),
            4 => scattered(&scale, &offers, rng),
            _ => exchanged(&scale, &best, &offers, rng),
        };
        let (at, interruption) = task.climb(&Response::Sum, start, &mut incumbent.monitor)?;
        if at.value > incumbent.value + LEAST_GAIN * incumbent.value.abs() {
            let earned = proof::earned(model, &Goal::Sum, &at.point, at.gap, &incumbent.monitor);
            incumbent.enter(&at.point, earned.level, earned.level + at.gap);
            best = at.point;
            stop = interruption.map_or_else(|| converge(&mut best, incumbent), Ok)?;
        }
        stop = interruption.unwrap_or(stop);
    }
    Ok(stop)
}

/// What each offer adds to the empty plan, at its largest amount.
fn gains_alone(scale: &Scale) -> Vec<f64> {
    let model = scale.model;
    let worth = |feed: usize, added: f64| {
        model.weights[feed] * model.utilities.of_feed(feed).at(model.exposure.base[feed] + added).0
    };
    let empty: Vec<f64> = (0..model.weights.len()).map(|feed| worth(feed, 0.0)).collect();
    let gain = |(offer, &amount): (usize, &f64)| {
        let entries = || model.exposure.entries(offer);
        let gain: f64 = entries().map(|(feed, p)| worth(feed, p * amount) - empty[feed]).sum();
        // An offer that is worth nothing alone may still pay beside others.
        let is_seen = entries().next().is_some() || model.exposure.operators.is_some();
        if gain == 0.0 && amount > 0.0 && is_seen { f64::MIN_POSITIVE } else { gain }
    };
    scale.amounts.iter().enumerate().map(gain).collect()
}

/// The plan with the most impressions in a random part of the feeds of a few random offers.
fn aimed(scale: &Scale, offers: &[usize], rng: &mut rng::Stream) -> Vec<f64> {
    let exposure = &scale.model.exposure;
    let mut weights = vec![0.0; scale.totals.len()];
    for _ in 0..rng.random_range(1..=3) {
        for (feed, _) in exposure.entries(offers[rng.random_range(0..offers.len())]) {
            weights[feed] = rng.random::<f64>().powi(4) / scale.totals[feed].max(f64::MIN_POSITIVE);
        }
    }
    scale.best_for(&exposure.influence(&weights))
}

/// The budget split at random among a few random offers.
fn scattered(scale: &Scale, offers: &[usize], rng: &mut rng::Stream) -> Vec<f64> {
    let mut plan = vec![0.0; scale.amounts.len()];
    for _ in 0..rng.random_range(2..=8) {
        let offer = offers[rng.random_range(0..offers.len())];
        plan[offer] = scale.amounts[offer] * rng.random_range(0.3..1.0);
    }
    scale.set.trim(&mut plan);
    plan
}

/// `plan` with more of one offer, paid for by dropping another or by shrinking all others.
fn exchanged(scale: &Scale, plan: &[f64], offers: &[usize], rng: &mut rng::Stream) -> Vec<f64> {
    let set = scale.set;
    let mut plan = plan.to_vec();
    let (bought, others): (Vec<usize>, Vec<usize>) =
        offers.iter().partition(|&&offer| plan[offer] > 0.0);
    let pool = if others.is_empty() || rng.random_bool(0.25) { offers } else { &others };
    let entering = pool[rng.random_range(0..pool.len().min(CANDIDATES))];
    if !bought.is_empty() && rng.random_bool(0.3) {
        plan[bought[rng.random_range(0..bought.len())]] = 0.0;
    }
    plan[entering] = 0.0;
    let freed = (set.budget - set.spending(&plan)).max(0.0) / set.costs[entering];
    let most = scale.amounts[entering];
    let with = |amount: f64| {
        let (mut plan, mut rest) = (plan.clone(), set.clone());
        rest.budget = (set.budget - set.costs[entering] * amount).max(0.0);
        rest.trim(&mut plan);
        plan[entering] = amount;
        set.trim(&mut plan);
        plan
    };
    let amount = match rng.random_range(0..4) {
        0 => most,
        1 => most.min(freed),
        // Too little of the offer earns nothing, and too much starves the others.
        _ => {
            let offset: f64 = rng.random();
            let amounts = (1..AMOUNTS).map(|at| most * (at as f64 + offset) / AMOUNTS as f64);
            let value = |amount| {
                let potentials = scale.model.exposure.potentials(None, &with(amount));
                (Goal::Sum.level(scale.model, &potentials), amount)
            };
            amounts.map(value).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(most, |best| best.1)
        }
    };
    with(amount)
}
