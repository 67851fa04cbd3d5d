//! A quick climb, which evaluates a few hundred sets a step where a poll takes `k·n`.
//!
//! The value of a swap is roughly what the entrant brings less what the leaver takes. So one row of the
//! table of swaps ranks the entrants, a few columns rank the leavers, and only the best pairs are tried,
//! singly and several at once. Every set that is evaluated has `k` seeds.

use im_core::NodeId;
use itertools::Itertools;
use rand::seq::IndexedRandom;

use super::explorer::{BATCH, Explorer};
use crate::point::{Exit, Point};

impl Explorer<'_, '_> {
    pub(super) fn ascend(&mut self, mut point: Point) -> Result<Point, Exit> {
        let (mut weakest, mut surrogate) = (None, self.surrogate(&point)?);
        while !self.local_maxima.contains(&point.set) {
            // The first climbs may outlast a time limit, and must not leave the answer without a bound.
            if self.monitor().time_left().is_some_and(|left| left < 2 * self.monitor().elapsed()) {
                self.find_first_bound()?;
            }
            let best;
            (best, surrogate) = match surrogate {
                Some(surrogate) => self.screened_step(&point, surrogate, &mut weakest)?,
                None => (self.step(&point, &mut weakest)?, None),
            };
            if best.set == point.set {
                self.local_maxima.insert(best.set);
            } else {
                point = best;
            }
        }
        Ok(point)
    }

    /// A better set nearby, or else the same one.
    pub(super) fn step(
        &mut self,
        point: &Point,
        weakest: &mut Option<NodeId>,
    ) -> Result<Point, Exit> {
        let mut best = point.clone();
        if self.climber.neighborhood.constraints.is_count {
            *weakest = self.try_ranked_swaps(point, *weakest, &mut best)?;
        } else {
            self.try_priced_moves(point, &mut best)?;
        }
        Ok(best)
    }

    /// Tries one step's sets, and returns the seed that is likely the weakest after it.
    fn try_ranked_swaps(
        &mut self,
        point: &Point,
        weakest: Option<NodeId>,
        best: &mut Point,
    ) -> Result<Option<NodeId>, Exit> {
        let (entrants, seeds) = (self.entrants(point, BATCH), &point.set);
        let pivot =
            weakest.filter(|&seed| point.holds(seed)).or(seeds.choose(&mut self.rng).copied());
        let Some(pivot) = pivot.filter(|_| !entrants.is_empty()) else { return Ok(None) };
        let row = self.try_sets(
            entrants.iter().map(|&node| point.swapped([(pivot, node)])).collect(),
            best,
        )?;
        let entrants = ranked(&entrants, &row);

        let probes = &entrants[..entrants.len().min((BATCH / seeds.len()).max(1))];
        let swaps = probes.iter().cartesian_product(seeds);
        let columns = self.try_sets(
            swaps.map(|(probe, &seed)| point.swapped([(seed, probe.0)])).collect(),
            best,
        )?;
        let mean =
            |at| columns.iter().skip(at).step_by(seeds.len()).sum::<f64>() / probes.len() as f64;
        let leavers = ranked(seeds, &(0..seeds.len()).map(mean).collect_vec());

        let sizes = std::iter::successors(Some(2_usize), |size| Some(size + size.div_ceil(4)));
        let multiple_swap =
            |size| point.swapped(leavers.iter().zip(&entrants).take(size).map(|(a, b)| (a.0, b.0)));
        let most = leavers.len().min(entrants.len());
        let mut sets = sizes.take_while(|&size| size <= most).map(multiple_swap).collect_vec();
        let pairs = leavers
            .iter()
            .take(BATCH)
            .filter(|leaver| leaver.0 != pivot)
            .cartesian_product(&entrants[probes.len()..]);
        let likeliest = pairs.k_largest_by(BATCH.saturating_sub(sets.len()), |a, b| {
            (a.0.1 + a.1.1).total_cmp(&(b.0.1 + b.1.1))
        });
        sets.extend(likeliest.map(|(leaver, entrant)| point.swapped([(leaver.0, entrant.0)])));
        self.try_sets(sets, best)?;
        Ok(leavers.iter().map(|leaver| leaver.0).find(|&seed| best.holds(seed)))
    }

    /// Candidates outside the set: mostly those that the surrogate favours or that share its audience, and
    /// some hubs, some fellows of single seeds and some at random, since the objective need not reward overlap.
    pub(super) fn entrants(&mut self, point: &Point, count: usize) -> Vec<NodeId> {
        let chosen = &self.climber.neighborhood.constraints.chosen;
        let mut nodes = match &self.screen {
            Some(screen) => screen.shortlist(point, &self.shortlister.pool, count * 3 / 4),
            None => self.shortlister.shortlist(&[&point.set[..], chosen].concat(), count / 2),
        };
        nodes.extend(
            self.shortlister.pool.iter().filter(|&&node| !point.holds(node)).take(count / 8),
        );
        for turn in 0..2 * count {
            nodes.push(match point.set.choose(&mut self.rng) {
                Some(&seed) if turn % 3 != 0 => self.shortlister.any_fellow(seed, &mut self.rng),
                _ => self.shortlister.any(&mut self.rng),
            });
        }
        let all = nodes.iter().chain(&self.shortlister.pool).copied();
        all.filter(|&node| !point.holds(node)).unique().take(count).collect()
    }
}

/// The nodes with their values, the highest first.
pub(super) fn ranked(nodes: &[NodeId], values: &[f64]) -> Vec<(NodeId, f64)> {
    nodes
        .iter()
        .copied()
        .zip(values.iter().copied())
        .sorted_by(|a, b| b.1.total_cmp(&a.1))
        .collect()
}
