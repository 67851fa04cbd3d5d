//! Reverse-reachable sets.

use std::ops::Range;

use im_core::{NodeId, NodeSets, ReverseSampler, Sketch};
use rayon::prelude::*;

use super::CascadeModel;
use super::alias::{self, Coin};
use super::draws::{Draw, Purpose};
use super::pass::{LANES, Visit};
use super::search::{Kernel, Search};
use super::sentinels::Sentinels;

/// Lanes are added only while a search stays below this many visits, which bounds its memory.
const MOST_VISITS: usize = 1 << 15;

/// What sampling needs.
pub(super) struct Backward {
    kernel: Kernel,
    /// Picks targets by their value; empty if all values are equal.
    targets: Vec<Coin>,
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
            Backward { kernel: self.kernel(false), targets }
        })
    }

    fn sample_part(
        &self,
        search: &mut Search,
        root: Draw,
        mut range: Range<u64>,
        sentinels: Option<&Sentinels>,
    ) -> NodeSets {
        let (Backward { kernel, targets }, node_count) = (self.backward(), self.node_count());
        let target = |world: Draw| match world.child(u64::MAX) {
            draw if targets.is_empty() => draw.below(node_count).0 as NodeId,
            draw => alias::pick(targets, draw),
        };
        let (mut sets, mut sorted, mut lanes) = (NodeSets::default(), Vec::new(), 1);
        let (steps, mut cut) = (self.options.max_steps, Vec::new());
        while !range.is_empty() {
            let mut worlds = range.clone().take(lanes).map(|index| root.child(index));
            search.begin(node_count, worlds.clone());
            let sources =
                (0..).zip(worlds.clone()).map(|(lane, world)| Visit { node: target(world), lane });
            match sentinels {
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

    fn sample(&self, rng_seed: u64, range: Range<u64>) -> NodeSets {
        self.sample_until(rng_seed, range, &[])
    }

    fn sample_until(&self, rng_seed: u64, range: Range<u64>, sentinels: &[NodeId]) -> NodeSets {
        let sentinels = Sentinels::new(&self.options.graph, sentinels, self.has_worlds());
        let root = Draw::root(rng_seed, Purpose::Reverse);
        let count = range.end.saturating_sub(range.start);
        let size = count.div_ceil(8 * rayon::current_num_threads() as u64).max(1);
        let part = |index: u64| {
            let start = range.start + index * size;
            let own = start..range.end.min(start.saturating_add(size));
            self.searches.with(|search| self.sample_part(search, root, own, sentinels.as_ref()))
        };
        let parts: Vec<_> = (0..count.div_ceil(size)).into_par_iter().map(part).collect();
        let mut all = NodeSets::default();
        parts.into_iter().for_each(|part| all.append(&part));
        all
    }

    fn world_cost(&self) -> Option<f64> {
        let graph = &self.options.graph;
        // A symmetric graph tosses once for two arcs, and its components are cheaper to find.
        let cost = || graph.total_weight() * if graph.is_symmetric() { 0.5 } else { 2.0 };
        self.has_worlds().then(|| *self.world_cost.get_or_init(cost))
    }

    fn sketch(&self, rng_seed: u64, range: Range<u64>, sentinels: &[NodeId]) -> Option<Sketch> {
        let is_valid = self.check(sentinels).is_ok()
            && range.end.saturating_sub(range.start) <= u32::MAX.into();
        (is_valid && self.has_worlds()).then(|| self.sketch_of(rng_seed, range, sentinels))
    }
}
