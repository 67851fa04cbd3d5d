//! One problem to solve, and the short ascent that the searches build on.

use im_core::{Monitor, Stop};

use super::CampaignModel;
use super::objective::Objective;
use super::response::Response;
use super::working_set::WorkingSet;
use crate::methods::{Iterate, Stepper};
use crate::{BudgetedBox, Error, Method};

/// A climb ends at this gap, relative to its value, or after this many steps.
const CLIMB_ACCURACY: f64 = 1e-4;
const CLIMB_STEPS: u64 = 100;

pub(super) struct Task<'a> {
    pub(super) model: &'a CampaignModel,
    pub(super) set: &'a BudgetedBox,
    pub(super) method: Method,
    pub(super) tolerance: Option<f64>,
    /// Whether the warm start is only to be judged. The method is then the rule of thumb, which takes no step.
    pub(super) keeps_start: bool,
}

impl Task<'_> {
    /// A short ascent from `start`, and the limit that cut it short, if any.
    pub(super) fn climb(
        &self,
        response: &Response,
        start: Vec<f64>,
        monitor: &mut Monitor,
    ) -> Result<(Iterate, Option<Stop>), Error> {
        self.climb_to(CLIMB_ACCURACY, response, start, monitor)
    }

    /// The same, to a gap of `accuracy` times the value.
    pub(super) fn climb_to(
        &self,
        accuracy: f64,
        response: &Response,
        start: Vec<f64>,
        monitor: &mut Monitor,
    ) -> Result<(Iterate, Option<Stop>), Error> {
        let objective = Objective { model: self.model, response };
        let mut stepper = self.stepper(objective, &start)?;
        let mut at = Iterate::new(&objective, start)?;
        let last_step = monitor.work().saturating_add(CLIMB_STEPS);
        loop {
            at.certify(self.set)?;
            let (work, stop) = (monitor.work(), monitor.stop());
            if stop.is_some() || work >= last_step || at.gap <= accuracy * at.value.abs() {
                return Ok((at, stop));
            }
            if let Some(stop) = stepper.step(&objective, &mut at, monitor)? {
                at.certify(self.set)?;
                return Ok((at, Some(stop).filter(|&stop| stop != Stop::Stalled)));
            }
            monitor.add_work(u64::from(monitor.work() == work));
        }
    }

    pub(super) fn stepper<'a>(
        &'a self,
        objective: Objective<'a>,
        start: &[f64],
    ) -> Result<Box<dyn Stepper + 'a>, Error> {
        match self.method {
            Method::Auto | Method::RuleOfThumb => {
                Ok(Box::new(WorkingSet::new(objective, self.set)))
            }
            method => method.stepper(self.set, start),
        }
    }
}
