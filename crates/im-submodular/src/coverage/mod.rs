//! Maximum coverage: the seeds that meet the most sets.
//!
//! It greedily picks the node that is in the most sets not yet met, in time linear in the size of the sets.
//! The bound is the least, over the greedy prefixes, of the prefix's value plus the largest gains that the
//! budget pays for. Their ratio is usually far above the `1 − 1/e` of Nemhauser, Wolsey and Fisher.
//!
//! [`refine`] then closes most of the gap from both sides, with [`multipliers`] and [`swaps`].

mod contest;
mod core;
mod cover;
mod index;
mod multipliers;
mod offers;
mod refine;
mod swaps;
mod tally;
#[cfg(test)]
mod tests;

use im_core::{NodeId, NodeSets};

pub(crate) use self::cover::{Cover, GREEDY_RATIO, cover, greedy_ratio};
pub(crate) use self::refine::{Effort, refine};
pub(crate) use self::tally::Tally;

/// Sets are numbered in 32 bits.
pub(crate) const MOST_SETS: usize = u32::MAX as usize;

/// Each node's position in a list of seeds, or the list's length.
pub(crate) struct Positions {
    positions: Vec<u32>,
    seed_count: u32,
}

impl Positions {
    pub(crate) fn new(seeds: &[NodeId], node_count: usize) -> Self {
        let mut positions = vec![seeds.len() as u32; node_count];
        (0..).zip(seeds).for_each(|(position, &seed)| positions[seed as usize] = position);
        Self { positions, seed_count: seeds.len() as u32 }
    }

    /// The positions of the seeds that `set` holds.
    fn within(&self, set: &[NodeId]) -> impl Iterator<Item = usize> {
        let positions = set.iter().map(|&node| self.positions[node as usize]);
        positions.filter(|&position| position < self.seed_count).map(|position| position as usize)
    }

    /// How many of `sets` the first seed meets, the first two, and so on.
    pub(crate) fn covered(&self, sets: &NodeSets) -> Vec<u64> {
        let mut counts = vec![0; self.seed_count as usize + 1];
        for set in sets.iter() {
            let positions = set.iter().filter_map(|&node| self.positions.get(node as usize));
            let first = positions.fold(self.seed_count, |first, &position| first.min(position));
            counts[first as usize] += 1;
        }
        counts.pop();
        (1..counts.len()).for_each(|position| counts[position] += counts[position - 1]);
        counts
    }
}
