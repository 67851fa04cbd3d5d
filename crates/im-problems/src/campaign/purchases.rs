//! What a plan buys from each user, in the user's units.

use std::collections::BTreeMap;

use im_core::NodeId;
use im_frankwolfe::campaign::{CampaignModel, Plan};

use super::market::Market;
use crate::{Amounts, Error};

pub(super) struct Purchases<'m> {
    market: &'m Market,
    /// For each content type and user.
    prices: Vec<Vec<f64>>,
    /// The impressions of all of a user's posts, laid out as a participation is.
    impressions: Vec<f64>,
}

impl<'m> Purchases<'m> {
    /// Each user sees `delta` posts, unless their `feeds` are known.
    pub(super) fn new(
        market: &'m Market,
        model: &CampaignModel,
        delta: f64,
        feeds: Option<&[f64]>,
    ) -> Result<Self, Error> {
        let prices = market.content_types.iter().map(|own| own.prices()).collect();
        let impressions = match feeds {
            Some(feeds) => model.audience_impressions(feeds)?,
            None => model.audience_shares().iter().map(|share| delta * share).collect(),
        };
        Ok(Self { market, prices, impressions })
    }

    pub(super) fn shares(&self, plan: &Plan) -> Result<Amounts, Error> {
        self.each(plan, |_, _| 1.0)
    }

    pub(super) fn posts(&self, plan: &Plan) -> Result<Amounts, Error> {
        self.each(plan, |content, user| self.rate(content, user))
    }

    pub(super) fn pay(&self, plan: &Plan) -> Result<Amounts, Error> {
        self.each(plan, |content, user| self.prices[content][user] * self.rate(content, user))
    }

    pub(super) fn impressions(&self, plan: &Plan) -> Result<Amounts, Error> {
        self.each(plan, |content, user| self.impressions[content * self.prices[0].len() + user])
    }

    /// The screen names of those who take part in any of the plans.
    pub(super) fn names<'p>(
        &self,
        plans: impl Iterator<Item = &'p Plan>,
    ) -> BTreeMap<String, String> {
        let named = |(content, user, _)| {
            Some((self.label(content, user), self.market.directory.name(user)?.to_owned()))
        };
        plans.flat_map(Plan::bought).filter_map(named).collect()
    }

    fn rate(&self, content: usize, user: usize) -> f64 {
        self.market.content_types[content].post_rates[user]
    }

    fn label(&self, content: usize, user: NodeId) -> String {
        self.market.content_types[content].source.prefix() + self.market.directory.label(user)
    }

    /// Each share that is bought, times a number for all of that user's posts.
    fn each(&self, plan: &Plan, whole: impl Fn(usize, usize) -> f64) -> Result<Amounts, Error> {
        Amounts::ranked(plan.bought().map(|(content, user, share)| {
            (self.label(content, user), share * whole(content, user as usize))
        }))
    }
}
