//! The plans for all three objectives, side by side.

use std::cell::Cell;
use std::ops::ControlFlow;

use im_core::{Limits, Stop};

use super::{Allocate, Allocation, Instance, Objective, Uncertainty, WorstCase};
use crate::Error;

/// The nominal, the expected and the robust plan, each under all three objectives: the paper's
/// Figure 4.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Comparison {
    /// The plan for the estimates.
    pub nominal: Appraisal,
    /// The plan for the mean over the posterior.
    pub expected: Appraisal,
    /// The plan for the worst case.
    pub robust: Appraisal,
}

/// A plan under all three objectives.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Appraisal {
    /// The plan.
    pub plan: Allocation,
    /// Its influence if the estimates are right.
    pub nominal: f64,
    /// Its mean influence over the posterior.
    pub expected: f64,
    /// The influence that it guarantees.
    pub worst_case: f64,
}

impl Comparison {
    /// The three with their names, in the order of the fields.
    pub fn named(&self) -> [(&'static str, &Appraisal); 3] {
        [("nominal", &self.nominal), ("expected", &self.expected), ("robust", &self.robust)]
    }
}

impl Allocate<'_> {
    /// Finds all three plans, whatever the objective is set to. The time limit covers them all.
    ///
    /// # Errors
    /// If an option is out of range.
    pub fn compare(
        &self,
        instance: &Instance,
        uncertainty: Uncertainty,
    ) -> Result<Comparison, Error> {
        self.check_grid(instance, uncertainty.check()?)?;
        let clock = self.limits.start();
        // A progress closure need not break twice, so a cancellation is passed on.
        let is_cancelled = Cell::new(false);
        let limits = || {
            let cancelled = Limits::default().on_progress(|_| ControlFlow::Break(()));
            if is_cancelled.get() { cancelled } else { clock.remaining() }
        };
        let plan = |objective| {
            let plan = self.clone().objective(objective).limits(limits()).run(instance);
            plan.inspect(|plan| {
                is_cancelled.set(is_cancelled.get() || plan.stop == Stop::Cancelled);
            })
        };
        let plans = [
            plan(Objective::Nominal)?,
            plan(Objective::Expected)?,
            plan(Objective::Robust(uncertainty))?,
        ];
        let [nominal, expected, robust] = plans.map(|plan| -> Result<Appraisal, Error> {
            let amounts = &plan.amounts;
            Ok(Appraisal {
                nominal: instance.influence(amounts)?.0,
                expected: instance.expected(amounts).value,
                worst_case: WorstCase::new(uncertainty)
                    .limits(limits())
                    .run(instance, amounts)?
                    .bound,
                plan,
            })
        });
        let mut robust = robust?;
        robust.worst_case = robust.worst_case.max(robust.plan.value);
        Ok(Comparison { nominal: nominal?, expected: expected?, robust })
    }
}
