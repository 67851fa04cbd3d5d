//! The weight of the feeds whose potential is above their threshold: the paper's objective (6).
//!
//! It contains budgeted maximum coverage, so the plan is heuristic. Smooth stand-ins for the step
//! give plans that [`greedy`] completes. On small problems [`growth`] reaches whole neighbourhoods exactly, and
//! [`subsets`] tries other sets of feeds.
//!
//! With `rⱼ` the part of its need that feed `j` gets, a feed of weight `wⱼ` is worth at most
//! `wⱼ·min(rⱼ, 1) ≤ wⱼ − λⱼ + λⱼ·rⱼ` for any `λⱼ` from 0 to `wⱼ`. The right side is linear, so its
//! best plan gives a bound. The slopes of the concave stand-ins serve as `λ`.

mod greedy;
mod growth;
mod subsets;

use im_core::numerics::vector::dot;
use im_core::{Monitor, Stop};

use super::Method;
use super::goal::Goal;
use super::proof;
use super::response::{Response, SoftStep};
use super::scale::Scale;
use super::task::Task;
use crate::Error;
use crate::incumbent::{Incumbent, rounding};

/// A potential must be above its threshold, so plans aim this much higher, relatively.
const MARGIN: f64 = 1e-9;

/// Under operators the margin is wider than their errors, which are kept to the second number.
const OPERATOR_MARGIN: f64 = 1e-4;
const OPERATOR_TOLERANCE: f64 = 1e-5;

/// The stand-ins in order: whether each is concave, and its sharpness.
const STAGES: [(bool, f64); 7] = [
    (true, 3.0),
    (true, 12.0),
    (true, 50.0),
    (false, 3.0),
    (false, 6.0),
    (false, 15.0),
    (false, 40.0),
];

struct Reach<'a> {
    scale: Scale<'a>,
    /// The potential to aim for in each feed. It is infinite where the plan makes no difference.
    targets: Vec<f64>,
    /// The feeds where it does.
    open: Vec<usize>,
    /// The weight of the feeds that the advertiser reaches alone.
    certain: f64,
    best: Vec<f64>,
}

impl<'a> Reach<'a> {
    fn new(task: &Task<'a>, monitor: &Monitor) -> Self {
        let (model, scale) = (task.model, Scale::new(task.model, task.set, monitor));
        let margin = if model.exposure.operators.is_some() { OPERATOR_MARGIN } else { MARGIN };
        let is_open = |&feed: &usize| {
            let ceiling = scale.ceiling(feed);
            let attainable = model.exposure.base[feed]..ceiling + rounding(ceiling);
            model.reachable[feed] && attainable.contains(&model.threshold(feed))
        };
        let open: Vec<usize> = (0..model.weights.len()).filter(is_open).collect();
        let mut targets = vec![f64::INFINITY; model.weights.len()];
        for &feed in &open {
            let threshold = model.threshold(feed);
            let unit = if threshold > 0.0 { threshold } else { scale.totals[feed] };
            targets[feed] = threshold + margin * unit;
        }
        let certain = Goal::Reach.level(model, &model.exposure.base);
        Self { scale, targets, open, certain, best: Vec::new() }
    }

    fn open_weight(&self) -> f64 {
        self.open.iter().map(|&feed| self.scale.model.weights[feed]).sum()
    }

    fn enter(&mut self, plan: &[f64], bound: f64, incumbent: &mut Incumbent) {
        let model = self.scale.model;
        let mut plan = plan.to_vec();
        self.scale.set.trim(&mut plan);
        let value =
            proof::earned(model, &Goal::Reach, &plan, f64::INFINITY, &incumbent.monitor).level;
        let is_better = value > incumbent.value;
        incumbent.enter(&plan, value, bound);
        if is_better {
            self.best = plan;
        }
    }

    /// The bound that the slopes of a concave stand-in at `plan` give.
    fn bound(&self, response: &Response, plan: &[f64], monitor: &Monitor) -> f64 {
        let model = self.scale.model;
        let mut slopes = vec![0.0; self.targets.len()];
        response.evaluate(model, &model.exposure.potentials(None, plan), &mut slopes);
        let unearned = |&feed: &usize| {
            let need = model.threshold(feed) - model.exposure.base[feed];
            (model.weights[feed] - slopes[feed] * need).max(0.0)
        };
        let gain = proof::most_gain(model, self.scale.set, &slopes, monitor)
            - dot(&slopes, &model.exposure.base);
        let bound = self.certain + self.open.iter().map(unearned).sum::<f64>() + gain.max(0.0);
        // Where all weights are whole numbers, so is every value.
        let is_whole = model.weights.iter().all(|weight| weight.fract() == 0.0);
        let bound = bound * (1.0 + MARGIN);
        if is_whole { bound.floor() } else { bound }
    }

    fn stand_in(&self, is_concave: bool, sharpness: f64) -> Response {
        let base = &self.scale.model.exposure.base;
        let rate = |(target, base): (&f64, &f64)| {
            Some((target - base).recip()).filter(|rate| rate.is_finite()).unwrap_or(0.0)
        };
        let rates = self.targets.iter().zip(base).map(rate).collect();
        Response::Step(SoftStep { rates, sharpness, is_concave })
    }
}

pub(super) fn solve(
    task: &Task,
    start: Vec<f64>,
    incumbent: &mut Incumbent,
    allowed_gap: impl Fn(f64) -> f64,
) -> Result<Stop, Error> {
    if let Some(operators) = &task.model.exposure.operators {
        operators.tighten(|_| OPERATOR_TOLERANCE);
    }
    let mut reach = Reach::new(task, &incumbent.monitor);
    reach.enter(&start, reach.certain + reach.open_weight(), incumbent);
    if task.method == Method::RuleOfThumb {
        return Ok(Stop::Complete);
    }
    let is_proved = |incumbent: &Incumbent| incumbent.gap() <= allowed_gap(incumbent.value);
    let mut point = start;
    for stage in std::iter::once(None).chain(STAGES.map(Some)) {
        if is_proved(incumbent) {
            return Ok(Stop::Converged);
        }
        let (mut plan, mut bound) = (vec![0.0; point.len()], f64::INFINITY);
        let mut stop = incumbent.monitor.stop();
        if let (Some((is_concave, sharpness)), None) = (stage, stop) {
            let response = reach.stand_in(is_concave, sharpness);
            let (at, interruption) = task.climb(&response, point, &mut incumbent.monitor)?;
            if is_concave {
                bound = reach.bound(&response, &at.point, &incumbent.monitor);
            }
            (plan, point, stop) = (at.point.clone(), at.point, interruption);
        }
        let stop = stop.or_else(|| greedy::complete(&reach, &mut plan, &incumbent.monitor));
        reach.enter(&plan, bound, incumbent);
        if let Some(stop) = stop {
            return Ok(stop);
        }
    }
    if let Err(stop) = growth::search(&mut reach, incumbent, is_proved) {
        return Ok(stop);
    }
    let stop = if is_proved(incumbent) { None } else { subsets::search(&mut reach, incumbent) };
    Ok(stop.unwrap_or(if is_proved(incumbent) { Stop::Converged } else { Stop::Complete }))
}
