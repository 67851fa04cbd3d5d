//! Plans that more money cannot improve.
//!
//! Once every customer within reach is won, all large plans have the same value to rounding, and a
//! solver stops at the first that it meets. That one spends everything, on good and bad channels
//! alike. The best plan for the least budget that gives the same value does not.

use std::ops::ControlFlow;

use im_core::{Limits, Monitor, Progress};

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

/// A robust solver's steps are dear, so for one budget it takes this many over the number of edges.
const ROBUST_EFFORT: u64 = 20_000;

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
        let is_robust = matches!(self.objective, Objective::Robust(_));
        let robust_steps = (ROBUST_EFFORT / instance.edges.len() as u64).clamp(2, MAX_STEPS);
        let steps = if is_robust { robust_steps } else { MAX_STEPS };
        // Replaces the plan if `extra` money beyond the minimums reaches the target. The solver goes
        // on until that is ruled out, or the value is `sufficient`.
        let try_budget = |plan: &mut Allocation, extra: f64, tolerance: f64, sufficient: f64| {
            let heed = |now: &Progress| {
                let is_ruled_out = now.bound.is_some_and(|bound| bound < target);
                if is_ruled_out || now.value >= sufficient || monitor.is_interrupted() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let limits = Limits::default().work(steps).on_progress(heed);
            let mut solver = self.with_limits(limits).method(Method::Auto).tolerance(tolerance);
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
        let fine = 0.01 * tolerance;
        let is_enough =
            |extra| Ok(!monitor.is_interrupted() && try_budget(plan, extra, fine, target)?);
        if let Some(least) = least_enough(space.sure_cost(), extra, is_enough)? {
            // The last crumbs on weak channels cost less than any tolerance.
            try_budget(plan, least, ROUNDING, f64::INFINITY)?;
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
            Objective::Nominal => return Ok(instance.influence(&amounts)?.0 <= limit),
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
