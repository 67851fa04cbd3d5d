//! A campaign that is ready to be evaluated and solved.

use std::borrow::Cow;
use std::fmt;

use im_core::{NodeId, check};

use super::exposure::Exposure;
use super::utility::Utilities;
use crate::{BudgetedBox, Error};

/// The relative accuracy of operators outside the solver.
pub(super) const ACCURACY: f64 = 1e-10;

/// A checked [`Campaign`](super::Campaign).
///
/// A participation vector has one share for each user of the first content type, then one for each
/// user of the second, and so on through all platforms.
#[derive(Clone)]
pub struct CampaignModel {
    pub(super) exposure: Exposure,
    /// For each offer.
    pub(super) costs: Vec<f64>,
    pub(super) caps: Vec<f64>,
    pub(super) rates: Vec<f64>,
    pub(super) followers: Vec<f64>,
    /// For each user.
    pub(super) sizes: Vec<f64>,
    /// For each feed.
    pub(super) weights: Vec<f64>,
    pub(super) reachable: Vec<bool>,
    pub(super) utilities: Utilities,
    pub(super) is_concave: bool,
    pub(super) is_complete: bool,
}

impl CampaignModel {
    /// The number of users.
    pub fn user_count(&self) -> usize {
        self.exposure.users
    }

    /// Whether no impressions were lost. If some were, values are too low and plans have no bound.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The potential above which the reach utility counts a feed; infinite for other utilities.
    pub(super) fn threshold(&self, feed: usize) -> f64 {
        self.utilities.of_feed(feed).threshold().unwrap_or(f64::INFINITY)
    }

    /// The model itself, or a copy whose operators' guesses and brackets belong to one run.
    pub(super) fn for_run(&self) -> Cow<'_, Self> {
        if self.exposure.operators.is_some() {
            Cow::Owned(self.clone())
        } else {
            Cow::Borrowed(self)
        }
    }

    /// A quick stand-in for a model with operators: their main shares, scaled up to the same total.
    pub(super) fn on_main_shares(&self) -> Option<Self> {
        let exposure = self.exposure.on_main_shares(&self.weights)?;
        Some(Self { exposure, ..self.clone() })
    }

    /// The potential `ω` of each user on the first platform, then on the second, and so on; or of
    /// each user once if platforms are combined. It is 0 outside the audience.
    ///
    /// Under an operator they are never too high, and good to nine digits unless that takes more than
    /// some seconds.
    ///
    /// # Errors
    /// Unless there is one share from 0 to its cap for each user and content type.
    pub fn potentials(&self, participation: &[f64]) -> Result<Vec<f64>, Error> {
        check::length("participation", participation.len(), self.caps.len())?;
        for (offer, (&share, &cap)) in participation.iter().zip(&self.caps).enumerate() {
            let (name, range) =
                (format_args!("participation[{offer}]"), format_args!("between 0 and {cap}"));
            check::that((0.0..=cap).contains(&share), name, share, range)?;
        }
        self.exposure.least_potentials(participation, ACCURACY)
    }

    /// For each user and content type, the sum of their shares in the feeds of the audience, each counted
    /// by its [size](super::Campaign::audience_sizes). Under an operator it is good to about four digits.
    pub fn audience_shares(&self) -> Vec<f64> {
        self.shares_times(&self.sizes)
    }

    /// The same, with each feed also counted by the number of posts that its owner sees.
    ///
    /// # Errors
    /// Unless there is one number for each user.
    pub fn audience_impressions(&self, posts_seen: &[f64]) -> Result<Vec<f64>, Error> {
        check::length("posts_seen", posts_seen.len(), self.user_count())?;
        let views = self.sizes.iter().zip(posts_seen).map(|(size, posts)| size * posts);
        Ok(self.shares_times(&views.collect::<Vec<_>>()))
    }

    fn shares_times(&self, counts: &[f64]) -> Vec<f64> {
        let mut exposure = self.exposure.clone();
        exposure.operators = exposure.operators.map(|operators| operators.for_one_plan(1e-4));
        exposure.influence(&counts.repeat(self.weights.len() / self.user_count()))
    }

    /// The members of the audience whom no plan can reach on any platform.
    pub fn unreachable(&self) -> Vec<NodeId> {
        let feeds = |user: NodeId| (user as usize..self.weights.len()).step_by(self.user_count());
        let is_unreachable = |&user: &NodeId| {
            feeds(user).any(|feed| self.weights[feed] > 0.0)
                && !feeds(user).any(|feed| self.reachable[feed])
        };
        (0..self.user_count() as NodeId).filter(is_unreachable).collect()
    }

    /// The plans that `budget` can pay for.
    ///
    /// # Errors
    /// If the budget is negative or not finite.
    pub fn feasible_set(&self, budget: f64) -> Result<BudgetedBox, Error> {
        check::non_negative("budget", budget)?;
        Ok(BudgetedBox { caps: self.caps.clone(), costs: self.costs.clone(), budget })
    }
}

impl fmt::Debug for CampaignModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CampaignModel")
            .field("users", &self.user_count())
            .field("content_types", &self.exposure.factors.len())
            .field("impressions", &self.exposure.matrix.nnz())
            .finish_non_exhaustive()
    }
}
