//! The rules of a purchase, and the units in which offers are sold under them.

use crate::BudgetedBox;
use crate::campaign::CampaignModel;
use crate::campaign::scale::affordable;

/// A price times a rate times a share may exceed the posts' price by this much, relatively.
pub(super) const ROUNDING: f64 = 1e-12;

/// Where any share of a post can be bought, the search cuts the budget into at least this many lots.
const LOTS: f64 = 256.0;

/// Under operators the search runs this often, each time around the mean of the plans so far.
pub(super) const ROUNDS: usize = 4;

/// What a plan must keep to, apart from the budget and the caps.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Rules {
    pub(crate) whole_posts: bool,
    pub(crate) max_influencers: Option<usize>,
}

/// The offers, cut into equal lots. A lot is a post, if posts must be whole.
pub(super) struct Lots<'a> {
    pub(super) model: &'a CampaignModel,
    /// Its caps are whole numbers of lots.
    pub(super) set: BudgetedBox,
    /// The share of each offer that one lot is.
    pub(super) shares: Vec<f64>,
    /// The number of each offer's lots.
    pub(super) counts: Vec<f64>,
    pub(super) max_influencers: usize,
    pub(super) are_whole: bool,
}

impl<'a> Lots<'a> {
    pub(super) fn new(model: &'a CampaignModel, set: &BudgetedBox, rules: Rules) -> Self {
        let cut = |offer: usize| {
            let most = affordable(set, offer);
            if rules.whole_posts {
                let rate = model.rates[offer];
                let count = (most * rate * (1.0 + ROUNDING)).floor();
                return if count > 0.0 { (rate.recip(), count) } else { (0.0, 0.0) };
            }
            let count = (LOTS * most * set.costs[offer] / set.budget).ceil().max(1.0);
            if most > 0.0 { (most / count, count) } else { (0.0, 0.0) }
        };
        let (shares, counts): (Vec<f64>, Vec<f64>) = (0..set.caps.len()).map(cut).unzip();
        let cap = |offer: usize| (shares[offer] * counts[offer]).min(set.caps[offer]);
        let set = BudgetedBox { caps: (0..counts.len()).map(cap).collect(), ..set.clone() };
        let max_influencers = rules.max_influencers.unwrap_or(usize::MAX);
        Self { model, set, shares, counts, max_influencers, are_whole: rules.whole_posts }
    }

    pub(super) fn price(&self, offer: usize) -> f64 {
        self.set.costs[offer] * self.shares[offer]
    }

    pub(super) fn share(&self, offer: usize, count: f64) -> f64 {
        (count * self.shares[offer]).min(self.set.caps[offer])
    }

    pub(super) fn user(&self, offer: usize) -> usize {
        offer % self.model.user_count()
    }

    /// The whole lots within `share`.
    pub(super) fn count(&self, offer: usize, share: f64) -> f64 {
        (share / self.shares[offer] * (1.0 + ROUNDING)).floor().min(self.counts[offer])
    }

    pub(super) fn allows(&self, plan: &[f64]) -> bool {
        let mut is_paid = vec![false; self.model.user_count()];
        let bought = || plan.iter().copied().enumerate().filter(|&(_, share)| share > 0.0);
        bought().for_each(|(offer, _)| is_paid[self.user(offer)] = true);
        let is_whole = |(offer, share): (usize, f64)| {
            share <= self.share(offer, self.count(offer, share)) * (1.0 + ROUNDING)
        };
        is_paid.iter().filter(|&&is_paid| is_paid).count() <= self.max_influencers
            && (!self.are_whole || bought().all(is_whole))
    }
}
