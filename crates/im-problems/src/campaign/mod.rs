//! Which influencers to pay, and for what share of their posts.

mod answer;
mod audience;
mod contents;
mod directory;
mod market;
mod newsfeed;
mod period;
mod purchases;
mod search;
mod source;
mod unseen;
mod users;

use std::path::PathBuf;
use std::time::Instant;

use im_core::Limits;
use im_diffusion::DateOrder;
use im_frankwolfe::campaign::{Method, Metrics, Plan, Utility};
use im_frankwolfe::{Momentum, Step, Variant};

pub use self::answer::{CampaignAnswer, CampaignPlan};
use self::market::{Market, Models};
use self::purchases::Purchases;
use self::search::{Scored, is_solved};
pub use self::source::CampaignSource;
pub use self::users::User;
use crate::choice::name_of;
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::options::options;
use crate::{Choice, Configure, Error, Files, Input, Weights};

/// The shares of a single budget at which the picture shows the utility too.
const SMALLER_BUDGETS: [f64; 7] = [0.02, 0.06, 0.125, 0.25, 0.375, 0.5, 0.75];

impl Choice for Method {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Auto, "auto", "The fastest"),
        (Self::FrankWolfe(Variant::Plain, Step::LineSearch), "frank-wolfe", "The paper's method"),
        (Self::FrankWolfe(Variant::AwayStep, Step::LineSearch), "away-step", "With away steps"),
        (Self::FrankWolfe(Variant::Pairwise, Step::LineSearch), "pairwise", "With pairwise steps"),
        (Self::ProjectedGradient(Momentum::None), "projected-gradient", "With backtracking"),
        (Self::ProjectedGradient(Momentum::Accelerated), "accelerated", "With momentum"),
        (Self::MirrorDescent, "mirror-descent", "Multiplicative steps"),
        (Self::RuleOfThumb, "rule-of-thumb", "Whole users in order of impressions per cost"),
    ];
}

/// Plans an influencer campaign. Unless [users](CampaignSource::users) say otherwise, everybody posts
/// and reposts at rate 1, and a post costs 2 for each follower. A log's follower counts set prices, tiers and
/// audiences.
///
/// ```
/// use im_graph::{Direction, Graph};
/// use im_problems::{CampaignProblem, CampaignSource, User};
///
/// let followers = Graph::builder(Direction::Directed).build([("ana", "cai"), ("ben", "dee")])?;
/// let source = CampaignSource::graph(followers).users([User::new("ben").price(500.0)]);
/// let answer = CampaignProblem::new(source).budget(1.0).solve()?;
/// assert!(answer.plan.participation.get("ana") > Some(0.49));
/// # Ok::<(), im_problems::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct CampaignProblem<'a> {
    sources: Input<Vec<CampaignSource>>,
    budgets: Vec<f64>,
    advertiser: Option<String>,
    options: Options,
    limits: Limits<'a>,
}

options! {
    Options for CampaignProblem<'_> {
        /// What a user's share of campaign posts is worth. The default is `log:1000`.
        utility: Utility,
        /// Buys only whole posts, where by default any share of a user's posts can be bought.
        whole_posts: bool,
        /// Pays at most this many users.
        max_influencers: usize,
        /// Searches on a matrix that lacks smaller shares of a feed. Values and bounds are still those of
        /// the whole model. By default nothing is dropped, unless there are over 64 lists of interests, or
        /// whole posts or few influencers are chosen on a large graph.
        drop_below: f64,
        /// The period that the budget covers, in seconds if a log has dates, and else in the unit of
        /// its time stamps. The default is the whole log.
        period: f64,
        /// Whether a log's dates start with the day or the month. The default is what they show.
        dates: DateOrder,
        /// Lets a user's returns diminish across platforms, and not on each apart.
        combine_platforms: bool,
        /// How to solve. The default is the fastest.
        method: Method,
        /// The relative gap at which the solver stops. The default is 1e-6, and 1e-4 for max-min. With
        /// reposts it is 1e-4 from 300,000 arcs, and 1e-3 from 5 million; each distinct list of interests
        /// counts the arcs again.
        tolerance: f64,
        /// The posts that a user sees, for counting impressions. The default is 1,000 with true follower
        /// counts. Otherwise a log of tweets tells them for each user, and other sources take the utility's, else 10.
        delta: f64,
        /// The share of a feed above which its owner counts as reached. The default is 0. It also
        /// serves the utility `reach`, if that has no threshold of its own; with true follower counts,
        /// the default for that utility is one impression.
        reach_threshold: f64,
        /// Has no effect but a note, since the newsfeed model ignores weights.
        weights: Weights,
        /// Also solves seven smaller budgets if there is only one, for the picture.
        plot: bool,
        /// How to read the files.
        files: Files,
    }
}

impl<'a> CampaignProblem<'a> {
    /// A campaign with one content type on one platform.
    pub fn new(source: CampaignSource) -> Self {
        Self::across([source])
    }

    /// A campaign on several platforms or content types, whose users are matched by label.
    pub fn across(sources: impl IntoIterator<Item = CampaignSource>) -> Self {
        let (budgets, advertiser, options, limits) = Default::default();
        Self {
            sources: Input::Memory(sources.into_iter().collect()),
            budgets,
            advertiser,
            options,
            limits,
        }
    }

    /// The same, from a table of `platform, kind, file, users, content, platform weight, content weight`.
    pub fn platforms_file(path: impl Into<PathBuf>) -> Self {
        Self { sources: Input::File(path.into()), ..Self::across([]) }
    }

    /// The money for one period.
    pub fn budget(self, budget: f64) -> Self {
        self.budgets([budget])
    }

    /// Several budgets, for a sweep. The answer's own plan is that of the last.
    pub fn budgets(self, budgets: impl IntoIterator<Item = f64>) -> Self {
        Self { budgets: budgets.into_iter().collect(), ..self }
    }

    /// The label or screen name of the user who runs the campaign.
    pub fn advertiser(self, label: impl ToString) -> Self {
        Self { advertiser: Some(label.to_string()), ..self }
    }

    im_core::limit_setters!('a, max_iterations, "steps of the solver; the default is 100,000");

    /// Finds the plan. The newsfeed model gets at most half of a time limit.
    ///
    /// # Errors
    /// If a file is not understood, a label is unknown, or a number is out of range.
    pub fn solve(&self) -> Result<CampaignAnswer, Error> {
        if let (Utility::Reach { threshold }, Some(other)) =
            (self.chosen_utility(), self.options.reach_threshold)
        {
            let differ =
                format!("--utility reach:{threshold} and --reach-threshold {other} differ");
            ensure(threshold == other || other.is_nan(), differ)?;
        }
        ensure(self.options.max_influencers != Some(0), "--max-influencers must be at least 1")?;
        let mut reading = Reading::new(&self.options.files);
        let mut market = Market::read(self, &mut reading)?;
        reading.check_used()?;
        let started = Instant::now();
        let models = market.models(self, &mut reading)?;
        let model = models.whole.as_ref().unwrap_or(&models.searched);
        if let Some(tolerance) = self.looser_tolerance(&models).filter(|_| models.whole.is_none()) {
            reading.assume(format!(
                "a gap of {tolerance}, since the model is large (see --tolerance)"
            ));
        }
        let mut plans = self.sweep(&models, &self.budgets, started)?;
        if let Some(stop) = market.interruption {
            plans.iter_mut().for_each(|(plan, _)| plan.stop = stop);
        }
        let last @ (plan, _) = plans.last().ok_or_else(|| unsuitable("--budget is needed"))?;
        let evidence = if !model.is_complete() {
            Some("none: the impressions are incomplete (see --time-limit)")
        } else {
            plan.bound
                .is_none()
                .then_some("the utility is not concave, so the gap shows stationarity only")
        };

        let delta = self.posts_seen(&market);
        let metrics = Metrics::new()
            .delta(delta)
            .maybe(self.options.reach_threshold, Metrics::reach_threshold)
            .maybe(market.has_true_counts().then_some(unseen::TIER_LIMITS), Metrics::tier_limits);
        let logged = market.logged_feeds().filter(|_| self.options.delta.is_none());
        let purchases = Purchases::new(&market, model, delta, logged.as_deref())?;
        let describe = |(plan, model): &Scored| {
            let mut outcome = metrics.run_on(model, plan)?;
            if logged.is_some() {
                outcome.impressions = purchases.impressions(plan)?.total();
            }
            CampaignPlan::new(plan, &purchases, outcome)
        };
        let method = self.options.method.unwrap_or_default();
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
            evidence: evidence.map(str::to_owned),
            method: name_of(method),
            algorithm: (method == Method::Auto).then(|| format!("{algorithm}{exchanges}")),
            seconds: started.elapsed().as_secs_f64(),
            assumptions: reading.assumptions,
            trace: plan.trace.clone(),
            curve: self.curve(&models, plans, started)?,
        })
    }

    fn is_discrete(&self) -> bool {
        self.options.whole_posts == Some(true) || self.options.max_influencers.is_some()
    }

    /// The posts that a user sees in the period.
    fn posts_seen(&self, market: &Market) -> f64 {
        self.options.delta.unwrap_or(match self.chosen_utility() {
            _ if market.has_true_counts() => unseen::OTHER_POSTS,
            Utility::Log { delta } => delta,
            _ => 10.0,
        })
    }

    fn chosen_utility(&self) -> Utility {
        match (self.options.utility.clone(), self.options.reach_threshold) {
            (Some(Utility::Reach { threshold: 0.0 }), Some(threshold)) => {
                Utility::Reach { threshold }
            }
            (utility, _) => utility.unwrap_or(Utility::Log { delta: 1000.0 }),
        }
    }

    fn curve(
        &self,
        models: &Models,
        plans: Vec<Scored>,
        started: Instant,
    ) -> Result<Vec<(f64, f64)>, Error> {
        let mut plans: Vec<Plan> = plans.into_iter().map(|(plan, _)| plan).collect();
        if let (&[budget], Some(true)) = (&self.budgets[..], self.options.plot)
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
