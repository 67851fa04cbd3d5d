//! The natural size of each offer and each feed under a budget.
//!
//! Measured in these sizes, a problem is the same in every unit of money, and all its coefficients
//! lie between 0 and 1, however widely prices and shares differ.

use im_core::Monitor;
use im_core::numerics::vector::difference;

use super::CampaignModel;
use super::exposure::Exposure;
use crate::{BudgetedBox, FeasibleSet};

/// The largest share of an offer that a plan can hold.
pub(super) fn affordable(set: &BudgetedBox, offer: usize) -> f64 {
    // `min` ignores the NaN of a free offer under a budget of 0.
    set.caps[offer].min(set.budget / set.costs[offer])
}

pub(super) struct Scale<'a> {
    pub(super) model: &'a CampaignModel,
    pub(super) set: &'a BudgetedBox,
    /// The affordable share of each offer.
    pub(super) amounts: Vec<f64>,
    /// What all those shares together add to each feed's base, at most.
    pub(super) totals: Vec<f64>,
    /// For each feed, the offer that can add most to it, and that offer's share of the feed.
    main_offers: Vec<(usize, f64)>,
    /// The matrix of a small model with operators.
    written_out: Option<Exposure>,
}

impl<'a> Scale<'a> {
    /// Propagation is taken to be linear.
    pub(super) fn new(model: &'a CampaignModel, set: &'a BudgetedBox, monitor: &Monitor) -> Self {
        let amounts: Vec<f64> = (0..set.caps.len()).map(|offer| affordable(set, offer)).collect();
        let mut totals = vec![0.0; model.weights.len()];
        let mut main_offers = vec![(0, 0.0); totals.len()];
        let written_out = model.exposure.written_out(&monitor.watch());
        for (offer, amount) in amounts.iter().enumerate() {
            for (feed, share) in written_out.as_ref().unwrap_or(&model.exposure).entries(offer) {
                totals[feed] += share * amount;
                let (main, main_share) = main_offers[feed];
                if share * amount > main_share * amounts[main] {
                    main_offers[feed] = (offer, share);
                }
            }
        }
        if model.exposure.operators.is_some() {
            let [_, ceilings] = model.exposure.enclose(&amounts, false, &monitor.watch());
            totals = difference(&ceilings, &model.exposure.base);
        }
        Self { model, set, amounts, totals, main_offers, written_out }
    }

    /// The impressions as a matrix, if they can be had as one.
    pub(super) fn matrix(&self) -> Option<&Exposure> {
        let own = &self.model.exposure;
        own.operators.as_ref().map_or(Some(own), |_| self.written_out.as_ref())
    }

    /// A potential that no plan exceeds in this feed.
    pub(super) fn ceiling(&self, feed: usize) -> f64 {
        self.model.exposure.base[feed] + self.totals[feed]
    }

    /// The plan with the highest sum of these gains.
    pub(super) fn best_for(&self, gains: &[f64]) -> Vec<f64> {
        let mut plan = vec![0.0; gains.len()];
        self.set.maximize(gains, &mut plan);
        plan
    }

    /// Makes up each `(feed, shortfall)` from the feed's main offer, and then restores the budget.
    ///
    /// A solver's errors are small beside a feed's total, but can be all of its target. Such a
    /// shortfall costs almost nothing to make up.
    pub(super) fn top_up(&self, plan: &mut [f64], shortfalls: impl Iterator<Item = (usize, f64)>) {
        let before = plan.to_vec();
        for (feed, shortfall) in shortfalls {
            let (offer, share) = self.main_offers[feed];
            if shortfall > 0.0 && share > 0.0 {
                plan[offer] = plan[offer].max(before[offer] + shortfall / share);
            }
        }
        self.set.trim(plan);
    }
}
