//! The nodes in the order of their gain for each unit of cost, where each rank knows only its part of a gain.
//!
//! Gains only fall, so a sum that is out of date is an upper bound, and only the best offers are summed again.
//! Most nodes are never summed at all: each rank names its best nodes, and the gain of any other is at most the
//! sum of the ranks' next best (Cao and Wang, "Efficient Top-K Query Calculation in Distributed Networks").

use std::collections::BinaryHeap;

use im_core::{Error, NodeId, Ranks};

use crate::rules::{Constraints, Offer};

/// One exchange sums at least this many offers.
const LEAST_SUMMED: usize = 16;

pub(super) struct Offers<'a> {
    constraints: &'a Constraints,
    ranks: &'a Ranks,
    /// For each node, the weight of this rank's sets that it is in and that are not covered yet.
    pub(super) own_gains: Vec<f64>,
    /// For each place in the pool that was named, its gain over all ranks and the round of that sum.
    sums: Vec<(f64, u32)>,
    /// It counts from 1, and grows whenever gains fall.
    round: u32,
    /// The named places whose gain was positive.
    queue: BinaryHeap<Offer>,
    /// No other place has a higher rate.
    others: f64,
    /// How many places each rank names next.
    named_next: usize,
}

impl<'a> Offers<'a> {
    /// About the `wanted` best offers will be looked at.
    pub(super) fn new(
        own_gains: Vec<f64>,
        constraints: &'a Constraints,
        ranks: &'a Ranks,
        wanted: usize,
    ) -> Self {
        let (sums, queue) = (vec![(0.0, 0); constraints.pool.len()], BinaryHeap::new());
        let named_next = 2 * (LEAST_SUMMED + wanted);
        Self {
            constraints,
            ranks,
            own_gains,
            sums,
            round: 1,
            queue,
            others: f64::INFINITY,
            named_next,
        }
    }

    /// To be called after the own gains have fallen.
    pub(super) fn expire(&mut self) {
        self.round += 1;
    }

    /// The gain of a place that was taken out of the queue in this round.
    pub(super) fn gain(&self, place: usize) -> f64 {
        self.sums[place].0
    }

    /// The node with the highest gain, the earliest among equals. No offer may be out of the queue.
    pub(super) fn best_single(&mut self) -> Result<Option<(NodeId, f64)>, Error> {
        (self.others, self.queue) = (0.0, BinaryHeap::new());
        self.sum(&Vec::from_iter(0..self.sums.len()))?;
        let gains = self.constraints.pool.iter().zip(&self.sums).map(|(&node, sum)| (node, sum.0));
        Ok(gains.rev().max_by(|a, b| a.1.total_cmp(&b.1)))
    }

    /// Takes the best offer with a positive gain out of the queue. About `wanted` more will follow in this round.
    pub(super) fn pop(&mut self, wanted: usize) -> Result<Option<Offer>, Error> {
        let mut count =
            if self.ranks.size() == 1 { 1 } else { LEAST_SUMMED.saturating_add(wanted) };
        loop {
            match self.queue.peek() {
                best if self.others > 0.0 && best.is_none_or(|best| best.rate <= self.others) => {
                    self.name_more()?;
                }
                Some(best) if self.sums[best.place].1 < self.round => {
                    let best = std::iter::from_fn(|| self.queue.pop()).take(count);
                    let places: Vec<usize> = best.map(|offer| offer.place).collect();
                    self.sum(&places)?;
                    // Where many gains have fallen, few large exchanges are quicker than many small ones.
                    count = count.saturating_mul(2);
                }
                _ => return Ok(self.queue.pop()),
            }
        }
    }

    pub(super) fn put_back(&mut self, offers: Vec<Offer>) {
        self.queue.extend(offers);
    }

    /// Up to `count` nodes that are the best by this rank's sets alone.
    pub(super) fn own_best_nodes(&self, count: usize) -> Vec<NodeId> {
        let (best, _) = self.own_best(0..self.sums.len(), count);
        best.iter().map(|offer| self.constraints.pool[offer.place]).collect()
    }

    /// This rank's best offers among `places`, and the rate of the next.
    fn own_best(&self, places: impl Iterator<Item = usize>, count: usize) -> (Vec<Offer>, f64) {
        let useful = places.filter(|&place| self.own_gain(place) > 0.0);
        let mut best: Vec<_> =
            useful.map(|place| self.constraints.offer(place, self.own_gain(place))).collect();
        let next = (best.len() > count)
            .then(|| best.select_nth_unstable_by(count, |a, b| b.cmp(a)).1.rate);
        best.truncate(count);
        (best, next.unwrap_or(0.0))
    }

    fn own_gain(&self, place: usize) -> f64 {
        self.own_gains[self.constraints.pool[place] as usize]
    }

    /// Sums the gains of places that are not in the queue, and queues them.
    fn sum(&mut self, places: &[usize]) -> Result<(), Error> {
        let gains =
            self.ranks.sum(Vec::from_iter(places.iter().map(|&place| self.own_gain(place))))?;
        places.iter().zip(&gains).for_each(|(&place, &gain)| self.sums[place] = (gain, self.round));
        let useful = places.iter().zip(gains).filter(|(_, gain)| *gain > 0.0);
        self.queue.extend(useful.map(|(&place, gain)| self.constraints.offer(place, gain)));
        Ok(())
    }

    fn unnamed(&self) -> impl Iterator<Item = usize> {
        (0..self.sums.len()).filter(|&place| self.sums[place].1 == 0)
    }

    fn name_more(&mut self) -> Result<(), Error> {
        let (count, ranks) = (self.named_next, self.ranks.size());
        if ranks == 1 || count.saturating_mul(2 * ranks) > self.sums.len() {
            self.others = 0.0;
            return self.sum(&Vec::from_iter(self.unnamed()));
        }
        self.named_next *= 4;
        let (best, next_best) = self.own_best(self.unnamed(), count);
        // Rates are rounded, so every rank adds them in the same order and allows for that.
        self.others = self.ranks.concat(vec![next_best])?.iter().sum::<f64>() * (1.0 + 1e-9);
        let own = best.iter().map(|offer| offer.place as f64).collect();
        let mut named: Vec<usize> =
            self.ranks.concat(own)?.into_iter().map(|place| place as usize).collect();
        named.sort_unstable();
        named.dedup();
        self.sum(&named)
    }
}
