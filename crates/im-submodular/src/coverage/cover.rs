//! Greedy coverage with exact gains, and its bound on the optimum.

use im_core::rules::{Constraints, Offer};
use im_core::{Error, NodeId};

use super::Tally;
use super::index::Index;
use super::offers::Offers;

/// The bound is computed at about this many prefixes, which is all of them for the usual `k`.
const BOUNDED_PREFIXES: usize = 64;

/// The share of the optimum that greedy selection of `k` seeds reaches.
pub(crate) const GREEDY_RATIO: f64 = 1.0 - 1.0 / std::f64::consts::E;

/// The same under any rules. With costs it takes the better of the cost-benefit choice and the best single
/// node (Leskovec and others).
pub(crate) fn greedy_ratio(constraints: &Constraints) -> f64 {
    if constraints.is_count { GREEDY_RATIO } else { GREEDY_RATIO / 2.0 }
}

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
    offers: Offers<'a>,
    is_covered: Vec<bool>,
    covered: f64,
    most_seeds: usize,
    index: Index,
    index_size: usize,
}

/// The places that are `fixed` are picked first. The bound is also that of the sets without them.
pub(crate) fn cover(
    tally: &Tally,
    constraints: &Constraints,
    fixed: &[usize],
) -> Result<Cover, Error> {
    // A core only overstates other nodes, so picks that it holds are the greedy ones.
    if let Some(core) = tally.core_of(&constraints.chosen).filter(|_| constraints.is_count) {
        let found = cover(&core.tally, constraints, fixed)?;
        if tally.core_of(&found.seeds).is_some() {
            return Ok(found);
        }
    }
    let mut state = State::new(tally, constraints);
    let mut seeds = constraints.chosen.clone();
    seeds.extend(fixed.iter().map(|&place| constraints.pool[place]));
    for &node in &seeds {
        let [gain] = tally.ranks.sum([state.offers.own_gains[node as usize]])?;
        state.take(node, gain);
    }
    let base = state.covered;
    let single = if constraints.is_count { None } else { state.offers.best_single()? };
    let mut left =
        constraints.budget - fixed.iter().map(|&place| constraints.cost(place)).sum::<f64>();

    // Offers that the rest of the budget cannot pay for still count in the bound, and are not in the
    // queue any more; so the bound is computed only until the first of them.
    let (mut bound, mut is_queue_whole) = (state.bound()?, true);
    let (mut last_rate, mut next_gain) = (0.0, 0.0);
    let bound_every = state.most_seeds.div_ceil(BOUNDED_PREFIXES);
    while let Some(best) = state.offers.pop(0)? {
        let (Offer { place, rate }, gain) = (best.offer, best.gain());
        if constraints.cost(place) > left {
            is_queue_whole = false;
            next_gain = gain.max(next_gain);
            if constraints.is_count {
                break;
            }
            continue;
        }
        (left, last_rate) = (left - constraints.cost(place), rate);
        state.take(constraints.pool[place], gain);
        seeds.push(constraints.pool[place]);
        if is_queue_whole && seeds.len().is_multiple_of(bound_every) {
            bound = bound.min(state.bound()?);
        }
    }
    let mut covered = state.covered;
    let single = single.filter(|single| base + single.1 > covered);
    if constraints.is_count && left > 0.0 {
        let mut picked = seeds.clone();
        picked.sort_unstable();
        let idle = constraints.pool.iter().filter(|node| picked.binary_search(node).is_err());
        seeds.extend(idle.take(left as usize));
    } else if let Some((node, gain)) = single.filter(|_| fixed.is_empty()) {
        (seeds, covered) = ([&constraints.chosen[..], &[node]].concat(), base + gain);
    }
    if fixed.is_empty() {
        bound = bound.min(base + (covered - base) / greedy_ratio(constraints));
    }
    let (bound, may_lose_to_one) =
        (bound.min(tally.size.weight), single.is_some() && !fixed.is_empty());
    Ok(Cover { seeds, covered, bound, last_rate, next_gain, may_lose_to_one })
}

impl<'a> State<'a> {
    fn new(tally: &'a Tally, constraints: &'a Constraints) -> Self {
        let most_seeds = constraints.most_seeds();
        Self {
            tally,
            constraints,
            offers: Offers::new(tally.counts.clone(), constraints, &tally.ranks, most_seeds),
            is_covered: vec![false; tally.sets.len()],
            covered: 0.0,
            most_seeds,
            index: Index::default(),
            index_size: 64 + 8 * most_seeds,
        }
    }

    /// The present coverage, plus the best gains that the whole budget buys if nodes can be split.
    fn bound(&mut self) -> Result<f64, Error> {
        let (mut bound, mut left, mut seen) = (self.covered, self.constraints.budget, Vec::new());
        while left >= 0.0
            && let Some(best) = self.offers.pop(self.most_seeds.saturating_sub(seen.len()))?
        {
            let cost = self.constraints.cost(best.offer.place);
            bound += if cost <= left { best.gain() } else { best.offer.rate * left };
            left -= cost;
            seen.push(best);
        }
        self.offers.put_back(seen);
        Ok(bound)
    }

    fn take(&mut self, node: NodeId, gain: f64) {
        if self.index.sets_of(node).is_none() {
            self.reindex(node);
        }
        self.covered += gain;
        let gains = &mut self.offers.own_gains[..];
        for &index in self.index.sets_of(node).unwrap_or_default() {
            if !std::mem::replace(&mut self.is_covered[index as usize], true) {
                let weight = self.tally.weight(index as usize);
                for &member in self.tally.sets.get(index as usize).unwrap_or_default() {
                    gains[member as usize] -= weight;
                }
            }
        }
        gains[node as usize] = 0.0;
        self.offers.expire();
    }

    /// Indexes `node`, the chosen seeds and the best offers; more of them each time.
    fn reindex(&mut self, node: NodeId) {
        let mut nodes = self.offers.own_best_nodes(self.index_size);
        nodes.extend(self.constraints.chosen.iter().chain([&node]));
        nodes.sort_unstable();
        nodes.dedup();
        self.index = Index::default();
        self.index = Index::new(&self.tally.sets, &nodes, self.tally.counts.len());
        self.index_size = self.index_size.saturating_mul(4);
    }
}
