//! The overlaps of the nodes that are in the most sets, which is all that most questions on kept samples look at.

use im_core::rules::Constraints;
use im_core::{Error, NodeId, NodeSets, parallel};

use super::Tally;
use super::contest::least_contending_rate;
use super::tally::PART;

/// A core holds the nodes whose sets reach this share of the last pick's gain. That leaves room for weaker picks.
const SHARE_OF_LAST_GAIN: f64 = 0.45;

/// Its tally has the counts of all nodes, so it overstates what those cover that it does not hold.
pub(super) struct Core {
    pub(super) tally: Tally,
    holds: Vec<bool>,
    /// It holds every node that is in this many sets.
    least: f64,
}

impl Tally {
    /// Makes a core for questions like one whose `seeds` end with this gain. It lasts until the sets change.
    pub(crate) fn condense(&mut self, seeds: &[NodeId], last_gain: f64) -> Result<(), Error> {
        if self.core.is_some() {
            return Ok(());
        }
        let (counts, least) =
            (self.ranks.sum(self.counts.clone())?, SHARE_OF_LAST_GAIN * last_gain);
        // One with over half of the members would save little.
        if 2.0 * counts.iter().filter(|&&count| count >= least).sum::<f64>() > counts.iter().sum() {
            return Ok(());
        }
        let mut holds = Vec::from_iter(counts.iter().map(|&count| count >= least));
        seeds.iter().for_each(|&seed| holds[seed as usize] = true);
        let part = |start: usize| {
            let (mut sets, mut kept) = (NodeSets::default(), Vec::new());
            for set in (start..start + PART).map_while(|at| self.sets.get(at)) {
                kept.clear();
                kept.extend(set.iter().filter(|&&node| holds[node as usize]));
                if kept.len() > 1 {
                    sets.push(&kept);
                }
            }
            sets
        };
        let mut tally = Tally::new(0, &self.ranks);
        (tally.counts, tally.size) = (self.counts.clone(), self.size);
        parallel::map((0..self.sets.len()).step_by(PART), part)
            .iter()
            .for_each(|part| tally.sets.append(part));
        self.core = Some(Box::new(Core { tally, holds, least }));
        Ok(())
    }

    /// The core, if it is exact for `seeds`.
    pub(super) fn core_of(&self, seeds: &[NodeId]) -> Option<&Core> {
        self.core.as_deref().filter(|core| seeds.iter().all(|&seed| core.holds[seed as usize]))
    }

    /// The smallest tally that is exact for `seeds`, and for all who contend with a pick of `last_rate`.
    pub(super) fn for_contest(
        &self,
        constraints: &Constraints,
        seeds: &[NodeId],
        last_rate: f64,
    ) -> &Self {
        let least =
            if constraints.is_count { least_contending_rate(constraints, last_rate) } else { 0.0 };
        self.core_of(seeds).filter(|core| core.least <= least).map_or(self, |core| &core.tally)
    }
}
