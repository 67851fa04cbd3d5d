//! Newton's method for a smooth concave objective over the allowed plans.
//!
//! A channel's curvature falls by many orders of magnitude as it wins its customers, so no fixed
//! scaling suits a gradient method. Newton's steps are the same in any units.

use im_core::numerics::vector::{add_scaled, difference, dot};
use im_core::{Monitor, Stop};

use super::quadratic::Quadratic;
use super::space::Space;
use crate::Error;

/// A run has stalled after this many steps that neither gain nor improve the bound.
const PATIENCE: usize = 30;

pub(super) struct Newton<'a> {
    space: &'a Space,
    objective: &'a dyn Fn(&[f64]) -> Quadratic,
    point: Vec<f64>,
    model: Quadratic,
    /// How much the tangent at `point` gains at its best plan.
    gap: f64,
    /// Where to go on from, if the start proves not to be good enough.
    restart: Option<&'a [f64]>,
    length: f64,
    steps: usize,
    idle_steps: usize,
    /// Whether the latest step improved the value or the bound.
    pub(super) has_improved: bool,
    pub(super) best: Vec<f64>,
    pub(super) value: f64,
    pub(super) bound: f64,
}

impl<'a> Newton<'a> {
    /// Starts at `start`, or by default at the even split.
    pub(super) fn new(
        space: &'a Space,
        objective: &'a dyn Fn(&[f64]) -> Quadratic,
        start: Option<&[f64]>,
    ) -> Self {
        let point = start.unwrap_or(&space.even).to_vec();
        let mut newton = Self {
            space,
            objective,
            model: objective(&space.amounts(&point)),
            best: point.clone(),
            point,
            gap: 0.0,
            restart: (start.is_none() && space.modest != space.even).then_some(&space.modest[..]),
            length: 1.0,
            steps: 0,
            idle_steps: 0,
            has_improved: false,
            value: f64::NEG_INFINITY,
            bound: f64::INFINITY,
        };
        newton.certify();
        newton
    }

    fn certify(&mut self) {
        let Quadratic { value, height, gradient, .. } = &mut self.model;
        self.space.ignore_closed(gradient);
        let gap = dot(gradient, &difference(&self.space.vertex(gradient), &self.point));
        // An overflow proves nothing.
        self.gap = if gap.is_finite() { gap.max(0.0) } else { f64::INFINITY };
        let bound = *height + self.gap;
        self.has_improved = *value > self.value || bound < self.bound;
        self.idle_steps = if self.has_improved { 0 } else { self.idle_steps + 1 };
        if *value > self.value {
            (self.best, self.value) = (self.point.clone(), *value);
        }
        self.bound = self.bound.min(bound);
    }

    /// Why no more steps are of use, given the gap that is small enough.
    pub(super) fn verdict(&self, allowed_gap: f64) -> Option<Stop> {
        // A smoothed value can exceed the bound, and then only the tangent's gap tells.
        let is_exact = self.model.height == self.model.value;
        if self.gap <= allowed_gap || (is_exact && self.bound - self.value <= allowed_gap) {
            return Some(Stop::Converged);
        }
        (self.idle_steps >= PATIENCE).then_some(Stop::Stalled)
    }

    /// Takes up to `steps` steps, until the gap is `tolerance` times the value.
    pub(super) fn run(
        mut self,
        tolerance: f64,
        steps: usize,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        while self.steps < steps
            && self.verdict(tolerance * self.model.height).is_none()
            && !monitor.is_interrupted()
        {
            self.step(monitor)?;
        }
        Ok(self)
    }

    pub(super) fn step(&mut self, monitor: &Monitor) -> Result<(), Error> {
        let space = self.space;
        if let Some(restart) = self.restart.take() {
            (self.point, self.model) =
                (restart.to_vec(), (self.objective)(&space.amounts(restart)));
            self.certify();
        }
        // This keeps steps finite where the objective is flat, and costs a small share of the gap.
        let damping = 1e-3 * self.gap.min(self.model.height);
        for (diagonal, cap) in self.model.diagonal.iter_mut().zip(&space.caps) {
            *diagonal += (damping / cap / cap).min(1e300);
        }
        // Rough steps suffice at first. Small models are solved well from the start, at little cost.
        let size: usize = self.model.products.iter().map(|block| block.entries.len()).sum();
        let passes = (2 + self.steps).max(20_000 / (size + 1)).min(200);
        let mut target =
            self.model.improve(space, &self.point, &mut self.length, passes, monitor)?;
        self.steps += 1;

        let change = difference(&target, &self.point);
        let slope = dot(&self.model.gradient, &change);
        // The gap keeps shrinking long after rounding hides the gain in the value.
        let (value, rounding) = (self.model.value, 1e-13 * self.model.height);
        let mut share = 1.0;
        while share > 1e-15 && !monitor.is_interrupted() {
            let model = (self.objective)(&space.amounts(&target));
            if model.value >= value - rounding + 0.01 * share * slope {
                (self.point, self.model) = (target, model);
                break;
            }
            share *= 0.5;
            target.clone_from(&self.point);
            add_scaled(&mut target, share, &change);
        }
        self.certify();
        // After a restart, many good steps can pass before one beats the even split.
        if self.model.value > value + rounding {
            self.idle_steps = 0;
        }
        Ok(())
    }
}
