//! The worlds that nodes are chosen on, and the shortlist of nodes that they keep.
//!
//! On a large graph a pilot scores all candidates, and only the best stay. The others can then be merged away,
//! so that many more worlds fit in memory and each is quicker to search.

use im_core::rules::Constraints;
use im_core::{Error, ForwardSampler, Monitor, NodeId, Pool, check, parallel, rng};
use im_graph::Graph;
use rand::seq::SliceRandom;

use super::dominators::Dominators;
use super::savings::Saving;
use super::world::{Builder, Member, NONE, World};

/// By default it samples until it has `USUAL_RUNS` runs and they have reached `USUAL_NODES` nodes in all.
const USUAL_RUNS: u64 = 10_000;
const USUAL_NODES: usize = 2_500_000;

/// By default it stops at `MOST_NODES` nodes, or at `MOST_RUNS` runs. With random sources the limit is
/// `RUNS_PER_SOURCE` for each, if that is more.
const MOST_RUNS: u64 = 100_000;
const RUNS_PER_SOURCE: u64 = 20;
const MOST_NODES: usize = 50_000_000;

/// The worlds may hold `SPARE_SIZE` more members and arcs than the graph has arcs. The first `LEAST_RUNS`
/// runs are kept even beyond that.
const SPARE_SIZE: usize = 8_000_000;
const LEAST_RUNS: u64 = 16;

/// The pilot makes this part of the effort, on runs of its own.
const PILOT_SHARE: f64 = 0.25;
const FIRST_PILOT_RUN: u64 = 1 << 62;

/// Each ranking of the pilot keeps `SHORTLIST` nodes, plus `SHORTLIST_PER_PICK` for each node to block.
const SHORTLIST: usize = 1000;
const SHORTLIST_PER_PICK: usize = 20;

/// The limits are looked at after about this many nodes.
const BATCH_NODES: usize = 250_000;

/// The stream that shuffles the random sources.
const SOURCE_STREAM: u64 = 1 << 62;

pub(super) struct Sample {
    /// Those with a node of the shortlist.
    pub(super) worlds: Vec<World>,
    /// The value reached in the others.
    pub(super) constant: f64,
    pub(super) runs: u64,
    /// What a value of 1 in the worlds stands for.
    pub(super) unit: f64,
    /// Each slot's place in the pool, and whether it is an out-neighbour of a source.
    pub(super) shortlist: Vec<(usize, bool)>,
}

pub(super) struct Sampling<'a> {
    graph: &'a Graph,
    model: &'a dyn ForwardSampler,
    /// The given sources, or else all nodes in random order, which take turns.
    sources: Vec<NodeId>,
    is_random: bool,
    /// The nodes' values over the largest, whose squares cannot overflow.
    values: Vec<f64>,
    unit: f64,
    rng_seed: u64,
}

impl<'a> Sampling<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        model: &'a dyn ForwardSampler,
        given: Option<&[NodeId]>,
        rng_seed: u64,
    ) -> Result<Self, Error> {
        let mut values: Vec<f64> = graph.nodes().map(|node| model.node_value(node)).collect();
        check::each("the node values", &values, check::non_negative)?;
        let unit = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        values.iter_mut().for_each(|value| *value /= unit);
        let mut sources = given.map_or_else(|| graph.nodes().collect(), <[_]>::to_vec);
        match given {
            Some(_) => sources.sort_unstable(),
            None => sources.shuffle(&mut rng::stream(rng_seed, SOURCE_STREAM)),
        }
        Ok(Self { graph, model, sources, is_random: given.is_none(), values, unit, rng_seed })
    }

    pub(super) fn draw(
        &self,
        constraints: &Constraints,
        runs: Option<u64>,
        monitor: &Monitor,
    ) -> Result<Sample, Error> {
        let shortlist = self.shortlist(constraints, runs, monitor)?;
        let nodes = shortlist.iter().map(|&(place, _)| constraints.pool[place]);
        let (mut worlds, mut constant) = (Vec::new(), 0.0);
        let mut room = SPARE_SIZE + self.graph.arc_count();
        let keep = |world: World| {
            if let [root] = *world.members {
                constant += root.value;
            } else {
                room = room.saturating_sub(world.size());
                worlds.push(world);
            }
            room > 0
        };
        let runs = self.for_each_world(nodes, (0, runs, 1.0), monitor, |world| world, keep)?;
        Ok(Sample { worlds, constant, runs, unit: self.unit, shortlist })
    }

    fn shortlist(
        &self,
        constraints: &Constraints,
        runs: Option<u64>,
        monitor: &Monitor,
    ) -> Result<Vec<(usize, bool)>, Error> {
        let mut is_follower = vec![false; self.graph.node_count()];
        for &source in self.sources.iter().filter(|_| !self.is_random) {
            self.graph
                .out_neighbors(source)
                .iter()
                .for_each(|&end| is_follower[end as usize] = true);
        }
        let (pool, length) =
            (&constraints.pool, SHORTLIST + SHORTLIST_PER_PICK * constraints.most_seeds());
        let entry = |place: usize| (place, is_follower[pool[place] as usize]);
        if pool.len() <= length {
            return Ok((0..pool.len()).map(entry).collect());
        }

        let mut totals = vec![Saving::default(); pool.len()];
        let score = |world: World| (Dominators::default().savings(&world, &[]), world);
        let add = |(saved, world): (Box<[f64]>, World)| {
            for (member, saved) in world.members.iter().zip(saved) {
                totals.get_mut(member.slot as usize).into_iter().for_each(|total| total.add(saved));
            }
            true
        };
        let effort = (FIRST_PILOT_RUN, runs, PILOT_SHARE);
        self.for_each_world(pool.iter().copied(), effort, monitor, score, add)?;

        let mut ranking: Vec<_> = (0..pool.len()).map(entry).collect();
        let offer = |place: usize| constraints.offer(place, totals[place].score());
        ranking.sort_by_cached_key(|&(place, _)| std::cmp::Reverse(offer(place)));
        let mut kept = ranking[..length].to_vec();
        kept.extend(ranking.iter().filter(|(_, is_follower)| *is_follower).take(length));
        if !constraints.is_count {
            ranking.sort_by(|a, b| totals[b.0].score().total_cmp(&totals[a.0].score()));
            kept.extend(&ranking[..SHORTLIST]);
        }
        kept.sort_unstable();
        kept.dedup();
        Ok(kept)
    }

    /// Draws worlds with a slot for each of `nodes`, from run number `first` on, with a `share` of the effort of
    /// `runs`. Each is `prepared` on some thread and then `taken` in order, which tells whether there is room for
    /// more. Returns their number.
    fn for_each_world<T: Send>(
        &self,
        nodes: impl Iterator<Item = NodeId>,
        (first, runs, share): (u64, Option<u64>, f64),
        monitor: &Monitor,
        prepared: impl Fn(World) -> T + Sync,
        mut taken: impl FnMut(T) -> bool,
    ) -> Result<u64, Error> {
        let mut slots = vec![NONE; self.graph.node_count()];
        nodes.zip(0..).for_each(|(node, slot)| slots[node as usize] = slot);
        let usual = if self.is_random { RUNS_PER_SOURCE * self.sources.len() as u64 } else { 0 };
        let most_runs = (share * runs.unwrap_or(usual.max(MOST_RUNS)) as f64).ceil() as u64;
        let most_runs = most_runs.min(u32::MAX.into());
        let is_enough = |done: u64, reached: usize| {
            let (done, reached) = ((done as f64 / share) as u64, (reached as f64 / share) as usize);
            // Each node should have been a random source a few times.
            let is_usual = done >= USUAL_RUNS.max(usual / 5) && reached >= USUAL_NODES;
            runs.is_none() && (is_usual || reached >= MOST_NODES)
        };
        // Sampling takes at most half of a time limit.
        let is_late = || {
            let is_past = |left: std::time::Duration| {
                let spent = monitor.elapsed().as_secs_f64();
                spent > share / 2.0 * (spent + left.as_secs_f64())
            };
            monitor.is_interrupted() || monitor.time_left().is_some_and(is_past)
        };

        let builders = Pool::default();
        let draw = |run: u64| {
            let world = builders.with(|builder| self.world(builder, run, &slots));
            world.map(|(world, nodes)| (prepared(world), nodes))
        };
        let (mut done, mut reached, mut has_room) = (0, 0, true);
        loop {
            let batch = (BATCH_NODES as u64 * done / reached.max(1) as u64).min(done).max(2);
            let batch = first + done..first + most_runs.min(done + batch);
            for world in parallel::map(batch, draw) {
                let (world, nodes) = world?;
                has_room &= taken(world);
                (done, reached) = (done + 1, reached + nodes + 1);
            }
            let is_full = done >= LEAST_RUNS && (!has_room || is_enough(done, reached));
            if done == most_runs || is_full || is_late() {
                return Ok(done);
            }
        }
    }

    fn world(
        &self,
        builder: &mut Builder,
        run: u64,
        slots: &[u32],
    ) -> Result<(World, usize), Error> {
        let sources = match self.is_random {
            true => std::slice::from_ref(&self.sources[(run % self.sources.len() as u64) as usize]),
            false => &self.sources,
        };
        builder.arcs.clear();
        self.model.live_arcs(self.rng_seed, run, sources, &mut builder.arcs);
        let member = |node: NodeId| Member::new(slots[node as usize], self.values[node as usize]);
        builder.build(slots.len(), (sources, self.is_random), member)
    }
}
