//! Seeds that are fixed early because they are in the huge samples, after which a sample can end when it
//! meets one.
//!
//! The bound survives, since no seeds cover more than the sentinels do plus the best gains beside them.

use im_core::rules::Constraints;
use im_core::{Error, NodeId, NodeSets};

use crate::coverage::Tally;

/// Sets of this many nodes are large. Sentinels are sought once those hold half of all members.
const LARGE: usize = 128;

/// How much is known of a sentinel before it is fixed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pilot {
    /// The members of the samples among which it is sought.
    pub(super) members: usize,
    /// The sets that it is in.
    sets: f64,
    /// Its sets for its cost, as a share of the best node's.
    near_best: f64,
}

impl Pilot {
    /// Enough where the other seeds add so little that it hardly matters which hub is the sentinel.
    pub(super) const SHORT: Self = Self { members: 1 << 15, sets: 32.0, near_best: 0.9 };
    pub(super) const LONG: Self = Self { members: 1 << 23, sets: 512.0, near_best: 0.998 };
}

/// A sentinel's sets hold at least this share of all members.
const LEAST_SHARE: f64 = 0.1;

/// Sentinels take at most this share of the budget, or else one seed.
const SHARE_OF_BUDGET: f64 = 0.25;

#[derive(Default)]
pub(super) struct Sentinels {
    /// The seeds that were chosen already, and then those that are `fixed`. Empty while there is no need.
    pub(super) nodes: Vec<NodeId>,
    /// Their places in the pool.
    pub(super) fixed: Vec<usize>,
    is_sentinel: Vec<bool>,
    /// What each node cost when the last was fixed; NaN if it was no candidate.
    costs: Vec<f64>,
}

impl Sentinels {
    /// The node that stands for all sets with a sentinel, if `set` is one of them.
    fn stand_in(&self, set: &[NodeId]) -> Option<NodeId> {
        let first = *self.nodes.first()?;
        // A sample that was cut short ends with its sentinel.
        set.iter().rev().any(|&node| self.is_sentinel[node as usize]).then_some(first)
    }

    /// Adds samples that end at these sentinels to `tally`.
    pub(super) fn add_sets(&self, tally: &mut Tally, sets: &NodeSets) -> Result<(), Error> {
        let stand_in = |set: &[_]| self.stand_in(set);
        tally.add(sets, (!self.nodes.is_empty()).then_some(&stand_in))
    }

    /// Makes them sentinels under other `constraints`, and tells whether they are still allowed and still good picks.
    pub(super) fn adapt(
        &mut self,
        tally: &mut Tally,
        constraints: &Constraints,
    ) -> Result<bool, Error> {
        let Some(&first) = self.nodes.first() else { return Ok(true) };
        let others = Vec::from_iter(
            self.nodes.iter().copied().filter(|node| !constraints.chosen.contains(node)),
        );
        let place = |node| constraints.pool.iter().position(|other| other == node);
        let Some(fixed) = Option::<Vec<_>>::from_iter(others.iter().map(place)) else {
            return Ok(false);
        };
        let once_chosen = &self.nodes[..self.nodes.len() - self.fixed.len()];
        let has_competed =
            |&node: &NodeId| self.costs.get(node as usize) == Some(&constraints.cost_of(node));
        let are_good = once_chosen.iter().all(|node| constraints.chosen.contains(node))
            && (fixed.is_empty() || constraints.pool.iter().all(has_competed));
        if !are_good || !are_affordable(&fixed, constraints) {
            return Ok(false);
        }
        (self.nodes, self.fixed) = (Vec::new(), fixed);
        let nodes = [&constraints.chosen[..], &others].concat();
        let count = std::mem::take(&mut tally.counts[first as usize]);
        tally.counts[nodes[0] as usize] += count;
        self.add(&nodes, tally).map(|()| true)
    }

    /// Adds the sentinels that `tally` calls for, and drops their sets from it.
    pub(super) fn extend(
        &mut self,
        tally: &mut Tally,
        constraints: &Constraints,
        pilot: Pilot,
    ) -> Result<(), Error> {
        while is_dominated_by_large_sets(tally)? {
            if self.nodes.len() < constraints.chosen.len() {
                self.add(&constraints.chosen, tally)?;
            } else if let Some(place) = self.next(tally, constraints, pilot)? {
                self.costs = vec![f64::NAN; tally.counts.len()];
                constraints
                    .pool
                    .iter()
                    .for_each(|&node| self.costs[node as usize] = constraints.cost_of(node));
                self.fixed.push(place);
                self.add(&[constraints.pool[place]], tally)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn add(&mut self, nodes: &[NodeId], tally: &mut Tally) -> Result<(), Error> {
        self.is_sentinel.resize(tally.counts.len(), false);
        nodes.iter().for_each(|&node| self.is_sentinel[node as usize] = true);
        self.nodes.extend(nodes);
        tally.replace(&|set| self.stand_in(set))
    }

    /// Of the nodes that are about as good as the best, the one that samples meet soonest.
    fn next(
        &self,
        tally: &Tally,
        constraints: &Constraints,
        pilot: Pilot,
    ) -> Result<Option<usize>, Error> {
        let mut saved = vec![0.0; tally.counts.len()];
        for set in tally.sets.iter().filter(|set| set.len() >= LARGE) {
            (1..)
                .zip(set.iter().rev())
                .for_each(|(rest, &node)| saved[node as usize] += f64::from(rest));
        }
        let (saved, counts) = (tally.ranks.sum(saved)?, tally.ranks.sum(tally.counts.clone())?);
        let node = |place: usize| constraints.pool[place] as usize;
        let rate = |place: usize| constraints.offer(place, counts[node(place)]).rate;
        let open = || {
            (0..constraints.pool.len())
                .filter(|&place| self.is_sentinel.get(node(place)) != Some(&true))
        };
        let best_rate = open().map(rate).fold(0.0, f64::max);
        let near_best = open().filter(|&place| rate(place) >= pilot.near_best * best_rate);
        let Some(place) = near_best.max_by_key(|&place| saved[node(place)] as u64) else {
            return Ok(None);
        };
        let is_affordable = are_affordable(&[&self.fixed[..], &[place]].concat(), constraints);
        let is_useful = saved[node(place)] >= LEAST_SHARE * tally.size.members as f64;
        Ok((is_affordable && is_useful && counts[node(place)] >= pilot.sets).then_some(place))
    }
}

fn are_affordable(places: &[usize], constraints: &Constraints) -> bool {
    let spent: f64 = places.iter().map(|&place| constraints.cost(place)).sum();
    spent <= constraints.budget * if places.len() > 1 { SHARE_OF_BUDGET } else { 1.0 }
}

fn is_dominated_by_large_sets(tally: &Tally) -> Result<bool, Error> {
    let in_large: usize = tally.sets.iter().map(<[_]>::len).filter(|&size| size >= LARGE).sum();
    Ok(2.0 * tally.ranks.sum([in_large as f64])?[0] > tally.size.members as f64)
}
