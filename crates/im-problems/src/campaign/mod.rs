//! Which influencers to pay, and for what share of their posts.

mod answer;
mod audience;
mod contents;
mod directory;
mod market;
mod newsfeed;
mod period;
mod problem;
mod purchases;
mod search;
mod source;
mod unseen;
mod users;

use std::time::Instant;

use im_files::say;
use im_frankwolfe::campaign::{Method, Metrics, Plan, Utility};

pub use self::answer::{CampaignAnswer, CampaignPlan};
use self::market::{Market, Models};
pub use self::problem::CampaignProblem;
use self::purchases::Purchases;
use self::search::{Scored, is_solved};
pub use self::source::CampaignSource;
pub use self::users::User;
use crate::Error;
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::options::{Configure, Declared, name_of};

/// The shares of a single budget at which the picture shows the utility too.
const SMALLER_BUDGETS: [f64; 7] = [0.02, 0.06, 0.125, 0.25, 0.375, 0.5, 0.75];

impl CampaignProblem<'_> {
    /// Finds the plan. The newsfeed model gets at most half of a time limit.
    ///
    /// # Errors
    /// If a file is not understood, a label is unknown, or a number is out of range.
    pub fn solve(&self) -> Result<CampaignAnswer, Error> {
        self.check_given()?;
        if let (Utility::Reach { threshold }, Some(other)) =
            (self.chosen_utility(), self.reach_threshold)
        {
            let differ = say!("{utility} and {reach_threshold} differ"; utility = (self.chosen_utility()), reach_threshold = other);
            ensure(threshold == other || other.is_nan(), differ)?;
        }
        ensure(
            self.max_influencers != Some(0),
            say!("{max_influencers} must be at least 1"; max_influencers),
        )?;
        let mut reading = Reading::new(&self.files);
        let mut market = Market::read(self, &mut reading)?;
        reading.check_used()?;
        let started = Instant::now();
        let models = market.models(self, &mut reading)?;
        let model = models.whole.as_ref().unwrap_or(&models.searched);
        if let Some(gap) = self.looser_tolerance(&models).filter(|_| models.whole.is_none()) {
            reading.assume(say!(
                "a gap of {gap}, since the model is large (see {tolerance})"; tolerance
            ));
        }
        let mut plans =
            self.sweep(&models, self.budgets.as_deref().unwrap_or_default(), started)?;
        if let Some(stop) = market.interruption {
            plans.iter_mut().for_each(|(plan, _)| plan.stop = stop);
        }
        let last @ (plan, _) = plans.last().ok_or_else(|| unsuitable("a budget is needed"))?;
        let evidence =
            if !model.is_complete() {
                Some(reading.spell(
                    say!("none: the impressions are incomplete (see {time_limit})"; time_limit),
                ))
            } else {
                plan.bound.is_none().then(|| {
                    "the utility is not concave, so the gap shows stationarity only".to_owned()
                })
            };

        let delta = self.feed_length(&market);
        let metrics = Metrics::new()
            .posts_seen(delta)
            .maybe(self.reach_threshold, Metrics::reach_threshold)
            .maybe(market.has_true_counts().then_some(unseen::TIER_LIMITS), Metrics::tier_limits);
        let logged = market.logged_feeds().filter(|_| self.posts_seen.is_none());
        let purchases = Purchases::new(&market, model, delta, logged.as_deref())?;
        let describe = |(plan, model): &Scored| {
            let mut outcome = metrics.run_on(model, plan)?;
            if logged.is_some() {
                outcome.impressions = purchases.impressions(plan)?.total();
            }
            CampaignPlan::new(plan, &purchases, outcome)
        };
        let method = self.method;
        let algorithm = match self.chosen_utility() {
            Utility::MaxMin => "linear programming",
            Utility::Reach { .. } => "smoothed steps and greedy completion",
            _ => "spectral projected gradient",
        };
        let exchanges = if self.is_discrete() { ", then exchanges" } else { "" };
        Ok(CampaignAnswer {
            plan: describe(last)?,
            names: purchases.names(plans.iter().map(|(plan, _)| plan)),
            unit: match self.chosen_utility() {
                Utility::MaxMin => "as the campaign's share of the least reached feed",
                Utility::Reach { .. } => "users reached, counted by their weights",
                _ => "in utility, summed over the audience",
            }
            .to_owned(),
            sweep: plans
                .iter()
                .filter(|_| plans.len() > 1)
                .map(describe)
                .collect::<Result<_, Error>>()?,
            unreachable: model
                .unreachable()
                .into_iter()
                .filter_map(|user| market.directory.labels.get(user).map(str::to_owned))
                .collect(),
            lost_share: market.lost_share,
            missing_originals: market.missing_originals,
            local: plans.iter().any(|(plan, _)| plan.local),
            evidence,
            method: name_of(method),
            algorithm: (method == Method::Auto).then(|| format!("{algorithm}{exchanges}")),
            seconds: started.elapsed().as_secs_f64(),
            assumptions: reading.assumptions,
            trace: plan.trace.clone(),
            curve: self.curve(&models, plans, started)?,
        })
    }

    /// The posts that a user sees in the period.
    fn feed_length(&self, market: &Market) -> f64 {
        self.posts_seen.unwrap_or(match self.chosen_utility() {
            _ if market.has_true_counts() => unseen::OTHER_POSTS,
            Utility::Log { delta } => delta,
            _ => 10.0,
        })
    }

    fn curve(
        &self,
        models: &Models,
        plans: Vec<Scored>,
        started: Instant,
    ) -> Result<Vec<(f64, f64)>, Error> {
        let mut plans: Vec<Plan> = plans.into_iter().map(|(plan, _)| plan).collect();
        if let (Some(&[budget]), true) = (self.budgets.as_deref(), self.plot)
            && plans.iter().all(is_solved)
        {
            let smaller =
                self.sweep(models, &SMALLER_BUDGETS.map(|share| share * budget), started)?;
            plans.extend(smaller.into_iter().map(|(plan, _)| plan).filter(is_solved));
        }
        plans.sort_by(|a, b| a.budget.total_cmp(&b.budget));
        Ok(plans.iter().map(|plan| (plan.budget, plan.value)).collect())
    }
}

#[cfg(feature = "front")]
impl crate::front::Ask for CampaignProblem<'static> {
    type Answer = CampaignAnswer;

    fn ask(mut self, call: &crate::front::Call) -> Result<CampaignAnswer, Error> {
        call.apply(&mut self.files, &mut self.limits);
        self.plot(call.plot).solve()
    }
}
