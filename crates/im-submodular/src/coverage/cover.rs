//! Greedy coverage with exact gains, and its bound on the optimum.

use std::collections::BinaryHeap;

use im_core::NodeId;

use super::Tally;
use super::index::Index;
use crate::rules::{Constraints, Offer};

/// The bound is computed at about this many prefixes, which is all of them for the usual `k`.
const BOUNDED_PREFIXES: usize = 64;

/// The greedy seeds, the chosen ones first.
pub(crate) struct Cover {
    pub(crate) seeds: Vec<NodeId>,
    pub(crate) covered: f64,
    /// No allowed seeds cover more.
    pub(crate) bound: f64,
    /// The gain of the last greedy pick, for each unit of its cost.
    pub(crate) last_rate: f64,
    /// The largest gain that the rest of the budget could not buy.
    pub(crate) next_gain: f64,
    /// Whether one node might cover more than these seeds, which was not tried because some were fixed.
    pub(crate) may_lose_to_one: bool,
}

struct State<'a> {
    tally: &'a Tally,
    constraints: &'a Constraints,
    /// For each node, the weight of its sets that are not covered yet.
    gains: Vec<f64>,
    is_covered: Vec<bool>,
    covered: f64,
    /// The places whose gain was positive, at rates that may have fallen since.
    queue: BinaryHeap<Offer>,
    index: Index,
    index_size: usize,
}

/// The places that are `fixed` are picked first. The bound is also that of the sets without them.
pub(crate) fn cover(tally: &Tally, constraints: &Constraints, fixed: &[usize]) -> Cover {
    let most_seeds = constraints.most_seeds();
    let mut state = State::new(tally, constraints, most_seeds);
    let mut seeds = constraints.chosen.clone();
    seeds.extend(fixed.iter().map(|&place| constraints.pool[place]));
    seeds.iter().for_each(|&node| state.take(node));
    let (base, single) = (state.covered, state.best_single());
    let mut left =
        constraints.budget - fixed.iter().map(|&place| constraints.cost(place)).sum::<f64>();

    // Offers that the rest of the budget cannot pay for still count in the bound, and are not in the
    // queue any more; so the bound is computed only until the first of them.
    let (mut bound, mut is_queue_whole) = (state.bound(), true);
    let (mut last_rate, mut next_gain) = (0.0, 0.0);
    while let Some(Offer { place, rate }) = state.pop() {
        if constraints.cost(place) > left {
            is_queue_whole = false;
            next_gain = state.gain(place).max(next_gain);
            if constraints.is_count {
                break;
            }
            continue;
        }
        (left, last_rate) = (left - constraints.cost(place), rate);
        state.take(constraints.pool[place]);
        seeds.push(constraints.pool[place]);
        if is_queue_whole && seeds.len().is_multiple_of(most_seeds.div_ceil(BOUNDED_PREFIXES)) {
            bound = bound.min(state.bound());
        }
    }
    let mut covered = state.covered;
    let single = single.filter(|single| !constraints.is_count && base + single.1 > covered);
    if constraints.is_count && left > 0.0 {
        let mut picked = seeds.clone();
        picked.sort_unstable();
        let idle = constraints.pool.iter().filter(|node| picked.binary_search(node).is_err());
        seeds.extend(idle.take(left as usize));
    } else if let Some((node, gain)) = single.filter(|_| fixed.is_empty()) {
        (seeds, covered) = ([&constraints.chosen[..], &[node]].concat(), base + gain);
    }
    if fixed.is_empty() {
        bound = bound.min(base + (covered - base) / constraints.ratio());
    }
    let may_lose_to_one = single.is_some() && !fixed.is_empty();
    Cover { seeds, covered, bound: bound.min(tally.total), last_rate, next_gain, may_lose_to_one }
}

impl<'a> State<'a> {
    fn new(tally: &'a Tally, constraints: &'a Constraints, most_seeds: usize) -> Self {
        let mut state = Self {
            tally,
            constraints,
            gains: tally.counts.clone(),
            is_covered: vec![false; tally.sets.len()],
            covered: 0.0,
            queue: BinaryHeap::new(),
            index: Index::default(),
            index_size: 64 + 8 * most_seeds,
        };
        let useful = (0..constraints.pool.len()).filter(|&place| state.gain(place) > 0.0);
        state.queue = useful.map(|place| state.offer(place)).collect();
        state
    }

    fn gain(&self, place: usize) -> f64 {
        self.gains[self.constraints.pool[place] as usize]
    }

    fn offer(&self, place: usize) -> Offer {
        self.constraints.offer(place, self.gain(place))
    }

    fn best_single(&self) -> Option<(NodeId, f64)> {
        let pool = self.constraints.pool.iter().rev();
        pool.map(|&node| (node, self.gains[node as usize])).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Takes the best offer with a positive gain out of the queue.
    fn pop(&mut self) -> Option<Offer> {
        while let Some(queued) = self.queue.pop() {
            match self.offer(queued.place) {
                _ if self.gain(queued.place) <= 0.0 => {}
                present if present == queued => return Some(present),
                present => self.queue.push(present),
            }
        }
        None
    }

    /// The present coverage, plus the best gains that the whole budget buys if nodes can be split.
    fn bound(&mut self) -> f64 {
        let (mut bound, mut left, mut seen) = (self.covered, self.constraints.budget, Vec::new());
        while left >= 0.0
            && let Some(offer) = self.pop()
        {
            let cost = self.constraints.cost(offer.place);
            bound += if cost <= left { self.gain(offer.place) } else { offer.rate * left };
            left -= cost;
            seen.push(offer);
        }
        self.queue.extend(seen);
        bound
    }

    fn take(&mut self, node: NodeId) {
        if self.index.sets_of(node).is_none() {
            self.reindex(node);
        }
        self.covered += self.gains[node as usize];
        for &index in self.index.sets_of(node).unwrap_or_default() {
            if !std::mem::replace(&mut self.is_covered[index as usize], true) {
                let weight = self.tally.weight(index as usize);
                for &member in self.tally.sets.get(index as usize).unwrap_or_default() {
                    self.gains[member as usize] -= weight;
                }
            }
        }
        self.gains[node as usize] = 0.0;
    }

    /// Indexes `node`, the chosen seeds and the best offers; more of them each time.
    fn reindex(&mut self, node: NodeId) {
        let best: Vec<Offer> = (0..self.index_size).map_while(|_| self.pop()).collect();
        let mut nodes: Vec<NodeId> =
            best.iter().map(|offer| self.constraints.pool[offer.place]).collect();
        nodes.extend(self.constraints.chosen.iter().chain([&node]));
        nodes.sort_unstable();
        nodes.dedup();
        self.queue.extend(best);
        self.index = Index::default();
        self.index = Index::new(&self.tally.sets, &nodes, self.gains.len());
        self.index_size = self.index_size.saturating_mul(4);
    }
}
