//! The choice of the other seeds, once the sentinels reach the giant component.
//!
//! Each then adds a few nodes of a great many, and telling them apart takes about a hundred samples for
//! every node. Whole worlds give those far more cheaply. Their sets are not independent, so they only
//! choose, and the guarantee still comes from samples. Without sentinels the components vary so much that
//! worlds take longer to level off than samples do.

use im_core::{Error, NodeId, Stop};

use super::collection::{Choice, SampleCollection};
use crate::coverage::Cover;

const FIRST_WORLDS: u64 = 32;

/// On fewer worlds, two choices can be close by chance.
const LEAST_WORLDS: u64 = 256;

/// The doubling ends at this many worlds over the tolerance.
const MOST_WORLDS_BY_TOLERANCE: f64 = 8.0;

/// Worlds take over once the members of the samples have cost as much as this many of them.
const BREAK_EVEN_WORLDS: f64 = 16.0;

/// At least this many members are sampled before worlds take over. They cost little and tighten the guarantee.
const LEAST_MEMBERS: f64 = 1e6;

/// While the guarantee is below `GOOD_GUARANTEE`, `LEAST_MEMBERS` is multiplied by `WEAK_FACTOR`.
const GOOD_GUARANTEE: f64 = 0.75;
const WEAK_FACTOR: f64 = 4.0;

/// If a world's members exceed its cost by this factor, worlds are no cheaper than samples.
const MOST_MEMBERS_BY_COST: f64 = 8.0;

/// The limits are looked at after about this much work.
const BATCH_WORK: f64 = 2e6;

/// Overlaps are kept for the nodes whose own rate may yet reach the last seed's. Rates are taken to be
/// off by this share over the root of the number of worlds, and by at most a half.
const RATE_ERROR: f64 = 4.0;

/// The other nodes stay in a set whose weight is this share of their own so far. Where the sentinels miss the
/// giant component, one such set could make them win.
const HEAVY_SHARE: f64 = 0.25;

impl SampleCollection<'_> {
    pub(super) fn prefers_worlds(&self, choice: &Choice, guarantee: f64) -> bool {
        let least = LEAST_MEMBERS * if guarantee < GOOD_GUARANTEE { WEAK_FACTOR } else { 1.0 };
        let has_work = self.monitor.work_left() as f64 >= LEAST_WORLDS as f64 * self.node_count();
        let is_due = |cost: f64| self.store.members_drawn >= least.max(BREAK_EVEN_WORLDS * cost);
        (1..choice.cover.seeds.len()).contains(&self.store.sentinels.nodes.len())
            && has_work
            && self.sampler.world_cost().is_some_and(is_due)
    }

    /// Doubles the worlds until the new seeds beat the last ones by at most `tolerance`. If a limit comes
    /// first, the last ones stand. A world counts as a sample for every node.
    pub(super) fn choose_on_worlds(
        &mut self,
        tolerance: f64,
    ) -> Result<(Option<Vec<NodeId>>, Option<Stop>), Error> {
        let node_count = self.sampler.node_count();
        let (mut tally, mut least_weights) = (self.empty_tally(), vec![0.0; node_count]);
        let (cost, mut batch) = (1.0 + self.sampler.world_cost().unwrap_or(0.0), 2);
        let (mut last, mut drawn, mut wanted) = (None, 0, FIRST_WORLDS);
        loop {
            while drawn < wanted {
                let count =
                    batch.min(wanted - drawn).min(self.monitor.work_left() / node_count as u64);
                if let Some(stop) =
                    self.limit(tally.size.bytes)?.or((count == 0).then_some(Stop::WorkLimit))
                {
                    return Ok((last, Some(stop)));
                }
                let (own, sentinels) =
                    (self.ranks.share(drawn..drawn + count), &self.store.sentinels.nodes);
                let Some(sketch) = self.sampler.sketch(self.rng_seed, own, sentinels) else {
                    return Ok((last, None));
                };
                let members =
                    self.ranks.sum([sketch.sets.members().len() as f64])?[0] / count as f64;
                if drawn == 0 && members > MOST_MEMBERS_BY_COST * cost {
                    return Ok((None, None));
                }
                batch = 2
                    * (BATCH_WORK / (cost + members) / 2.0).ceil() as u64
                    * self.ranks.size() as u64;
                tally.add_sketch(&sketch, &least_weights)?;
                self.monitor.add_work(count * node_count as u64);
                self.world_work += count as f64 * (cost + members);
                drawn += count;
            }
            let Cover { seeds, covered, last_rate, .. } = self.cover(&tally)?;
            let is_level = match last.filter(|_| drawn >= LEAST_WORLDS) {
                Some(last) => tally.covered_by(&last)? >= (1.0 - tolerance) * covered,
                None => false,
            };
            if is_level || drawn as f64 * tolerance >= MOST_WORLDS_BY_TOLERANCE {
                return Ok((Some(seeds), None));
            }
            let least_rate = last_rate * (1.0 - RATE_ERROR / (drawn as f64).sqrt()).max(0.5);
            let counts = self.ranks.sum(tally.counts.clone())?;
            least_weights.fill(f64::INFINITY);
            for (place, &node) in self.constraints.pool.iter().enumerate() {
                let count = counts[node as usize];
                let is_tracked = self.constraints.offer(place, count).rate >= least_rate;
                least_weights[node as usize] = if is_tracked { 0.0 } else { HEAVY_SHARE * count };
            }
            (last, wanted) = (Some(seeds), 2 * wanted);
        }
    }
}
