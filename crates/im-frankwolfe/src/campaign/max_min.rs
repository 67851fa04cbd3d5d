//! The default solver for max-min: an interior-point method for a small linear program, and a
//! restarted primal-dual method for a large one. One of middling size gets the first if the second
//! is slow.
//!
//! The advertiser picks a plan and an opponent picks weights on the feeds that sum to 1; the payoff
//! is the weighted potential. Every plan's least potential is a value, and the best plan for any
//! weights is a bound, so both hold whenever the run stops. Steps, restarts and the balance between
//! the two sides follow Applegate and others, ["Practical Large-Scale Linear Programming using
//! Primal-Dual Hybrid Gradient"](https://arxiv.org/abs/2106.04756).

use im_core::numerics::vector::{
    between, difference, dot, largest_magnitude, moved, norm, product, quotient, squared_distance,
};
use im_core::{Monitor, Stop};

use super::goal::Goal;
use super::linear_program::{self, Demand, LARGEST, Optimum, SMALL};
use super::proof;
use super::scale::Scale;
use crate::incumbent::Incumbent;
use crate::sets::project_on_simplex;
use crate::{BudgetedBox, FeasibleSet};

/// The gap is measured, and a restart considered, after this many steps.
const STEPS_BETWEEN_CHECKS: u64 = 20;

/// The primal-dual method counts as slow after this many steps.
const SLOW: u64 = 3000;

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
    scale: &'a Scale<'a>,
    /// The potential that a payoff of 1 stands for.
    level_unit: f64,
    set: BudgetedBox,
    plan_units: Vec<f64>,
    /// 0 for a feed that is left out of the minimum.
    weight_units: Vec<f64>,
}

/// The highest weighted mean of the potentials that any plan has. No plan's minimum is above it.
fn bound(scale: &Scale, weights: &[f64], monitor: &Monitor) -> f64 {
    let total = proof::most_gain(scale.model, scale.set, weights, monitor);
    Some(total / weights.iter().sum::<f64>()).filter(|mean| !mean.is_nan()).unwrap_or(f64::INFINITY)
}

fn enter(scale: &Scale, plan: &[f64], bound: f64, incumbent: &mut Incumbent) {
    let wanted = proof::SHARE_OF_GAP * incumbent.gap();
    let earned = proof::earned(scale.model, &Goal::MaxMin, plan, wanted, &incumbent.monitor);
    incumbent.enter(plan, earned.level, bound);
}

impl<'a> Game<'a> {
    fn new(scale: &'a Scale, feeds: &[usize], level_unit: f64) -> Self {
        let Scale { model, set, amounts, .. } = scale;
        let mut weight_units = vec![0.0; model.weights.len()];
        feeds.iter().for_each(|&feed| weight_units[feed] = level_unit / scale.ceiling(feed));
        let unit = |(influence, &amount): (f64, &f64)| {
            let unit = amount / (amount * influence / level_unit).sqrt();
            [unit, amount].into_iter().find(|unit| unit.is_normal()).unwrap_or(1.0)
        };
        let influence = model.exposure.influence(&weight_units);
        let plan_units: Vec<f64> = influence.into_iter().zip(amounts).map(unit).collect();
        let set = BudgetedBox {
            caps: quotient(amounts, &plan_units),
            costs: product(&set.costs, &plan_units),
            budget: set.budget,
        };
        Self { scale, level_unit, set, plan_units, weight_units }
    }

    fn levels(&self, plan: &[f64]) -> Vec<f64> {
        let mut levels =
            self.scale.model.exposure.potentials(None, &product(plan, &self.plan_units));
        self.rescale(&mut levels, &self.weight_units);
        levels
    }

    fn gains(&self, weights: &[f64]) -> Vec<f64> {
        let mut gains = self.scale.model.exposure.influence(&product(weights, &self.weight_units));
        self.rescale(&mut gains, &self.plan_units);
        gains
    }

    fn rescale(&self, slopes: &mut [f64], units: &[f64]) {
        let factor = self.level_unit.recip();
        slopes.iter_mut().zip(units).for_each(|(slope, unit)| *slope *= unit * factor);
    }

    fn start(&self, participation: &[f64]) -> Position {
        let plan = quotient(participation, &self.plan_units);
        let mut weights = vec![0.0; self.weight_units.len()];
        project_on_simplex(&mut weights, &self.weight_units, 1.0);
        Position { gains: self.gains(&weights), levels: self.levels(&plan), plan, weights }
    }

    /// The advertiser moves, and the opponent answers the move carried on twice as far.
    fn step(&self, from: &Position, plan_step: f64, weight_step: f64) -> Position {
        let mut plan = moved(&from.plan, plan_step, &from.gains);
        self.set.project(&mut plan);
        let levels = self.levels(&plan);
        let mut weights = moved(&from.weights, -weight_step, &between(&from.levels, &levels, 2.0));
        project_on_simplex(&mut weights, &self.weight_units, 1.0);
        Position { gains: self.gains(&weights), plan, weights, levels }
    }

    /// Enters a position's value and bound, and returns its gap.
    fn assess(&self, at: &Position, incumbent: &mut Incumbent) -> f64 {
        let bound =
            bound(self.scale, &product(&at.weights, &self.weight_units), &incumbent.monitor);
        let mut plan = product(&at.plan, &self.plan_units);
        let payoff = dot(&at.weights, &at.levels);
        // Each shortfall is in its feed's own size, so a feed that is cheap to fill adds little.
        let shortfalls: Vec<f64> =
            moved(&at.levels, -payoff, &self.weight_units).iter().map(|x| (-x).max(0.0)).collect();
        let short = shortfalls.iter().enumerate();
        self.scale
            .top_up(&mut plan, short.map(|(feed, part)| (feed, part * self.scale.ceiling(feed))));
        enter(self.scale, &plan, bound, incumbent);
        bound / self.level_unit - payoff + largest_magnitude(&shortfalls)
    }
}

pub(super) fn solve(
    scale: &Scale,
    start: &[f64],
    incumbent: &mut Incumbent,
    allowed_gap: impl Fn(f64) -> f64,
) -> Stop {
    let model = scale.model;
    let mut feeds: Vec<usize> =
        (0..model.weights.len()).filter(|&feed| model.reachable[feed]).collect();
    let ceiling = feeds.iter().map(|&feed| scale.ceiling(feed)).fold(f64::INFINITY, f64::min);
    feeds.retain(|&feed| model.exposure.base[feed] <= ceiling);
    enter(scale, start, ceiling, incumbent);
    if let Some(stop) = incumbent.verdict(allowed_gap(incumbent.value)) {
        return stop;
    }
    let demands: Vec<Demand> =
        feeds.iter().map(|&feed| Demand { feed, constant: 0.0, factor: 1.0 }).collect();
    let exactly = |operations, incumbent: &mut Incumbent| {
        match linear_program::solve(scale, &demands, operations, &mut incumbent.monitor) {
            Err(stop) => return Some(stop),
            Ok(Some(Optimum { plan, weights })) => {
                enter(scale, &plan, bound(scale, &weights, &incumbent.monitor), incumbent);
            }
            Ok(None) => {}
        }
        incumbent.verdict(allowed_gap(incumbent.value))
    };
    if let Some(stop) = exactly(SMALL, incumbent) {
        return stop;
    }
    let mut has_tried = false;
    play(&Game::new(scale, &feeds, ceiling), start, incumbent, |incumbent| {
        let verdict = incumbent.verdict(allowed_gap(incumbent.value));
        let is_slow =
            verdict.map_or(incumbent.monitor.work() >= SLOW, |stop| stop == Stop::Stalled);
        if is_slow && !std::mem::replace(&mut has_tried, true) {
            exactly(LARGEST, incumbent)
        } else {
            verdict
        }
    })
}

/// Steps until `verdict` gives a reason to end.
fn play(
    game: &Game,
    start: &[f64],
    incumbent: &mut Incumbent,
    mut verdict: impl FnMut(&mut Incumbent) -> Option<Stop>,
) -> Stop {
    let mut anchor = game.start(start);
    let mut anchor_gap = game.assess(&anchor, incumbent);
    let (mut at, mut mean) = (anchor.clone(), anchor.clone());
    let (mut step, mut balance) =
        (1.0, norm(&at.weights) / norm(&at.plan).max(f64::MIN_POSITIVE.sqrt()));
    let (mut travelled, mut restarted_at, mut last_gap) = (0.0, 0, f64::INFINITY);
    loop {
        for _ in 0..STEPS_BETWEEN_CHECKS {
            if let Some(stop) = verdict(incumbent) {
                return stop;
            }
            incumbent.monitor.add_work(1);
            let next = game.step(&at, step / balance, step * balance);
            let movement = balance * squared_distance(&next.plan, &at.plan)
                + squared_distance(&next.weights, &at.weights) / balance;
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
            let ratio = squared_distance(&at.weights, &anchor.weights).sqrt()
                / squared_distance(&at.plan, &anchor.plan).sqrt();
            if ratio.is_normal() {
                balance = (balance * ratio).sqrt();
            }
            (anchor, anchor_gap) = (at.clone(), least_gap);
            (travelled, restarted_at, last_gap) = (0.0, work, f64::INFINITY);
        }
    }
}
