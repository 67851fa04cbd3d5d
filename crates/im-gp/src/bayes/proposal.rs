//! The search for the set of the highest acquisition, near the best sets so far.

use std::collections::HashSet;

use im_core::rng::Stream;
use rand::RngExt;
use rand::seq::{IndexedRandom, index};
use rayon::prelude::*;

use super::acquisition::Acquisition;
use super::overlaps::Overlaps;
use crate::process::Process;

/// At most this many single swaps are ranked by their mean in a round.
const MOST_SWAPS: usize = 3000;
/// Children of two good sets, which can move a whole group of seeds at once.
const BLENDS: usize = 300;
/// The variance costs far more than the mean, so only this many of the best means and as many random
/// others get one.
const FINALISTS: usize = 96;

/// Sets are sorted lists of places, and the pool is the first `pool` places.
pub(super) struct Proposal<'s> {
    pub(super) overlaps: &'s Overlaps,
    pub(super) process: &'s Process,
    pub(super) acquisition: Acquisition,
    pub(super) pool: usize,
    pub(super) barred: &'s HashSet<Vec<usize>>,
    /// The standardized value to beat.
    pub(super) best: f64,
    /// The variance of a standardized observation, given the value.
    pub(super) noise: f64,
}

impl Proposal<'_> {
    /// `leaders` are observed sets, the best first. `None` if all their neighbours are barred.
    pub(super) fn near(&self, leaders: &[&[usize]], rng: &mut Stream) -> Option<Vec<usize>> {
        let base = leaders.first()?;
        let mut sets = self.swaps(base, rng);
        sets.extend((0..BLENDS).filter_map(|_| self.blend(base, leaders.choose(rng)?, rng)));
        sets.extend(leaders.iter().map(|set| set.to_vec()));
        let (top, rank) = self.best_of(sets, rng)?;
        let further = self.best_of(self.swaps(&top, rng), rng).filter(|next| next.1 > rank);
        Some(further.map_or(top, |next| next.0))
    }

    fn swaps(&self, set: &[usize], rng: &mut Stream) -> Vec<Vec<usize>> {
        let all = set.len() * self.pool;
        let swap = |code: usize| {
            let (gone, new) = (code / self.pool, code % self.pool);
            (!set.contains(&new)).then(|| {
                let mut swapped = set.to_vec();
                swapped[gone] = new;
                swapped.sort_unstable();
                swapped
            })
        };
        index::sample(rng, all, all.min(MOST_SWAPS)).into_iter().filter_map(swap).collect()
    }

    /// Replaces a member of `set` and its closest fellows by a member of `donor` and its closest fellows.
    fn blend(&self, set: &[usize], donor: &[usize], rng: &mut Stream) -> Option<Vec<usize>> {
        let mut by_closeness = |from: &[usize], other: &[usize]| {
            let mut own: Vec<usize> =
                from.iter().copied().filter(|place| !other.contains(place)).collect();
            let centre = [*own.choose(rng)?];
            let closeness =
                |place| self.overlaps.with(place, &centre) / self.overlaps.with(place, &[place]);
            own.sort_by(|&a, &b| closeness(b).total_cmp(&closeness(a)));
            Some(own)
        };
        let (leaving, entering) = (by_closeness(set, donor)?, by_closeness(donor, set)?);
        let count = rng.random_range(1..=leaving.len());
        let kept = set.iter().filter(|place| !leaving[..count].contains(place));
        let mut child: Vec<usize> = kept.chain(&entering[..count]).copied().collect();
        child.sort_unstable();
        Some(child)
    }

    fn best_of(&self, mut sets: Vec<Vec<usize>>, rng: &mut Stream) -> Option<(Vec<usize>, f64)> {
        sets.retain(|set| !self.barred.contains(set));
        sets.sort_unstable();
        sets.dedup();
        let with_mean = |set: Vec<usize>| (self.process.mean(&self.overlaps.distances(&set)), set);
        let mut ranked: Vec<_> = sets.into_par_iter().with_min_len(64).map(with_mean).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (top, rest) = ranked.split_at(FINALISTS.min(ranked.len()));
        let finalists: Vec<_> =
            top.iter().chain(rest.sample(rng, FINALISTS)).map(|entry| &entry.1).collect();
        let distances: Vec<_> = finalists.iter().map(|set| self.overlaps.distances(set)).collect();
        let ranks = self
            .process
            .predict(&distances)
            .into_iter()
            .map(|belief| self.acquisition.rank(belief, self.best, self.noise));
        let (set, rank) = finalists.into_iter().zip(ranks).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((set.clone(), rank))
    }
}
