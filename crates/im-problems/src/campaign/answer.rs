//! A campaign's plans, by the users' labels.

use std::collections::BTreeMap;
use std::fmt;

use im_core::{Progress, Stop};
use im_files::{Frame, rounded};
use im_frankwolfe::campaign::{Outcome, Plan, Tier};

use super::purchases::Purchases;
use crate::amounts::tidy;
use crate::report::Report;
use crate::sheet::{Digits, Sheet};
use crate::{Amounts, Answer, Error};

/// Whom to pay, with the evidence of the plan's quality.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CampaignAnswer {
    /// The plan for the budget. Its fields are saved as the answer's own.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub plan: CampaignPlan,
    /// The screen name of each participant whose label is an id, if a log has it.
    #[cfg_attr(feature = "serde", serde(default))]
    pub names: BTreeMap<String, String>,
    /// What the value counts, in words.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unit: String,
    /// The plan for each budget, if there are several.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub sweep: Vec<CampaignPlan>,
    /// The members of the audience whom no plan can reach.
    pub unreachable: Vec<String>,
    /// The largest share of a platform's impressions that the newsfeed model left out.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub lost_share: Option<f64>,
    /// The retweets of tweets that are missing from the logs.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub missing_originals: Option<usize>,
    /// Whether the plan is only local: the utility is not concave or the choice is discrete, and a better
    /// plan may exist.
    #[cfg_attr(feature = "serde", serde(default))]
    pub local: bool,
    /// Why there is no bound, if there is none.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub evidence: Option<String>,
    /// The method's name.
    #[cfg_attr(feature = "serde", serde(default))]
    pub method: String,
    /// What that was, if it is `auto`.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub algorithm: Option<String>,
    /// The time taken, without reading.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    /// Each improvement of the value or the bound. It is not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub trace: Vec<Progress>,
    /// Budgets and their values, for the picture.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) curve: Vec<(f64, f64)>,
}

/// The plan for one budget: a [`Plan`] and its [`Outcome`], which define the numbers.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CampaignPlan {
    /// The share of their posts that is bought from each `user`, or `platform/content/user`.
    pub participation: Amounts,
    /// What each of them is paid.
    #[cfg_attr(feature = "serde", serde(default))]
    pub pay: Amounts,
    /// The number of posts that are bought from each.
    #[cfg_attr(feature = "serde", serde(default))]
    pub posts: Amounts,
    /// How often the posts of each are seen, with their reposts.
    #[cfg_attr(feature = "serde", serde(default))]
    pub impressions_by_user: Amounts,
    /// The total utility.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// A value that no plan within the budget exceeds, if one is proved.
    pub bound: Option<f64>,
    /// `bound − value`, or without a bound the distance from stationarity.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub gap: f64,
    /// The budget.
    pub budget: f64,
    /// What the plan costs.
    pub spent: f64,
    /// The campaign's posts that are seen.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub impressions: f64,
    /// The same with diminishing returns. An answer of format version 2 has it under another key.
    #[cfg_attr(
        feature = "serde",
        serde(default, with = "im_core::float", skip_serializing_if = "Option::is_none")
    )]
    pub log_impressions: Option<f64>,
    /// That key, kept so that such an answer saves whole.
    #[cfg(feature = "serde")]
    #[serde(default, with = "im_core::float", skip_serializing_if = "Option::is_none")]
    sales: Option<f64>,
    /// The number of people above the reach threshold.
    pub reach: usize,
    /// Participants with up to 10,000 followers, or without true counts up to the sixth decile.
    pub nano: Tier,
    /// Those above that, up to 100,000 or the ninth decile.
    pub micro: Tier,
    /// Those with more.
    pub r#macro: Tier,
    /// The solver's steps.
    pub iterations: u64,
    /// Why it ended.
    pub stop: Stop,
}

impl CampaignPlan {
    pub(super) fn new(plan: &Plan, purchases: &Purchases, outcome: Outcome) -> Result<Self, Error> {
        Ok(Self {
            participation: purchases.shares(plan)?,
            pay: purchases.pay(plan)?,
            posts: purchases.posts(plan)?,
            impressions_by_user: purchases.impressions(plan)?,
            value: plan.value,
            bound: plan.bound,
            gap: plan.gap,
            budget: plan.budget,
            spent: tidy(plan.spent).min(plan.budget),
            impressions: outcome.impressions,
            log_impressions: Some(outcome.log_impressions),
            #[cfg(feature = "serde")]
            sales: None,
            reach: outcome.reach,
            nano: outcome.nano_influencers,
            micro: outcome.micro_influencers,
            r#macro: outcome.macro_influencers,
            iterations: plan.iterations,
            stop: plan.stop,
        })
    }
}

impl CampaignAnswer {
    /// The participants, with the most money first.
    pub(crate) fn ranking(&self) -> Vec<&str> {
        Amounts::union([&self.plan.pay, &self.plan.participation])
    }

    /// A participant's screen name, or else their label.
    pub(crate) fn name<'a>(&'a self, user: &'a str) -> &'a str {
        self.names.get(user).map_or(user, String::as_str)
    }

    /// A report shows each user by name, and a file has the name beside the label.
    fn sheet(&self, is_file: bool) -> Sheet<'_> {
        let (plan, mut sheet) = (&self.plan, Sheet::new(self.ranking()));
        sheet.text("user", |user| if is_file { user } else { self.name(user) });
        // An answer of format version 2 has only the shares.
        let has_terms = plan.log_impressions.is_some();
        if is_file || !has_terms {
            sheet.numbers("participation", &plan.participation, Digits::Exact);
        }
        if is_file && !self.names.is_empty() {
            sheet.text("name", |user| self.name(user));
        }
        if has_terms {
            sheet.numbers("pay", &plan.pay, Digits::Money);
            sheet.numbers("posts", &plan.posts, Digits::Estimate);
            sheet.numbers("impressions", &plan.impressions_by_user, Digits::Estimate);
        }
        sheet
    }
}

impl fmt::Display for CampaignAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plan = &self.plan;
        let tier = |tier: Tier| format!("{} paid {}", tier.count, rounded(tier.spent));
        let line = |plan: &CampaignPlan| {
            format!("{} gives {} ({})", plan.budget, rounded(plan.value), plan.stop)
        };
        Report::default()
            .sheet("plan", &self.sheet(false))
            .value(plan.value, None, &self.unit)
            .bound(plan.bound, "which no plan within the budget exceeds")
            .number("gap", plan.gap)
            .list("local", self.local.then_some("yes: a better plan may exist"))
            .list("evidence", &self.evidence)
            .number("budget", plan.budget)
            .number("spent", plan.spent)
            .number("impressions", plan.impressions)
            .line("reach", plan.reach)
            .line("nano", tier(plan.nano))
            .line("micro", tier(plan.micro))
            .line("macro", tier(plan.r#macro))
            .method(&self.method, &self.algorithm)
            .line("iterations", plan.iterations)
            .line("stop", plan.stop)
            .line("unreachable", self.unreachable.len())
            .list("sweep", self.sweep.iter().map(line))
            .finish(self.seconds, &self.assumptions, f)
    }
}

impl Answer for CampaignAnswer {
    fn table(&self) -> Frame {
        self.sheet(true).table()
    }
}
