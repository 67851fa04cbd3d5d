//! Plans that more money cannot improve.
//!
//! Once every customer within reach is won, all large plans have the same value to rounding, and a
//! solver stops at the first that it meets. That one spends everything, on good and bad channels
//! alike. The best plan for the least budget that gives the same value does not.

use std::ops::ControlFlow;

use im_core::{Limits, Monitor};

use super::adversary::Adversary;
use super::space::Space;
use super::{Allocate, Allocation, Instance, Method, Objective};
use crate::Error;

/// The least budget is found to within this factor.
const PRECISION: f64 = 1.02;

/// The relative gap of the final solve.
const ROUNDING: f64 = 1e-14;

/// The most steps of a solver for one budget, and the most splits of the adversary's branches.
const MAX_STEPS: u64 = 60;

impl Allocate<'_> {
    /// Marks a converged plan if it is saturated, and then makes it as cheap as its value allows.
    pub(super) fn economize(
        &self,
        instance: &Instance,
        space: &Space,
        plan: &mut Allocation,
        monitor: &Monitor,
    ) -> Result<(), Error> {
        // A loose tolerance asks for less work, and not for a smaller plan.
        let tolerance = self.tolerance_or_default().min(self.objective.default_tolerance());
        plan.saturated = self.budget > 0.0
            && !monitor.is_interrupted()
            && self.stays_below(instance, space, (1.0 + tolerance) * plan.value, monitor)?;
        // Where the adversary leaves nothing of any plan, spending nothing is no better advice.
        if !plan.saturated || plan.value == 0.0 {
            return Ok(());
        }
        let still_converged = plan.bound / (1.0 + self.tolerance_or_default());
        let target = ((1.0 - 0.1 * tolerance) * plan.value).max(still_converged).min(plan.value);
        let heed = |_: &_| {
            if monitor.is_interrupted() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let limits = Limits::default().work(MAX_STEPS).on_progress(heed);
        let solver = self.with_limits(limits).method(Method::Auto);
        // Replaces the plan if `extra` money beyond the minimums reaches the target.
        let try_budget = |plan: &mut Allocation, extra: f64, tolerance: f64| {
            let mut solver = solver.clone().tolerance(tolerance);
            solver.budget = (space.committed + extra).min(self.budget);
            let (cheaper, _) = solver.solve(instance, &solver.space(instance)?)?;
            let is_enough = cheaper.value >= target;
            if is_enough {
                plan.amounts = cheaper.amounts;
                plan.value = cheaper.value.min(plan.bound);
                plan.spent = cheaper.spent;
            }
            Ok::<_, Error>(is_enough)
        };
        let extra = plan.spent - space.committed;
        let is_enough =
            |extra| Ok(!monitor.is_interrupted() && try_budget(plan, extra, 0.01 * tolerance)?);
        if let Some(least) = least_enough(space.sure_cost(), extra, is_enough)? {
            // The last crumbs on weak channels cost less than any tolerance.
            try_budget(plan, least, ROUNDING)?;
        }
        Ok(())
    }

    /// Whether the value is at most `limit` even if each channel gets twice the whole budget.
    fn stays_below(
        &self,
        instance: &Instance,
        space: &Space,
        limit: f64,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let amounts = space.each_bought_with(2.0 * self.budget);
        let uncertainty = match self.objective {
            Objective::Nominal => return Ok(instance.influence(&amounts)?.value <= limit),
            Objective::Expected => return Ok(instance.expected(&amounts).value <= limit),
            Objective::Robust(uncertainty) => uncertainty,
        };
        let accuracy = 0.1 * self.objective.default_tolerance() * limit;
        let mut adversary = Adversary::new(instance, &amounts, uncertainty, 0.0, accuracy, monitor);
        for _ in 0..MAX_STEPS {
            let is_open = adversary.guaranteed() <= limit && limit < adversary.attained;
            if !is_open || monitor.is_interrupted() || !adversary.branch(accuracy, monitor) {
                break;
            }
        }
        Ok(adversary.attained <= limit)
    }
}

/// The least number from `floor` up that is enough, if it is clearly below `high`. Steps down grow
/// until one goes too far, and bisection follows, so any order of magnitude is found quickly.
fn least_enough(
    floor: f64,
    mut high: f64,
    mut is_enough: impl FnMut(f64) -> Result<bool, Error>,
) -> Result<Option<f64>, Error> {
    let mut low = floor.max(f64::MIN_POSITIVE);
    let mut factor = PRECISION;
    let mut least = None;
    while high > PRECISION * low {
        let middle = (high / factor).max(low.sqrt() * high.sqrt());
        if is_enough(middle)? {
            high = middle;
            least = Some(middle);
            factor = factor.powi(4);
        } else if least.is_none() {
            break;
        } else {
            low = middle;
        }
    }
    Ok(least)
}
