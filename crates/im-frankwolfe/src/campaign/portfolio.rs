//! The solver's options, and the plan that it returns.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{IntoVec, Limits, Monitor, NodeId, Progress, Stop, check};

use super::buyable::{self, Rules};
use super::goal::Goal;
use super::task::Task;
use super::{CampaignModel, proof};
use crate::{Error, FeasibleSet, Method, Solution};

/// Finds the best plan for a budget, or with [`sweep`](Portfolio::sweep) for each of several.
///
/// The first iteration takes the rule of thumb. Each further one costs time linear in the users and
/// in the impressions that it reads. The [module's page](super) has an example.
///
/// The problem is that of López-Dawn and Giovanidis, ["Optimal Influencer Marketing Campaign under
/// Budget Constraints using Frank-Wolfe"](https://doi.org/10.1109/TNSE.2022.3225955).
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("influencer marketing"))]
pub struct Portfolio<'a, Budget = f64> {
    budget: Budget,
    method: Method,
    tolerance: Option<f64>,
    start: Option<Vec<f64>>,
    rules: Rules,
    limits: Limits<'a>,
}

/// Whom to pay for what share of their posts, with evidence of quality.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Plan {
    /// `a`: the share bought from each user, laid out as [`CampaignModel`] describes.
    pub participation: Vec<f64>,
    /// The objective. Under an operator it is what the plan is proved to earn, which may be too low by a
    /// part of the gap.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// No plan within the budget has a higher value. `None` if impressions were lost, or if the
    /// objective is smooth but not concave.
    #[cfg_attr(feature = "serde", serde(default, with = "im_core::float"))]
    pub bound: Option<f64>,
    /// `bound − value`, or without a bound the plan's distance from stationarity on the impressions given.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub gap: f64,
    /// Whether the objective is not concave or the choice is discrete, and no bound proves the plan
    /// best. A better plan may then exist even though the search has ended.
    #[cfg_attr(feature = "serde", serde(default))]
    pub local: bool,
    /// The budget that was allowed.
    pub budget: f64,
    /// What the plan costs.
    pub spent: f64,
    /// How many steps were taken.
    pub iterations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// Each improvement of the value or the bound, in order.
    pub trace: Vec<Progress>,
    users: usize,
    /// Under operators, where they would be costly to find again. Otherwise empty.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(super) potentials: Vec<f64>,
}

impl Plan {
    /// Everybody who takes part, as `(content type, user, share)`.
    pub fn bought(&self) -> impl Iterator<Item = (usize, NodeId, f64)> {
        let shares = self.participation.iter().enumerate().filter(|&(_, &share)| share > 0.0);
        shares.map(|(offer, &share)| (offer / self.users, (offer % self.users) as NodeId, share))
    }
}

impl<'a, Budget> Portfolio<'a, Budget> {
    fn with(budget: Budget) -> Self {
        Self {
            budget,
            method: Method::Auto,
            tolerance: None,
            start: None,
            rules: Rules::default(),
            limits: Limits::default(),
        }
    }

    im_core::setters! {
        /// The method.
        method(method: Method);
        /// Ends the run at this gap, relative to what the budget adds to the value, or to the value if
        /// that is smaller. The default is 1e-6; for max-min it is 1e-4, relative to the value.
        tolerance(tolerance: f64) => tolerance = Some(tolerance);
        /// A feasible participation to start from, if it is better than the rule of thumb.
        start<K>(participation: impl IntoVec<f64, K>) => start = Some(participation.into_list());
        /// Buys only whole posts: each share times its user's [rate](super::Content::rates) is a whole
        /// number. The plan then comes from a search by exchanges, and the bound is for such plans.
        whole_posts(whole_posts: bool) => rules.whole_posts = whole_posts;
        /// Pays at most this many users, on all platforms together. The search and the bound are as for
        /// [`whole_posts`](Self::whole_posts).
        max_influencers(count: usize) => rules.max_influencers = Some(count);
    }

    im_core::limit_setters!('a, max_iterations, "iterations; the default is 100,000");

    /// Calls `run` with a model for it alone, whose operators heed the limits.
    fn on<T>(&self, model: &CampaignModel, run: impl FnOnce(&CampaignModel, &Limits) -> T) -> T {
        let model = &*model.for_run();
        match &model.exposure.operators {
            Some(operators) => {
                self.limits.interrupting(|| operators.interrupt(), |limits| run(model, limits))
            }
            None => run(model, &self.limits),
        }
    }

    fn plan(
        &self,
        model: &CampaignModel,
        budget: f64,
        warm: Option<&[f64]>,
        keeps_start: bool,
        limits: &Limits,
    ) -> Result<Plan, Error> {
        check::non_negative("tolerance", self.tolerance.unwrap_or(0.0))?;
        let set = model.feasible_set(budget)?;
        if warm.is_some_and(|warm| !set.contains(warm)) {
            return Err(Error::InfeasibleStart);
        }
        let method = if keeps_start { Method::RuleOfThumb } else { self.method };
        let task = Task { model, set: &set, method, tolerance: self.tolerance, keeps_start };
        let is_discrete = self.rules != Rules::default();
        let Solution {
            point: mut participation,
            mut value,
            bound,
            mut gap,
            iterations,
            elapsed,
            stop,
            trace,
        } = if is_discrete {
            buyable::solve(&task, self.rules, warm, limits)
        } else {
            task.solve(warm, limits)
        }?;
        let mut potentials = Vec::new();
        if let Some(operators) = &model.exposure.operators {
            let (goal, monitor) = (Goal::of(model), limits.for_scoring(stop).start());
            potentials = proof::final_potentials(model, operators, &participation, &monitor);
            operators.check()?;
            let earned = goal.publish(goal.level(model, &potentials));
            value = value.max(earned.min(bound.unwrap_or(f64::INFINITY)));
            gap = bound.map_or(gap, |bound| bound - value);
        }
        // Whole posts must stay whole, and exceed the budget by rounding at most.
        if !self.rules.whole_posts {
            set.trim(&mut participation);
        }
        let (spent, users) = (set.spending(&participation).min(budget), model.user_count());
        Ok(Plan {
            participation,
            value,
            bound,
            gap,
            local: !(model.is_concave && !is_discrete
                || bound.is_some() && stop == Stop::Converged),
            budget,
            spent,
            iterations,
            elapsed,
            stop,
            trace,
            users,
            potentials,
        })
    }
}

impl Portfolio<'_, f64> {
    /// A solver for one budget.
    pub fn new(budget: f64) -> Self {
        Self::with(budget)
    }

    /// Finds the plan.
    ///
    /// # Errors
    /// If an option is out of range, or a caller's own function is not finite.
    pub fn run(&self, model: &CampaignModel) -> Result<Plan, Error> {
        self.on(model, |model, limits| {
            self.plan(model, self.budget, self.start.as_deref(), false, limits)
        })
    }

    /// The value of a participation that was found elsewhere, such as on a model that dropped
    /// impressions, and the bound that its gradient proves. It takes no step.
    ///
    /// # Errors
    /// If the participation is not feasible, or as [`run`](Self::run).
    pub fn certify(&self, model: &CampaignModel, participation: &[f64]) -> Result<Plan, Error> {
        self.on(model, |model, limits| {
            self.plan(model, self.budget, Some(participation), true, limits)
        })
    }
}

impl Portfolio<'_, Vec<f64>> {
    /// A solver for several budgets, each started from the plan of the one before. The time limit
    /// covers them all; the iteration limit applies to each.
    pub fn sweep<K>(budgets: impl IntoVec<f64, K>) -> Self {
        Self::with(budgets.into_list())
    }

    /// Finds one plan for each budget, in the order given.
    ///
    /// # Errors
    /// If an option is out of range, or a caller's own function is not finite.
    pub fn run(&self, model: &CampaignModel) -> Result<Vec<Plan>, Error> {
        check::each("budgets", &self.budget, check::non_negative)?;
        self.on(model, |model, limits| self.plans(model, &limits.start()))
    }

    fn plans(&self, model: &CampaignModel, clock: &Monitor) -> Result<Vec<Plan>, Error> {
        let mut plans: Vec<Plan> = Vec::with_capacity(self.budget.len());
        for &budget in &self.budget {
            let warm = match plans.last() {
                Some(previous) => Some(rescaled(previous, model, budget)?),
                None => self.start.clone(),
            };
            let mut limits = clock.remaining();
            // A closure need only break once to end the whole sweep.
            if plans.iter().any(|plan| plan.stop == Stop::Cancelled) {
                limits = limits.on_progress(|_| ControlFlow::Break(()));
            }
            plans.push(self.plan(model, budget, warm.as_deref(), false, &limits)?);
        }
        Ok(plans)
    }
}

/// A plan stretched or shrunk to another budget.
fn rescaled(plan: &Plan, model: &CampaignModel, budget: f64) -> Result<Vec<f64>, Error> {
    let growth = Some(budget / plan.spent).filter(|growth| growth.is_finite()).unwrap_or(1.0);
    let mut participation: Vec<f64> =
        plan.participation.iter().map(|share| share * growth.max(1.0)).collect();
    model.feasible_set(budget)?.trim(&mut participation);
    Ok(participation)
}
