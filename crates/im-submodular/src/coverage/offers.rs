//! The nodes in the order of their gain for each unit of cost, where each rank knows only its part of a gain.
//!
//! Gains only fall, so a sum that is out of date is an upper bound, and only the best offers are summed
//! again. Most nodes are never summed at all: each rank names its best nodes, and the gain of any other
//! is at most the sum of the ranks' next best (Cao and Wang, ["Efficient Top-K Query Calculation in
//! Distributed Networks"](https://doi.org/10.1145/1011767.1011798)).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use im_core::rules::{Constraints, Offer};
use im_core::{Error, NodeId, Ranks};

/// One exchange sums at least this many offers.
const LEAST_SUMMED: usize = 16;

/// An offer by the gain on all ranks. No two have the same place, so the offer alone orders them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Summed {
    pub(super) offer: Offer,
    gain_bits: u64,
    round: u32,
}

impl Summed {
    pub(super) fn gain(&self) -> f64 {
        f64::from_bits(self.gain_bits)
    }
}

pub(super) struct Offers<'a> {
    constraints: &'a Constraints,
    ranks: &'a Ranks,
    /// For each node, the weight of this rank's sets that it is in and that are not covered yet.
    pub(super) own_gains: Vec<f64>,
    /// It grows whenever gains fall.
    round: u32,
    /// For each place in the pool, whether its gain was ever summed.
    is_named: Vec<bool>,
    /// The named places whose gain was positive.
    queue: BinaryHeap<Summed>,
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
        let (is_named, queue) = (vec![false; constraints.pool.len()], BinaryHeap::new());
        let named_next = 2 * (LEAST_SUMMED + wanted);
        Self {
            constraints,
            ranks,
            own_gains,
            round: 0,
            is_named,
            queue,
            others: f64::INFINITY,
            named_next,
        }
    }

    /// To be called after the own gains have fallen.
    pub(super) fn expire(&mut self) {
        self.round += 1;
    }

    /// The node with the highest positive gain, the earliest among equals. No offer may be out of the queue.
    pub(super) fn best_single(&mut self) -> Result<Option<(NodeId, f64)>, Error> {
        (self.others, self.queue) = (0.0, BinaryHeap::new());
        self.sum(&Vec::from_iter(0..self.is_named.len()))?;
        let key = |summed: &&Summed| (summed.gain_bits, Reverse(summed.offer.place));
        let best = self.queue.iter().max_by_key(key);
        Ok(best.map(|best| (self.constraints.pool[best.offer.place], best.gain())))
    }

    /// Takes the best offer with a positive gain out of the queue. About `wanted` more will follow in this round.
    pub(super) fn pop(&mut self, wanted: usize) -> Result<Option<Summed>, Error> {
        let (mut count, is_alone) = (LEAST_SUMMED.saturating_add(wanted), self.ranks.size() == 1);
        loop {
            match self.queue.peek() {
                best if self.others > 0.0
                    && best.is_none_or(|best| best.offer.rate <= self.others) =>
                {
                    self.name_more()?;
                }
                // One rank knows every gain, and need not batch.
                Some(&Summed { offer: Offer { place, .. }, gain_bits, .. }) if is_alone => {
                    let (best, gain) = (self.queue.pop(), self.own_gain(place));
                    if gain.to_bits() == gain_bits {
                        return Ok(best);
                    } else if gain > 0.0 {
                        self.queue.push(self.summed(place, gain));
                    }
                }
                Some(best) if best.round < self.round => {
                    let best = std::iter::from_fn(|| self.queue.pop()).take(count);
                    let places: Vec<usize> = best.map(|best| best.offer.place).collect();
                    self.sum(&places)?;
                    // Where many gains have fallen, few large exchanges are quicker than many small ones.
                    count = count.saturating_mul(2);
                }
                _ => return Ok(self.queue.pop()),
            }
        }
    }

    pub(super) fn put_back(&mut self, offers: Vec<Summed>) {
        self.queue.extend(offers);
    }

    /// Up to `count` nodes that are the best by this rank's sets alone.
    pub(super) fn own_best_nodes(&mut self, count: usize) -> Vec<NodeId> {
        let best = if self.ranks.size() == 1 {
            // Its queue finds them without a pass over all nodes, and exchanges nothing that could fail.
            let best = Vec::from_iter((0..count).map_while(|_| self.pop(0).ok()?));
            self.queue.extend(&best);
            best.iter().map(|best| best.offer).collect()
        } else {
            self.own_best(0..self.is_named.len(), count).0
        };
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
        places.iter().for_each(|&place| self.is_named[place] = true);
        let mut queue = std::mem::take(&mut self.queue);
        let useful = places.iter().zip(gains).filter(|(_, gain)| *gain > 0.0);
        queue.extend(useful.map(|(&place, gain)| self.summed(place, gain)));
        self.queue = queue;
        Ok(())
    }

    fn summed(&self, place: usize, gain: f64) -> Summed {
        Summed {
            offer: self.constraints.offer(place, gain),
            gain_bits: gain.to_bits(),
            round: self.round,
        }
    }

    fn unnamed(&self) -> impl Iterator<Item = usize> {
        (0..self.is_named.len()).filter(|&place| !self.is_named[place])
    }

    fn name_more(&mut self) -> Result<(), Error> {
        let (count, ranks) = (self.named_next, self.ranks.size());
        if ranks == 1 || count.saturating_mul(2 * ranks) > self.is_named.len() {
            self.others = 0.0;
            let may_gain = |&place: &usize| ranks > 1 || self.own_gain(place) > 0.0;
            return self.sum(&Vec::from_iter(self.unnamed().filter(may_gain)));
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
