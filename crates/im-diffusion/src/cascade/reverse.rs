//! Reverse-reachable sets.

use std::ops::Range;

use im_core::{
    ForwardRuns, Limits, NodeId, NodeSets, Ranks, ReverseSampler, SetObjective, Sketch, Stop,
    check, parallel,
};

use super::alias::{self, Coin};
use super::draws::{Draw, Purpose};
use super::epidemic::Observer;
use super::options::Rule;
use super::pass::{LANES, Visit, refill};
use super::process::{Process, Scratch};
use super::search::{Kernel, Search};
use super::sentinels::Sentinels;
use super::{CascadeModel, Estimate, Simulate};

/// Lanes are added only while a search stays below this many visits, which bounds its memory.
const MOST_VISITS: usize = 1 << 15;

/// Forward runs share their passes over the arcs, so an activation costs less than a member of a sample.
const MEMBERS_PER_ACTIVATION: f64 = 0.5;

/// They leave the memory to the samples, apart from this many megabytes.
const FORWARD_MEGABYTES: f64 = 64.0;

/// What sampling needs.
pub(super) struct Backward {
    process: Process,
    /// Picks targets by their value; empty if all values are equal.
    targets: Vec<Coin>,
    /// Empty if there are no rivals.
    is_rival: Vec<bool>,
}

impl CascadeModel {
    fn backward(&self) -> &Backward {
        self.backward.get_or_init(|| {
            let (values, mut targets) = (&self.options.node_values, Vec::new());
            if values.uniform().is_none() {
                let all = self.options.graph.nodes().map(|node| (node, values.get(node as usize)));
                let mut valued: Vec<_> = all.filter(|target| target.1 > 0.0).collect();
                alias::extend(&mut targets, &mut valued);
            }
            let mut is_rival =
                vec![false; if self.rivals().is_empty() { 0 } else { self.graph().node_count() }];
            self.rivals().iter().for_each(|&node| is_rival[node as usize] = true);
            Backward { process: self.process(false), targets, is_rival }
        })
    }

    /// The node whose sample `world` holds.
    #[inline]
    fn target(&self, targets: &[Coin], world: Draw) -> NodeId {
        match world.child(u64::MAX) {
            draw if targets.is_empty() => draw.below(self.graph().node_count()).0 as NodeId,
            draw => alias::pick(targets, draw),
        }
    }

    /// The samples of `range`, up to the first that had to stop.
    fn sample_part(
        &self,
        Scratch { search, timeline }: &mut Scratch,
        (root, range): (Draw, Range<u64>),
        sentinels: Option<&Sentinels>,
        must_stop: &dyn Fn() -> bool,
    ) -> NodeSets {
        let Backward { process, targets, .. } = self.backward();
        let (mut sets, mut set, mut observer) =
            (NodeSets::default(), Vec::new(), Observer::new(must_stop));
        for world in range.clone().map(|index| root.child(index)) {
            let start = (world, &[self.target(targets, world)][..]);
            match process {
                Process::Sis(sis) => {
                    if must_stop() || sis.run(timeline, start, &mut observer).is_some() {
                        break;
                    }
                }
                Process::Search(Kernel::Sir(sir)) if self.has_horizon() => {
                    let is_last = |node| sentinels.is_some_and(|sentinels| sentinels.holds(node));
                    sir.run(timeline, start, &mut observer, is_last);
                }
                // Where the order of events does not matter, samples share their search.
                Process::Search(kernel) => {
                    return self.sample_in_lanes(search, kernel, (root, range), sentinels);
                }
            }
            sets.push(refill(&mut set, timeline.counted().iter().map(|visit| visit.node)));
        }
        sets
    }

    fn sample_in_lanes(
        &self,
        search: &mut Search,
        kernel: &Kernel,
        (root, mut range): (Draw, Range<u64>),
        sentinels: Option<&Sentinels>,
    ) -> NodeSets {
        let (Backward { targets, is_rival, .. }, node_count) =
            (self.backward(), self.graph().node_count());
        let target = |world| self.target(targets, world);
        let (mut sets, mut sorted, mut lanes) = (NodeSets::default(), Vec::new(), 1);
        let (steps, mut cut) = (self.options.max_steps, Vec::new());
        while !range.is_empty() {
            let mut worlds = range.clone().take(lanes).map(|index| root.child(index));
            search.begin(node_count, worlds.clone());
            let sources =
                (0..).zip(worlds.clone()).map(|(lane, world)| Visit { node: target(world), lane });
            match sentinels {
                _ if !is_rival.is_empty() => {
                    let is_last = |node| sentinels.is_some_and(|sentinels| sentinels.holds(node));
                    search.spread_before(kernel, sources, steps, is_rival, is_last);
                }
                Some(sentinels) => search.spread_until(kernel, sources, steps, sentinels),
                None => search.spread(kernel, sources, steps),
            }
            let used = range.by_ref().take(lanes).count();
            for_each_lane(search.reached(), used, &mut sorted, |set| {
                // How far a lane goes past its end depends on its companions, and the sample must not.
                let end = sentinels.and_then(|sentinels| {
                    let world = worlds.next()?;
                    let end = set.iter().position(|&node| sentinels.ends_at(node, world))?;
                    cut.clear();
                    cut.extend(
                        set[..=end].iter().copied().chain(sentinels.behind(set[end], world)),
                    );
                    Some(&cut[..])
                });
                sets.push(end.unwrap_or(set));
            });
            lanes = if search.reached().len() < MOST_VISITS { 2 * lanes } else { lanes / 2 };
            lanes = lanes.clamp(1, LANES);
        }
        sets
    }
}

/// Shows the nodes of each of the first `lanes` lanes in the order of their visits, by a counting sort.
fn for_each_lane(
    visits: &[Visit],
    lanes: usize,
    sorted: &mut Vec<NodeId>,
    mut show: impl FnMut(&[NodeId]),
) {
    let mut cursors = [0; LANES];
    visits.iter().for_each(|visit| cursors[visit.lane as usize % LANES] += 1);
    cursors.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start));
    sorted.resize(sorted.len().max(visits.len()), 0);
    for visit in visits {
        let cursor = &mut cursors[visit.lane as usize % LANES];
        sorted[*cursor] = visit.node;
        *cursor += 1;
    }
    cursors[..lanes].iter().fold(0, |start, &end| {
        show(&sorted[start..end]);
        end
    });
}

impl ReverseSampler for CascadeModel {
    fn node_count(&self) -> usize {
        self.options.graph.node_count()
    }

    fn total_value(&self) -> f64 {
        self.total_value
    }

    fn check_sampling(&self) -> Result<(), im_core::Error> {
        let range = "one with reverse-reachable sets, as SIS has in continuous time";
        check::that(self.is_submodular(), "the model", "SIS in discrete time", range)
    }

    fn sample(
        &self,
        rng_seed: u64,
        range: Range<u64>,
        sentinels: &[NodeId],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> NodeSets {
        let looks_ahead = matches!(self.options.rule, Rule::Independent) && self.is_reachability();
        let sentinels = Sentinels::new(&self.options.graph, sentinels, looks_ahead);
        let root = Draw::root(rng_seed, Purpose::Reverse);
        let count = range.end.saturating_sub(range.start);
        let size = count.div_ceil(8 * rayon::current_num_threads() as u64).max(1);
        let part = |index: u64| {
            let start = range.start + index * size;
            let own = start..range.end.min(start.saturating_add(size));
            self.scratch.with(|scratch| {
                self.sample_part(scratch, (root, own), sentinels.as_ref(), must_stop)
            })
        };
        let parts = parallel::map(0..count.div_ceil(size), part);
        let mut all = NodeSets::default();
        for part in parts {
            all.append(&part);
            if (part.len() as u64) < size {
                break;
            }
        }
        all
    }

    fn world_cost(&self) -> Option<f64> {
        let graph = &self.options.graph;
        // A symmetric graph tosses once for two arcs, and its components are cheaper to find.
        let cost = || match self.epidemic() {
            None => graph.total_weight() * if graph.is_symmetric() { 0.5 } else { 2.0 },
            // Each member of a sample of SIR pays for all its in-arcs, so a world is worth fewer of them.
            Some(_) => graph.nodes().flat_map(|node| self.chances(node)).map(|arc| arc.1).sum(),
        };
        self.has_worlds().then(|| *self.world_cost.get_or_init(cost))
    }

    fn sketch(&self, rng_seed: u64, range: Range<u64>, sentinels: &[NodeId]) -> Option<Sketch> {
        let is_valid = self.check(sentinels).is_ok()
            && range.end.saturating_sub(range.start) <= u32::MAX.into();
        (is_valid && self.has_worlds()).then(|| self.sketch_of(rng_seed, range, sentinels))
    }

    fn sketch_from(
        &self,
        nodes: &[NodeId],
        worlds: (u64, Range<u64>),
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<(Sketch, f64)> {
        self.check(nodes).is_ok().then(|| self.sketch_forwards(nodes, worlds, must_stop))
    }

    fn simulate(
        &self,
        seeds: &[NodeId],
        (rng_seed, count): (u64, u64),
        limits: &Limits,
        ranks: &Ranks,
    ) -> Option<ForwardRuns> {
        let simulate = Simulate::new(seeds).runs(count).rng_seed(rng_seed).ranks(ranks);
        let simulate = simulate.memory_limit(FORWARD_MEGABYTES).limits(limits.clone());
        let (Estimate { unfinished_runs, stop, .. }, runs) = simulate.run_counted(self).ok()?;
        // Under SIS a limit leaves out the long runs.
        let is_fair = unfinished_runs.is_none() && (stop == Stop::Complete || !self.is_sis());
        is_fair.then_some(ForwardRuns {
            work: MEMBERS_PER_ACTIVATION * runs.work + runs.count,
            ..runs
        })
    }
}
