//! The choice among candidates that reach a tiny share of the network.
//!
//! Nearly all samples miss them, but a run from each is short. As with whole worlds, such runs only choose, and the
//! guarantee still comes from samples.

use im_core::{Error, NodeId};

use super::collection::{Choice, SampleCollection};

/// A world tells about as much as this many samples that the seeds cover.
const SAMPLES_PER_WORLD: f64 = 0.25;

/// The runs may cost this share of what the samples have, or else this much.
const SHARE_OF_WORK: f64 = 0.1;
const FREE_WORK: f64 = 4e6;

/// They end at this many worlds over the tolerance, or at this share of the memory.
const MOST_WORLDS_BY_TOLERANCE: f64 = 500.0;
const SHARE_OF_BYTES: usize = 16;

impl SampleCollection<'_> {
    /// Seeds from runs of each candidate, if those tell more than the samples behind `choice`.
    pub(super) fn choose_forwards(
        &mut self,
        choice: &Choice,
        tolerance: f64,
    ) -> Result<Option<Vec<NodeId>>, Error> {
        let (tally, most_work) =
            (&self.store.tally, FREE_WORK.max(SHARE_OF_WORK * self.store.members_drawn));
        let nodes = [&self.constraints.chosen[..], &self.constraints.pool].concat();
        let [hits] =
            self.ranks.sum([nodes.iter().map(|&node| tally.counts[node as usize]).sum()])?;
        let cost = nodes.len() as f64 + hits / tally.size.weight * self.node_count();
        let least_worlds = choice.cover.covered / SAMPLES_PER_WORLD;
        if most_work / cost <= least_worlds || self.has_one_set() {
            return Ok(None);
        }

        let (mut tally, least_weights) = (self.empty_tally(), vec![0.0; self.sampler.node_count()]);
        let (mut worlds, mut work) = (0, 0.0);
        while work < most_work
            && (worlds as f64) * tolerance < MOST_WORLDS_BY_TOLERANCE
            && tally.size.bytes < self.most_bytes / SHARE_OF_BYTES
        {
            let more = 1 + worlds / 4;
            let own = (self.rng_seed, self.ranks.share(worlds..worlds + more));
            let drawn = self.sampler.sketch_from(&nodes, own, &self.monitor.watch());
            let is_late = self.is_late(4)?;
            let Some((sketch, own_work)) = drawn.filter(|_| !is_late) else { break };
            tally.add_sketch(&sketch, &least_weights)?;
            (worlds, work) = (worlds + more, work + self.ranks.sum([own_work])?[0]);
        }
        let is_better = worlds as f64 > least_worlds;
        is_better.then(|| self.cover(&tally).map(|cover| cover.seeds)).transpose()
    }
}
