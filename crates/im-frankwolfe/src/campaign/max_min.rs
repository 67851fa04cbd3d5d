//! The default solver for max-min: a restarted primal-dual method on the linear program.
//!
//! The advertiser picks a plan and an opponent picks weights on the feeds that sum to 1; the payoff
//! is the weighted potential. Every plan's least potential is a value, and the best plan for any
//! weights is a bound, so both hold whenever the run stops. Steps, restarts and the balance between
//! the two sides follow Applegate and others, "Practical Large-Scale Linear Programming using
//! Primal-Dual Hybrid Gradient".

use im_core::Stop;

use super::CampaignModel;
use super::goal::Goal;
use crate::incumbent::Incumbent;
use crate::sets::project_on_simplex;
use crate::vector::{between, difference, dot, moved, product, quotient};
use crate::{BudgetedBox, LinearOracle, Projection};

/// The gap is measured, and a restart considered, after this many steps.
const STEPS_BETWEEN_CHECKS: u64 = 20;

/// Both players' choices in scaled variables, and the products with them.
#[derive(Clone)]
struct Position {
    plan: Vec<f64>,
    weights: Vec<f64>,
    /// The payoff's slopes in `plan` and in `weights`.
    gains: Vec<f64>,
    levels: Vec<f64>,
}

impl Position {
    fn towards(&self, other: &Self, share: f64) -> Self {
        Self {
            plan: between(&self.plan, &other.plan, share),
            weights: between(&self.weights, &other.weights, share),
            gains: between(&self.gains, &other.gains, share),
            levels: between(&self.levels, &other.levels, share),
        }
    }
}

/// The game, scaled so that rows and columns of its matrix are of like size.
struct Game<'a> {
    model: &'a CampaignModel,
    set: BudgetedBox,
    plan_units: Vec<f64>,
    /// 0 for a feed that is left out of the minimum.
    weight_units: Vec<f64>,
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

impl<'a> Game<'a> {
    fn new(model: &'a CampaignModel, set: &BudgetedBox) -> Self {
        let counts: Vec<f64> = model.reachable.iter().map(|&counts| f64::from(counts)).collect();
        let unit = |total: f64| Some(total.sqrt().recip()).filter(|unit| unit.is_normal());
        let row_sums = model.exposure.influence(&counts);
        let plan_units: Vec<f64> =
            row_sums.into_iter().map(|sum| unit(sum).unwrap_or(1.0)).collect();
        let column_sums = model.exposure.potentials(None, &set.caps);
        let weight_units = column_sums.into_iter().map(|sum| unit(sum).unwrap_or(0.0)).collect();
        let set = BudgetedBox {
            caps: quotient(&set.caps, &plan_units),
            costs: product(&set.costs, &plan_units),
            budget: set.budget,
        };
        Self { model, set, plan_units, weight_units }
    }

    fn levels(&self, plan: &[f64]) -> Vec<f64> {
        let potentials = self.model.exposure.potentials(None, &product(plan, &self.plan_units));
        product(&potentials, &self.weight_units)
    }

    fn gains(&self, weights: &[f64]) -> Vec<f64> {
        product(
            &self.model.exposure.influence(&product(weights, &self.weight_units)),
            &self.plan_units,
        )
    }

    fn start(&self, participation: &[f64]) -> Position {
        let plan = quotient(participation, &self.plan_units);
        let mut weights = vec![0.0; self.weight_units.len()];
        project_on_simplex(&mut weights, |feed| self.weight_units[feed], 1.0);
        Position { gains: self.gains(&weights), levels: self.levels(&plan), plan, weights }
    }

    /// The advertiser moves, and the opponent answers the move carried on twice as far.
    fn step(&self, from: &Position, plan_step: f64, weight_step: f64) -> Position {
        let mut plan = moved(&from.plan, plan_step, &from.gains);
        self.set.project(&mut plan);
        let levels = self.levels(&plan);
        let mut weights = moved(&from.weights, -weight_step, &between(&from.levels, &levels, 2.0));
        project_on_simplex(&mut weights, |feed| self.weight_units[feed], 1.0);
        Position { gains: self.gains(&weights), plan, weights, levels }
    }

    /// Enters a position's value and bound, and returns its gap.
    fn assess(&self, at: &Position, incumbent: &mut Incumbent) -> f64 {
        let value = Goal::MaxMin.level(self.model, &quotient(&at.levels, &self.weight_units));
        let mut best = vec![0.0; at.plan.len()];
        self.set.maximize(&at.gains, &mut best);
        let bound = dot(&at.weights, &at.levels) + dot(&at.gains, &difference(&best, &at.plan));
        incumbent.enter(&product(&at.plan, &self.plan_units), value, bound);
        bound - value
    }
}

pub(super) fn solve(
    model: &CampaignModel,
    set: &BudgetedBox,
    start: &[f64],
    incumbent: &mut Incumbent,
    allowed_gap: impl Fn(f64) -> f64,
) -> Stop {
    let game = Game::new(model, set);
    let mut anchor = game.start(start);
    let mut anchor_gap = game.assess(&anchor, incumbent);
    let (mut at, mut mean) = (anchor.clone(), anchor.clone());
    let size = |vector: &[f64]| dot(vector, vector).sqrt();
    let (mut step, mut balance) =
        (1.0, size(&at.weights) / size(&at.plan).max(f64::MIN_POSITIVE.sqrt()));
    let (mut travelled, mut restarted_at, mut last_gap) = (0.0, 0, f64::INFINITY);
    loop {
        for _ in 0..STEPS_BETWEEN_CHECKS {
            if let Some(stop) = incumbent.verdict(allowed_gap(incumbent.value)) {
                return stop;
            }
            incumbent.monitor.add_work(1);
            let next = game.step(&at, step / balance, step * balance);
            let movement = balance * distance(&next.plan, &at.plan).powi(2)
                + distance(&next.weights, &at.weights).powi(2) / balance;
            let interaction =
                dot(&difference(&next.plan, &at.plan), &difference(&next.gains, &at.gains));
            let safe_step = 0.5 * movement / interaction.abs();
            if step <= safe_step || movement == 0.0 {
                travelled += step;
                mean = mean.towards(&next, step / travelled);
                at = next;
            }
            let count = incumbent.monitor.work() as f64 + 1.0;
            step = ((1.0 + count.powf(-0.6)) * step)
                .min((1.0 - count.powf(-0.3)) * safe_step)
                .max(1e-3);
        }
        let (gap, mean_gap) = (game.assess(&at, incumbent), game.assess(&mean, incumbent));
        let (work, least_gap) = (incumbent.monitor.work(), gap.min(mean_gap));
        let has_levelled_off = least_gap <= 0.8 * anchor_gap && least_gap > last_gap;
        last_gap = least_gap;
        if least_gap <= 0.2 * anchor_gap || has_levelled_off || 3 * (work - restarted_at) > work {
            if mean_gap < gap {
                at = mean.clone();
            }
            let ratio = distance(&at.weights, &anchor.weights) / distance(&at.plan, &anchor.plan);
            if ratio.is_normal() {
                balance = (balance * ratio).sqrt();
            }
            (anchor, anchor_gap) = (at.clone(), least_gap);
            (travelled, restarted_at, last_gap) = (0.0, work, f64::INFINITY);
        }
    }
}
