//! What a plan achieves in a marketer's terms, whatever it was optimized for.

use std::cell::LazyCell;

use im_core::check;

use super::{CampaignModel, Plan};
use crate::Error;

/// Computes the paper's metrics for any participation.
///
/// ```
/// # use im_frankwolfe::campaign::{Campaign, Content, Metrics};
/// # let impressions = im_frankwolfe::sprs::CsMat::new((2, 2), vec![0, 1, 1], vec![1], vec![1.0]);
/// let model = Campaign::new(Content::new(impressions, 4.0)).build()?;
/// let outcome = Metrics::new().posts_seen(10.0).run(&model, &[0.5, 0.0])?;
/// assert_eq!((outcome.impressions, outcome.reach, outcome.nano_influencers.spent), (5.0, 1, 2.0));
/// # Ok::<(), im_frankwolfe::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Metrics {
    posts_seen: f64,
    reach_threshold: f64,
    tier_limits: Option<[f64; 2]>,
}

/// The metrics of one plan. Sums run over the [potentials](CampaignModel::potentials), which include
/// `ζ`, and `σ` too if platforms are combined.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Outcome {
    /// `δ·Σω`.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub impressions: f64,
    /// `Σ ln(1 + δω)`: impressions with diminishing returns. Format version 2 stores it as `sales`.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float", alias = "sales"))]
    pub log_impressions: f64,
    /// The number of people with a potential above the threshold on some platform. With
    /// [sizes](super::Campaign::audience_sizes) and a threshold of 0, it is at most one person for each impression.
    pub reach: usize,
    /// Participants up to the first [limit](Metrics::tier_limits) on follower counts.
    pub nano_influencers: Tier,
    /// Those above it, up to the second.
    pub micro_influencers: Tier,
    /// Those above the second.
    pub macro_influencers: Tier,
}

/// The participants of one size. A user counts once for each content type that is bought.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tier {
    /// How many take part.
    pub count: usize,
    /// What they are paid.
    pub spent: f64,
}

impl Default for Metrics {
    fn default() -> Self {
        Self { posts_seen: 10.0, reach_threshold: 0.0, tier_limits: None }
    }
}

impl Metrics {
    /// The metrics with the settings of the paper's Twitter study.
    pub fn new() -> Self {
        Self::default()
    }

    im_core::setters! {
        /// `δ`: how many posts a user sees in the period. The default is 10.
        posts_seen(posts_seen: f64);
        /// `ε`: the potential above which a user counts as reached. The default is 0. The reach utility
        /// has its own thresholds, which take the place of this one.
        reach_threshold(reach_threshold: f64);
        /// The most followers of a nano-influencer and of a micro-influencer. The default is the sixth and the
        /// ninth decile for each content type, among the users who have followers.
        tier_limits(limits: [f64; 2]) => tier_limits = Some(limits);
    }

    /// Measures a participation.
    ///
    /// # Errors
    /// If an option is out of range, or as [`CampaignModel::value`].
    pub fn run(&self, model: &CampaignModel, participation: &[f64]) -> Result<Outcome, Error> {
        self.measure(model, participation, &model.potentials(participation)?)
    }

    /// The same for a plan of this model, without solving an operator's products again.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_on(&self, model: &CampaignModel, plan: &Plan) -> Result<Outcome, Error> {
        if plan.potentials.len() != model.weights.len()
            || plan.participation.len() != model.caps.len()
        {
            return self.run(model, &plan.participation);
        }
        self.measure(model, &plan.participation, &plan.potentials)
    }

    fn measure(
        &self,
        model: &CampaignModel,
        participation: &[f64],
        potentials: &[f64],
    ) -> Result<Outcome, Error> {
        check::positive("posts_seen", self.posts_seen)?;
        check::non_negative("reach_threshold", self.reach_threshold)?;
        if let Some([nano, micro]) = self.tier_limits {
            check::that(nano <= micro, "the first tier limit", nano, "at most the second")?;
        }
        let users = model.user_count();
        let total = |term: &dyn Fn(f64) -> f64| -> f64 {
            let sizes = model.sizes.iter().cycle();
            potentials
                .iter()
                .zip(sizes)
                .map(|(&potential, size)| size * term(self.posts_seen * potential))
                .sum()
        };
        // An operator's potentials are lower bounds, which can be 0 for the faintest.
        let has_any = LazyCell::new(|| model.exposure.reached(participation));
        let is_faint = |feed: usize| {
            model.exposure.operators.is_some() && model.reachable[feed] && has_any[feed]
        };
        let has_sizes = model.sizes.iter().any(|&size| size != 1.0);
        let people_reached = |user: usize| {
            let threshold =
                model.utilities.of_feed(user).threshold().unwrap_or(self.reach_threshold);
            let mut feeds = (user..potentials.len()).step_by(users);
            if threshold == 0.0 && has_sizes {
                return model.sizes[user]
                    * (self.posts_seen * feeds.map(|feed| potentials[feed]).sum::<f64>()).min(1.0);
            }
            let is_reached =
                |feed| potentials[feed] > threshold || threshold == 0.0 && is_faint(feed);
            model.sizes[user] * f64::from(feeds.any(is_reached))
        };

        let mut tiers = [Tier::default(); 3];
        for (content, followers) in model.followers.chunks(users).enumerate() {
            let limits = self.tier_limits.unwrap_or_else(|| deciles(followers));
            for offer in
                (content * users..(content + 1) * users).filter(|&offer| participation[offer] > 0.0)
            {
                let tier =
                    &mut tiers[limits.partition_point(|&limit| limit < model.followers[offer])];
                tier.count += 1;
                tier.spent += model.costs[offer] * participation[offer];
            }
        }
        let [nano_influencers, micro_influencers, macro_influencers] = tiers;
        Ok(Outcome {
            impressions: total(&|seen| seen),
            log_impressions: total(&f64::ln_1p),
            reach: (0..users).map(people_reached).sum::<f64>().round() as usize,
            nano_influencers,
            micro_influencers,
            macro_influencers,
        })
    }
}

/// The sixth and the ninth decile of the positive counts.
fn deciles(followers: &[f64]) -> [f64; 2] {
    let mut counts: Vec<f64> = followers.iter().copied().filter(|&count| count > 0.0).collect();
    counts.sort_unstable_by(f64::total_cmp);
    [6, 9].map(|decile| {
        counts.get((decile * counts.len()).div_ceil(10).saturating_sub(1)).copied().unwrap_or(0.0)
    })
}
