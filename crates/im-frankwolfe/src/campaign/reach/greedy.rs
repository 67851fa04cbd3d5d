//! Sells what reaches nobody, and buys what reaches most for its cost.

use std::collections::BinaryHeap;

use im_core::{Monitor, Stop};

use super::Reach;

const MOST_PASSES: usize = 4;

/// The limits are read after this many impressions.
const ENTRIES_BETWEEN_CHECKS: usize = 1 << 16;

struct Purchases<'a> {
    reach: &'a Reach<'a>,
    plan: &'a mut [f64],
    potentials: Vec<f64>,
    money: f64,
    monitor: &'a Monitor<'a>,
    unchecked: usize,
}

impl Purchases<'_> {
    fn is_reached(&self, feed: usize) -> bool {
        self.potentials[feed] > self.reach.scale.model.threshold(feed)
    }

    fn add(&mut self, offer: usize, amount: f64) {
        let scale = &self.reach.scale;
        self.plan[offer] += amount;
        self.money -= scale.set.costs[offer] * amount;
        for (feed, share) in scale.model.exposure.entries(offer) {
            self.potentials[feed] += share * amount;
        }
    }

    /// The offer's impressions in the feeds where the plan makes a difference.
    fn open_entries(&mut self, offer: usize) -> Result<Vec<(usize, f64)>, Stop> {
        let entries = self.reach.scale.model.exposure.entries(offer);
        self.unchecked += 1 + entries.len();
        if self.unchecked > ENTRIES_BETWEEN_CHECKS {
            self.unchecked = 0;
            self.monitor.interruption().map_or(Ok(()), Err)?;
        }
        Ok(entries.filter(|&(feed, _)| self.reach.targets[feed].is_finite()).collect())
    }

    /// Lowers each paid offer as far as no feed is lost.
    fn sell(&mut self) -> Result<(), Stop> {
        for offer in 0..self.plan.len() {
            if self.plan[offer] > 0.0 && self.reach.scale.set.costs[offer] > 0.0 {
                let entries = self.open_entries(offer)?.into_iter();
                let spare = entries
                    .filter(|&(feed, _)| self.is_reached(feed))
                    .map(|(feed, share)| (self.potentials[feed] - self.reach.targets[feed]) / share)
                    .fold(self.plan[offer], f64::min);
                self.add(offer, -spare.max(0.0));
            }
        }
        Ok(())
    }

    /// The most weight for its cost that more of the offer reaches, and the amount that does.
    fn best_amount(&mut self, offer: usize) -> Result<Option<(f64, f64)>, Stop> {
        let Reach { scale, targets, .. } = self.reach;
        let cost = scale.set.costs[offer];
        let room = (scale.set.caps[offer] - self.plan[offer]).min(self.money / cost);
        let mut steps = self.open_entries(offer)?;
        steps.retain_mut(|(feed, share)| {
            *share = (targets[*feed] - self.potentials[*feed]) / *share;
            *share <= room && !self.is_reached(*feed)
        });
        steps.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let ratios = steps.iter().scan(0.0, |weight, &(feed, amount)| {
            *weight += scale.model.weights[feed];
            Some((*weight / (cost * amount), amount))
        });
        Ok(ratios.max_by(|a, b| a.0.total_cmp(&b.0)))
    }

    /// Buys in order of weight per cost, which is brought up to date for the leading offer only.
    /// Returns whether anything was bought.
    fn buy(&mut self) -> Result<bool, Stop> {
        // The bits of positive numbers are in the order of the numbers.
        let mut queue = BinaryHeap::new();
        for offer in 0..self.plan.len() {
            queue.extend(self.best_amount(offer)?.map(|(ratio, _)| (ratio.to_bits(), offer)));
        }
        let can_buy = !queue.is_empty();
        while let Some((promised, offer)) = queue.pop() {
            let Some((ratio, amount)) = self.best_amount(offer)? else { continue };
            let before = self.plan[offer];
            if ratio.to_bits() >= promised {
                self.add(offer, amount);
            }
            if ratio.to_bits() < promised || self.plan[offer] > before {
                queue.push((ratio.to_bits(), offer));
            }
        }
        Ok(can_buy)
    }

    fn alternate(&mut self) -> Result<(), Stop> {
        for _ in 0..MOST_PASSES {
            // An operator's offers give more than their entries show, so selling would lose feeds.
            if self.reach.scale.model.exposure.operators.is_none() {
                self.sell()?;
            }
            if !self.buy()? {
                break;
            }
        }
        Ok(())
    }
}

/// Improves `plan` without losing a feed. Returns the limit that cut it short, if any.
pub(super) fn complete(reach: &Reach, plan: &mut [f64], monitor: &Monitor) -> Option<Stop> {
    let (model, set) = (reach.scale.model, reach.scale.set);
    for offer in (0..plan.len()).filter(|&offer| set.costs[offer] == 0.0) {
        let is_seen = model.exposure.entries(offer).len() > 0 || model.exposure.operators.is_some();
        plan[offer] = set.caps[offer] * f64::from(is_seen);
    }
    let [potentials, _] = model.exposure.enclose(plan, true, &monitor.watch());
    let money = set.budget - set.spending(plan);
    Purchases { reach, plan, potentials, money, monitor, unchecked: 0 }.alternate().err()
}
