//! Some lots, what they are worth, and the greedy rule that adds to them.

use std::cell::Cell;
use std::collections::{BTreeMap, BinaryHeap};

use im_core::Monitor;
use im_core::numerics::vector::{difference, larger, moved};

use super::lots::{Lots, ROUNDING};
use crate::campaign::CampaignModel;
use crate::campaign::goal::Goal;

/// Max-min is led by a sum of exponentials that fall by this many factors `e` up to the relaxed minimum.
const SHARPNESS: f64 = 8.0;

/// One purchase takes about this share of the money that is left, unless a lot costs more.
const STEP: f64 = 1.0 / 16.0;

/// The limits are read after this many impressions.
const ENTRIES_BETWEEN_CHECKS: usize = 1 << 16;

/// The goal as a sum over the feeds, with a count of the work that goes into it.
///
/// Under operators only the main shares are read. The others count as they do in a reference plan: they raise
/// each feed by a fixed amount, and add to each offer's gain in proportion to its share.
pub(super) struct Worth<'a> {
    pub(super) lots: &'a Lots<'a>,
    model: &'a CampaignModel,
    goal: &'a Goal,
    /// The level of the reference plan, which scales the sums that stand for a minimum.
    reference: f64,
    /// The potentials without any purchase's main shares.
    base: Vec<f64>,
    /// The gain from the other shares of a whole offer.
    remainders: Vec<f64>,
    monitor: &'a Monitor<'a>,
    pub(super) work: Cell<usize>,
}

impl<'a> Worth<'a> {
    pub(super) fn new(
        lots: &'a Lots,
        goal: &'a Goal,
        reference: &[f64],
        monitor: &'a Monitor,
    ) -> Self {
        let (model, exposure) = (lots.model, &lots.model.exposure);
        let potentials = exposure.potentials(None, reference);
        let mut worth = Self {
            lots,
            model,
            goal,
            reference: goal.level(model, &potentials),
            base: exposure.base.clone(),
            remainders: vec![0.0; reference.len()],
            monitor,
            work: Cell::new(0),
        };
        // A guess of the other shares would pass thresholds that the true ones miss.
        if exposure.operators.is_some() && !matches!(goal, Goal::Reach) {
            let slope = |(feed, &potential): (usize, &f64)| {
                let nudge = (1e-3 * potential).max(1e-9);
                (worth.of(feed, potential + nudge) - worth.of(feed, potential)) / nudge
            };
            let slopes: Vec<f64> = potentials.iter().enumerate().map(slope).collect();
            worth.remainders =
                difference(&exposure.influence(&slopes), &exposure.main_influence(&slopes));
            let others = difference(&potentials, &exposure.main_potentials(reference));
            worth.base = larger(&moved(&exposure.explicit_base, 1.0, &others), &exposure.base);
        }
        worth
    }

    fn of(&self, feed: usize, potential: f64) -> f64 {
        let weight = self.model.weights[feed];
        match self.goal {
            Goal::Sum | Goal::Reach => weight * self.model.utilities.of_feed(feed).at(potential).0,
            _ if !self.model.reachable[feed] => 0.0,
            Goal::Fair { exact, .. } => {
                -weight * (exact.sharpness * (self.reference - potential.ln_1p())).min(500.0).exp()
            }
            Goal::MaxMin => -(-SHARPNESS * potential / self.reference.max(f64::MIN_POSITIVE)).exp(),
        }
    }

    /// Counts work, and tells whether a limit has ended the run.
    pub(super) fn must_stop_after(&self, entries: usize) -> bool {
        let before = self.work.replace(self.work.get() + entries);
        let is_due = before / ENTRIES_BETWEEN_CHECKS < self.work.get() / ENTRIES_BETWEEN_CHECKS;
        self.monitor.cut_short().is_some() || is_due && self.monitor.is_interrupted()
    }
}

/// The number of lots for each offer that is bought.
pub(super) type Purchases = BTreeMap<usize, f64>;

#[derive(Clone)]
pub(super) struct Basket<'a> {
    worth: &'a Worth<'a>,
    pub(super) purchases: Purchases,
    /// The number of offers that are bought from each user who is paid.
    users: BTreeMap<usize, usize>,
    money: f64,
    potentials: Vec<f64>,
    worths: Vec<f64>,
}

impl<'a> Basket<'a> {
    /// Takes what it can of `wishes`, in their order.
    pub(super) fn new(worth: &'a Worth, wishes: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let potentials = worth.base.clone();
        let mut basket = Self {
            worth,
            purchases: Purchases::new(),
            users: BTreeMap::new(),
            money: worth.lots.set.budget * (1.0 + ROUNDING),
            worths: potentials
                .iter()
                .enumerate()
                .map(|(feed, &base)| worth.of(feed, base))
                .collect(),
            potentials,
        };
        worth.must_stop_after(basket.worths.len());
        for (offer, count) in wishes {
            basket.add(offer, count.min(basket.room(offer)));
        }
        basket
    }

    /// The goal's level if the sum only stands for it, and the sum. Higher is better, in this order.
    pub(super) fn score(&self) -> (f64, f64) {
        let Worth { lots, goal, model, remainders, .. } = self.worth;
        let remainder =
            |(&offer, &count): (&usize, &f64)| remainders[offer] * lots.share(offer, count);
        let sum = self.worths.iter().copied().chain(self.purchases.iter().map(remainder)).sum();
        let is_sum = matches!(goal, Goal::Sum | Goal::Reach);
        (if is_sum { 0.0 } else { goal.level(model, &self.potentials) }, sum)
    }

    /// Shows `visit` every basket that adds lots of `offers` to this one, until a limit ends the run.
    pub(super) fn each_extension(&self, offers: &[usize], visit: &mut impl FnMut(&Self)) {
        for (at, &offer) in offers.iter().enumerate().filter(|&(_, &offer)| self.room(offer) > 0.0)
        {
            let mut larger = self.clone();
            while larger.room(offer) > 0.0 && !self.worth.must_stop_after(self.worths.len()) {
                larger.add(offer, 1.0);
                visit(&larger);
                larger.each_extension(&offers[at + 1..], visit);
            }
        }
    }

    /// How many more lots of an offer can be bought.
    fn room(&self, offer: usize) -> f64 {
        let lots = self.worth.lots;
        if self.users.len() >= lots.max_influencers && !self.users.contains_key(&lots.user(offer)) {
            return 0.0;
        }
        let unsold = lots.counts[offer] - self.purchases.get(&offer).unwrap_or(&0.0);
        // `min` passes over the NaN of a free lot and no money.
        unsold.min((self.money.max(0.0) / lots.price(offer)).floor())
    }

    fn add(&mut self, offer: usize, count: f64) {
        if count <= 0.0 {
            return;
        }
        let Worth { lots, model, .. } = self.worth;
        let held = self.purchases.entry(offer).or_default();
        *self.users.entry(lots.user(offer)).or_default() += usize::from(*held == 0.0);
        *held += count;
        self.money -= count * lots.price(offer);
        let entries = model.exposure.entries(offer);
        self.worth.must_stop_after(entries.len());
        for (feed, share) in entries {
            self.potentials[feed] += share * count * lots.shares[offer];
            self.worths[feed] = self.worth.of(feed, self.potentials[feed]);
        }
    }

    /// The highest gain for the money that more of an offer brings, and the number of lots that does.
    /// A user who is not paid yet costs a `fee` on top, which stands for the place that they take.
    pub(super) fn best_purchase(&self, offer: usize, fee: f64) -> Option<(f64, f64)> {
        let Worth { lots, model, .. } = self.worth;
        let (room, price) = (self.room(offer), lots.price(offer));
        let fee = if self.users.contains_key(&lots.user(offer)) { 0.0 } else { fee };
        let mut count = (STEP * self.money / price).floor().max(1.0).min(room);
        let mut best = None::<(f64, f64)>;
        while count > 0.0 && !self.worth.must_stop_after(1 + model.exposure.entries(offer).len()) {
            let amount = count * lots.shares[offer];
            let gain = |(feed, share): (usize, f64)| {
                self.worth.of(feed, self.potentials[feed] + share * amount) - self.worths[feed]
            };
            let gain = model.exposure.entries(offer).map(gain).sum::<f64>()
                + self.worth.remainders[offer] * amount;
            let ratio = gain / (count * price + fee);
            if gain > 0.0 && best.is_none_or(|(highest, _)| ratio >= highest) {
                best = Some((ratio, count));
            } else if model.is_concave {
                break;
            }
            count = if count < room { (2.0 * count).min(room) } else { 0.0 };
        }
        best
    }

    /// Buys from `offers` in order of gain for the money, which is brought up to date for the leader only.
    pub(super) fn fill(&mut self, offers: impl Iterator<Item = usize>, fee: f64) {
        // The bits of positive numbers are in the order of the numbers.
        let ranked =
            |offer| self.best_purchase(offer, fee).map(|(ratio, _)| (ratio.to_bits(), offer));
        let mut queue: BinaryHeap<(u64, usize)> = offers.filter_map(ranked).collect();
        while let Some((_, offer)) = queue.pop() {
            let Some((ratio, count)) = self.best_purchase(offer, fee) else { continue };
            let is_leader = queue.peek().is_none_or(|&(next, _)| ratio.to_bits() >= next);
            if is_leader {
                self.add(offer, count);
            }
            // Once the fee is paid, further lots may gain more for the money.
            queue.push((if is_leader { u64::MAX } else { ratio.to_bits() }, offer));
        }
    }
}
