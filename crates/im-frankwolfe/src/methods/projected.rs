//! Projected gradient ascent: plain, accelerated and spectral.

use std::collections::VecDeque;

use im_core::numerics::vector::{between, difference, dot, largest_magnitude, moved};
use im_core::{Monitor, Stop};

use super::iterate::{Iterate, Stepper};
use super::step::MAX_TRIALS;
use crate::incumbent::rounding;
use crate::{Error, FeasibleSet, SmoothObjective};

/// A longer step than this loses the point's own digits in the projection, and gains nothing.
fn longest_length(at: &Iterate) -> f64 {
    let span = largest_magnitude(&difference(&at.vertex, &at.point));
    1e4 * span / largest_magnitude(&at.gradient)
}

fn projected(set: &dyn FeasibleSet, from: &[f64], length: f64, gradient: &[f64]) -> Vec<f64> {
    let mut point = moved(from, length, gradient);
    set.project(&mut point);
    point
}

pub(super) struct Backtracking<'a> {
    set: &'a dyn FeasibleSet,
    length: f64,
    accelerates: bool,
    memory: Option<Memory>,
}

/// The iterate is `share` of the way from `anchor` to `leading`.
struct Memory {
    anchor: Vec<f64>,
    anchor_value: f64,
    leading: Vec<f64>,
    share: f64,
}

impl<'a> Backtracking<'a> {
    pub(super) fn new(set: &'a dyn FeasibleSet, accelerates: bool) -> Self {
        Self { set, length: f64::INFINITY, accelerates, memory: None }
    }
}

impl Stepper for Backtracking<'_> {
    fn step(
        &mut self,
        objective: &dyn SmoothObjective,
        at: &mut Iterate,
        monitor: &mut Monitor,
    ) -> Result<Option<Stop>, Error> {
        let fresh = || Memory {
            anchor: at.point.clone(),
            anchor_value: at.value,
            leading: at.point.clone(),
            share: 1.0,
        };
        let memory = self.memory.take().unwrap_or_else(fresh);
        self.length = (1.1 * self.length).min(longest_length(at));
        for _ in 0..MAX_TRIALS {
            let leading =
                projected(self.set, &memory.leading, self.length / memory.share, &at.gradient);
            let anchor = between(&memory.anchor, &leading, memory.share);
            let change = difference(&anchor, &at.point);
            let (slope, allowed_bend) =
                (dot(&at.gradient, &change), dot(&change, &change) / self.length);
            let (anchor_value, final_slope) = objective.along(&at.point, &change)(1.0);
            let slack = rounding(at.value);
            // Where values no longer resolve the gain, the slope still tells an overshoot.
            let bends_gently = slope - final_slope <= 2.0 * allowed_bend;
            if !(anchor_value >= at.value + slope - 0.5 * allowed_bend - slack && bends_gently) {
                self.length *= 0.5;
                continue;
            }
            monitor.add_work(1);
            if !self.accelerates || anchor_value < memory.anchor_value - slack {
                return at.move_to(objective, anchor).map(|()| None);
            }
            let share = 2.0 / (1.0 + (1.0 + 4.0 / memory.share.powi(2)).sqrt());
            at.move_to(objective, between(&anchor, &leading, share))?;
            // Momentum that points downhill is dropped.
            let is_useful = dot(&at.gradient, &difference(&leading, &anchor)) >= 0.0;
            self.memory = is_useful.then_some(Memory { anchor, anchor_value, leading, share });
            return Ok(None);
        }
        Ok(Some(Stop::Stalled))
    }
}

/// A spectral step must beat the worst of this many latest values.
const RECENT_VALUES: usize = 10;

pub(crate) struct Spectral<'a> {
    set: &'a dyn FeasibleSet,
    length: f64,
    recent: VecDeque<f64>,
    steps: u64,
}

impl<'a> Spectral<'a> {
    /// `length` multiplies the gradient in the first step. If it is infinite, that step spans the set.
    pub(crate) fn new(set: &'a dyn FeasibleSet, length: f64) -> Self {
        Self { set, length, recent: VecDeque::new(), steps: 0 }
    }
}

impl Stepper for Spectral<'_> {
    fn step(
        &mut self,
        objective: &dyn SmoothObjective,
        at: &mut Iterate,
        monitor: &mut Monitor,
    ) -> Result<Option<Stop>, Error> {
        self.recent.truncate(RECENT_VALUES - 1);
        self.recent.push_front(at.value);
        let floor = self.recent.iter().copied().fold(at.value, f64::min) - rounding(at.value);
        let (from, value, gradient) = (at.point.clone(), at.value, at.gradient.clone());
        let length = self.length.min(longest_length(at));
        let target = projected(self.set, &from, length, &gradient);
        let slope = dot(&gradient, &difference(&target, &from));

        monitor.add_work(1);
        let (mut share, mut outcome) = (1.0, Ok(()));
        for _ in 0..MAX_TRIALS {
            // A logarithm has no value on the boundary, where long steps end.
            outcome = at.move_to(objective, between(&from, &target, share));
            if outcome.is_ok() && at.value >= floor + 1e-4 * share * slope {
                break;
            }
            let parabola_top = 0.5 * share * slope / (share * slope - (at.value - value));
            share *= if parabola_top > 0.1 { parabola_top.min(0.5) } else { 0.1 };
        }
        outcome?;

        let change = difference(&at.point, &from);
        let turn = difference(&gradient, &at.gradient);
        let (distance, bend) = (dot(&change, &change), dot(&change, &turn));
        // Coordinates that rest on a bound say nothing about the curvature that steps will meet.
        let turned: f64 =
            turn.iter().zip(&change).filter(|(_, d)| **d != 0.0).map(|(y, _)| y * y).sum();
        self.steps += 1;
        self.length = match self.steps % 2 {
            _ if bend <= 0.0 => 10.0 * length,
            0 => bend / turned,
            _ => distance / bend,
        };
        Ok((distance == 0.0 && length >= longest_length(at)).then_some(Stop::Stalled))
    }
}
