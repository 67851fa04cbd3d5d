//! The choice of the other seeds, once the sentinels reach the giant component.
//!
//! Each then adds a few nodes of a great many, and telling them apart takes about a hundred samples for
//! every node. Whole worlds give those far more cheaply. Their sets are not independent, so they only
//! choose, and the guarantee still comes from samples. Without sentinels the components vary so much that
//! worlds take longer to level off than samples do.

use im_core::{Error, NodeId, Stop};

use super::collection::{Choice, SampleCollection};
use crate::coverage::{Cover, Tally, cover};

const FIRST_WORLDS: u64 = 32;

/// On fewer worlds, two choices can be close by chance.
const LEAST_WORLDS: u64 = 256;

/// The doubling ends at this many worlds over the tolerance.
const MOST_WORLDS_BY_TOLERANCE: f64 = 8.0;

/// Worlds take over once the members of the samples have cost as much as this many of them.
const BREAK_EVEN_WORLDS: f64 = 16.0;

/// So many members cost next to nothing, and make for a far better guarantee than fewer do.
const LEAST_MEMBERS: f64 = 1e6;

/// While the samples promise a lower guarantee than this, so many more times those members are drawn.
const GOOD_GUARANTEE: f64 = 0.75;
const WEAK_FACTOR: f64 = 4.0;

/// Worlds whose sets have so many times more members than their cost are no cheaper than samples.
const MOST_MEMBERS_BY_COST: f64 = 8.0;

/// The limits are looked at after about this much work.
const BATCH_WORK: f64 = 2e6;

/// Overlaps are kept for the nodes whose own rate may yet reach the last seed's. Rates are taken to be
/// off by this share over the root of the number of worlds, and by at most a half.
const RATE_ERROR: f64 = 4.0;

impl SampleCollection<'_> {
    pub(super) fn prefers_worlds(&self, choice: &Choice, guarantee: f64) -> bool {
        let least = LEAST_MEMBERS * if guarantee < GOOD_GUARANTEE { WEAK_FACTOR } else { 1.0 };
        let has_work = self.monitor.work_left() as f64 >= LEAST_WORLDS as f64 * self.node_count();
        let is_due = |cost: f64| self.members_drawn >= least.max(BREAK_EVEN_WORLDS * cost);
        (1..choice.cover.seeds.len()).contains(&self.sentinels.nodes.len())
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
        let (mut tally, mut tracked) = (Tally::new(node_count), vec![true; node_count]);
        let (cost, mut batch) = (1.0 + self.sampler.world_cost().unwrap_or(0.0), 2);
        let (mut last, mut drawn, mut wanted) = (None, 0, FIRST_WORLDS);
        loop {
            while drawn < wanted {
                let count =
                    batch.min(wanted - drawn).min(self.monitor.work_left() / node_count as u64);
                if let Some(stop) =
                    self.limit(tally.bytes()).or((count == 0).then_some(Stop::WorkLimit))
                {
                    return Ok((last, Some(stop)));
                }
                let Some(sketch) =
                    self.sampler.sketch(self.rng_seed, drawn..drawn + count, &self.sentinels.nodes)
                else {
                    return Ok((last, None));
                };
                let members = sketch.sets.members().len() as f64 / count as f64;
                if drawn == 0 && members > MOST_MEMBERS_BY_COST * cost {
                    return Ok((None, None));
                }
                batch = 2 * (BATCH_WORK / (cost + members) / 2.0).ceil() as u64;
                tally.add_sketch(&sketch, &tracked)?;
                self.monitor.add_work(count * node_count as u64);
                drawn += count;
            }
            let Cover { seeds, covered, last_rate, .. } =
                cover(&tally, &self.constraints, &self.sentinels.fixed);
            self.monitor.record(covered / drawn as f64, None);
            let is_level = drawn >= LEAST_WORLDS
                && last.is_some_and(|last| tally.covered_by(&last) >= (1.0 - tolerance) * covered);
            if is_level || drawn as f64 * tolerance >= MOST_WORLDS_BY_TOLERANCE {
                return Ok((Some(seeds), None));
            }
            let least_rate = last_rate * (1.0 - RATE_ERROR / (drawn as f64).sqrt()).max(0.5);
            tracked.fill(false);
            for (place, &node) in self.constraints.pool.iter().enumerate() {
                let rate = self.constraints.offer(place, tally.counts[node as usize]).rate;
                tracked[node as usize] = rate >= least_rate;
            }
            (last, wanted) = (Some(seeds), 2 * wanted);
        }
    }
}
