//! Frank-Wolfe and its away-step and pairwise variants.

use im_core::numerics::vector::{between, difference, dot, moved};
use im_core::{Monitor, Stop};

use super::active_set::ActiveSet;
use super::iterate::{Iterate, Stepper};
use super::step::line_search;
use crate::{Error, SmoothObjective};

/// Which directions Frank-Wolfe may take.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variant {
    /// Plain directions, with the step `2/(t + 2)` in place of a line search.
    OpenLoop,
    Plain,
    AwayStep,
    Pairwise,
}

pub(super) struct FrankWolfeStepper {
    variant: Variant,
    steps_taken: f64,
    active: ActiveSet,
}

impl FrankWolfeStepper {
    pub(super) fn new(variant: Variant, start: &[f64]) -> Self {
        Self { variant, steps_taken: 0.0, active: ActiveSet::new(start) }
    }

    /// The next point, unless no step ascends.
    fn advance(&mut self, objective: &dyn SmoothObjective, at: &Iterate) -> Option<Vec<f64>> {
        if self.variant == Variant::OpenLoop {
            let step = 2.0 / (self.steps_taken + 2.0);
            self.steps_taken += 1.0;
            let is_level = dot(&at.gradient, &difference(&at.vertex, &at.point)) <= 0.0;
            return (!is_level).then(|| between(&at.point, &at.vertex, step));
        }
        let size = |direction: &[f64], longest| {
            Some(line_search(objective, at, direction, longest)).filter(|&step| step > 0.0)
        };
        let worst = self.active.worst(&at.gradient).filter(|_| self.variant != Variant::Plain);
        if let Some(worst) = worst.filter(|worst| worst.weight < 1.0) {
            if self.variant == Variant::Pairwise {
                let direction = difference(&at.vertex, &worst.point);
                let step = size(&direction, worst.weight)?;
                self.active.reduce(worst.index, step / worst.weight);
                self.active.add(&at.vertex, step);
                return Some(moved(&at.point, step, &direction));
            }
            let direction = difference(&at.point, &worst.point);
            if dot(&at.gradient, &direction) > at.gap {
                let longest = worst.weight / (1.0 - worst.weight);
                let step = size(&direction, longest)?;
                let share = if step < longest { step / (worst.weight * (1.0 + step)) } else { 1.0 };
                self.active.reduce(worst.index, share);
                self.active.scale(1.0 + step);
                return Some(moved(&at.point, step, &direction));
            }
        }
        let step = size(&difference(&at.vertex, &at.point), 1.0)?;
        if self.variant != Variant::Plain {
            self.active.scale(1.0 - step);
            self.active.add(&at.vertex, step);
        }
        Some(between(&at.point, &at.vertex, step))
    }
}

impl Stepper for FrankWolfeStepper {
    fn step(
        &mut self,
        objective: &dyn SmoothObjective,
        at: &mut Iterate,
        monitor: &mut Monitor,
    ) -> Result<Option<Stop>, Error> {
        let Some(next) = self.advance(objective, at) else { return Ok(Some(Stop::Stalled)) };
        monitor.add_work(1);
        at.move_to(objective, next).map(|()| None)
    }
}
