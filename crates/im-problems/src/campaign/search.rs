//! Runs the solver, and proves on the whole model what it found on a truncated one.

use std::time::Instant;

use im_core::{Limits, Stop};
use im_frankwolfe::campaign::{CampaignModel, Plan, Portfolio, Utility};

use super::market::Models;
use super::problem::CampaignProblem;
use crate::Error;
use crate::options::Configure;

/// From so many arcs in operators, the default gap is this wide. Further digits would take minutes.
const LARGE: [(usize, f64); 2] = [(5_000_000, 1e-3), (300_000, 1e-4)];

/// A plan, and the model that its value is from.
pub(super) type Scored<'m> = (Plan, &'m CampaignModel);

impl CampaignProblem<'_> {
    pub(super) fn looser_tolerance(&self, models: &Models) -> Option<f64> {
        let (_, tolerance) = LARGE.into_iter().find(|&(arcs, _)| models.operator_arcs >= arcs)?;
        self.tolerance.is_none().then_some(tolerance)
    }

    pub(super) fn sweep<'m>(
        &self,
        models: &'m Models,
        budgets: &[f64],
        started: Instant,
    ) -> Result<Vec<Scored<'m>>, Error> {
        let tolerance = self.tolerance.or(self.looser_tolerance(models));
        let solver = self
            .with_rules(Portfolio::sweep(budgets))
            .method(self.method)
            .limits(self.limits_since(started));
        let searched = &models.searched;
        let Some(whole) = &models.whole else {
            let plans = solver.maybe(tolerance, Portfolio::tolerance).run(searched)?;
            return Ok(plans.into_iter().map(|plan| (plan, searched)).collect());
        };
        let plans = solver.maybe(self.tolerance, Portfolio::tolerance).run(searched)?;
        self.certify(plans, [searched, whole], tolerance, started)
    }

    fn certify<'m>(
        &self,
        plans: Vec<Plan>,
        [searched, whole]: [&'m CampaignModel; 2],
        tolerance: Option<f64>,
        started: Instant,
    ) -> Result<Vec<Scored<'m>>, Error> {
        // A least potential over fewer users says nothing of the whole model.
        let is_floor = !matches!(self.chosen_utility(), Utility::MaxMin)
            || searched.unreachable() == whole.unreachable();
        let mut cut_short = None;
        let certify = |mut found: Plan| {
            if let Some(stop) = cut_short.filter(|_| is_floor) {
                found.stop = stop;
                return Ok((found, searched));
            }
            let limits = if is_solved(&found) {
                self.limits_since(started)
            } else {
                self.limits.for_scoring(found.stop)
            };
            let judge = self
                .with_rules(Portfolio::new(found.budget))
                .maybe(tolerance, Portfolio::tolerance);
            let judge = judge.limits(limits.without_work());
            // One gradient at a discrete plan gives a poor bound, and exchanges may find a better plan.
            let mut plan = match self.is_discrete() {
                true => judge.method(self.method).start(&found.participation[..]).run(whole)?,
                false => judge.certify(whole, &found.participation)?,
            };
            plan.iterations = found.iterations;
            let has_run_out = !is_solved(&plan);
            if found.stop != Stop::Converged
                && !(self.is_discrete() && found.stop == Stop::Complete)
            {
                plan.stop = found.stop;
            }
            cut_short = has_run_out.then_some(plan.stop);
            if plan.value >= found.value || !is_floor {
                return Ok((plan, whole));
            }
            // A limit has left the proof below what the kept impressions earn alone.
            found.gap = plan.bound.map_or(plan.gap, |bound| (bound - found.value).max(0.0));
            (found.bound, found.local, found.stop) = (plan.bound, plan.local, plan.stop);
            Ok((found, searched))
        };
        // The last plan is the answer's own, so it is the first to get the time.
        let mut plans: Vec<Scored> =
            plans.into_iter().rev().map(certify).collect::<Result<_, Error>>()?;
        plans.reverse();
        Ok(plans)
    }

    fn with_rules<'p, Budget>(&self, solver: Portfolio<'p, Budget>) -> Portfolio<'p, Budget> {
        solver.whole_posts(self.whole_posts).maybe(self.max_influencers, Portfolio::max_influencers)
    }

    fn limits_since(&self, started: Instant) -> Limits<'_> {
        let time_left =
            self.limits.time_limit().map(|limit| limit.saturating_sub(started.elapsed()));
        self.limits.clone().maybe(time_left, Limits::time)
    }
}

pub(super) fn is_solved(plan: &Plan) -> bool {
    !matches!(plan.stop, Stop::TimeLimit | Stop::Cancelled)
}
