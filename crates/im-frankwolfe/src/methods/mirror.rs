//! Mirror descent with the entropy as its geometry.

use im_core::numerics::vector::{difference, dot, largest_magnitude};
use im_core::{Monitor, Stop};

use super::iterate::{Iterate, Stepper};
use super::step::MAX_TRIALS;
use crate::incumbent::rounding;
use crate::{Error, FeasibleSet, SmoothObjective};

/// A coordinate is raised to this before each step, because no factor brings back a zero.
const LEAST_COORDINATE: f64 = 1e-30;

pub(super) struct MirrorStepper<'a> {
    set: &'a dyn FeasibleSet,
    rate: Option<f64>,
}

impl<'a> MirrorStepper<'a> {
    pub(super) fn new(set: &'a dyn FeasibleSet) -> Self {
        Self { set, rate: None }
    }
}

impl Stepper for MirrorStepper<'_> {
    fn step(
        &mut self,
        objective: &dyn SmoothObjective,
        at: &mut Iterate,
        monitor: &mut Monitor,
    ) -> Result<Option<Stop>, Error> {
        let unit = 1.0 / largest_magnitude(&at.gradient);
        let rate = self.rate.insert(self.rate.map_or(unit, |rate| (1.2 * rate).min(1e6 * unit)));
        for _ in 0..MAX_TRIALS {
            let log_update =
                |(x, slope): (&f64, &f64)| x.max(LEAST_COORDINATE).ln() + *rate * slope;
            let mut next: Vec<f64> = at.point.iter().zip(&at.gradient).map(log_update).collect();
            self.set.project_exp(&mut next);
            let change = difference(&next, &at.point);
            let (slope, slack) = (dot(&at.gradient, &change), rounding(at.value));
            let (reached, final_slope) = objective.along(&at.point, &change)(1.0);
            let overshoots = final_slope < -0.5 * slope.abs() - slack;
            if reached >= at.value + 0.25 * slope - slack && !overshoots {
                monitor.add_work(1);
                return at.move_to(objective, next).map(|()| None);
            }
            *rate *= 0.5;
        }
        Ok(Some(Stop::Stalled))
    }
}
