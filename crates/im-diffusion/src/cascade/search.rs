//! Breadth-first search along live arcs, in up to 32 worlds at once.
//!
//! Whether an arc is live and whether its end is new are coin tosses, which a processor cannot
//! predict. So a level is handled in flat passes that have no such branch: a [`Kernel`] lists the
//! ends of live arcs, and the search keeps the new ones. Reverse searches are so small that only
//! several together fill a pass. Random reads get short passes of their own, in which many cache misses
//! overlap.

use im_core::NodeId;

use super::draws::Draw;
use super::independent::Volley;
use super::threshold::Forest;
use super::triggering::Drawn;

pub(super) const LANES: usize = 32;

/// A pass takes this many visits, so that its buffers stay in the first cache.
const PASS: usize = 256;

/// A node in the world of one lane.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Visit {
    pub(super) node: NodeId,
    pub(super) lane: u32,
}

/// The live arcs of a model, in one direction.
pub(super) trait Kernel: Send + Sync {
    /// Lists in `space.hits` the ends of the live arcs from `frontier`. It may list a visit twice, and
    /// the frontier's own visits.
    fn follow(&self, frontier: &[Visit], space: &mut Space);
}

/// A kernel's working space.
#[derive(Debug, Default)]
pub(super) struct Space {
    pub(super) worlds: [Draw; LANES],
    pub(super) hits: Vec<Visit>,
    pub(super) fanout: Fanout,
    pub(super) volley: Volley,
    pub(super) forest: Forest,
    pub(super) drawn: Drawn,
}

/// Turns a loop over visits with an inner loop of unpredictable length into one flat loop.
#[derive(Debug, Default)]
pub(super) struct Fanout {
    firsts: Vec<usize>,
    /// At the first place of each inner loop, its index; 0 elsewhere.
    owners: Vec<u32>,
    total: usize,
}

impl Fanout {
    /// Takes the length of each inner loop, and returns their sum.
    #[inline]
    pub(super) fn plan(&mut self, lengths: impl Iterator<Item = usize>) -> usize {
        let mut total = 0;
        self.firsts.clear();
        self.firsts.extend(lengths);
        for first in &mut self.firsts {
            total += std::mem::replace(first, total);
        }
        self.total = total;
        total
    }

    /// `(index of the inner loop, step in it)` for every step of the planned loops.
    #[inline]
    pub(super) fn steps(&mut self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.owners.clear();
        self.owners.resize(self.total + 1, 0);
        let (firsts, owners) = (&self.firsts[..], &mut self.owners[..]);
        (0..).zip(firsts).for_each(|(index, &first)| owners[first] = index);
        let mut owner = 0;
        owners[..self.total].iter().enumerate().map(move |(place, &mark)| {
            owner = owner.max(mark as usize);
            (owner, place - firsts[owner])
        })
    }
}

/// What a search has reached.
#[derive(Debug, Default)]
pub(super) struct Search {
    /// For each node, a bit for every lane that has reached it.
    seen: Vec<u32>,
    /// The first `reached` entries count; the rest is room to write in.
    queue: Vec<Visit>,
    reached: usize,
    is_new: Vec<bool>,
    space: Space,
}

impl Search {
    /// Forgets the last search, and gives each lane a world.
    pub(super) fn begin(&mut self, node_count: usize, worlds: impl IntoIterator<Item = Draw>) {
        self.rewind(0);
        if self.seen.is_empty() {
            self.seen = vec![0; node_count];
        }
        self.space.worlds.iter_mut().zip(worlds).for_each(|(lane, world)| *lane = world);
        self.space.forest.clear();
        self.space.drawn.clear();
    }

    /// The visits so far, in order of their step.
    pub(super) fn reached(&self) -> &[Visit] {
        &self.queue[..self.reached]
    }

    /// Forgets all but the first `kept` visits. Only a search in one lane may keep any.
    pub(super) fn rewind(&mut self, kept: usize) {
        self.queue[kept..self.reached].iter().for_each(|visit| self.seen[visit.node as usize] = 0);
        self.reached = kept;
    }

    /// Goes up to `steps` steps from the sources that are new, never through what was reached before.
    pub(super) fn spread(
        &mut self,
        kernel: &dyn Kernel,
        sources: impl IntoIterator<Item = Visit>,
        steps: usize,
    ) {
        let mut done = self.reached;
        self.space.hits.clear();
        self.space.hits.extend(sources);
        self.admit_hits();
        for _ in 0..steps {
            let level_end = self.reached;
            if done == level_end {
                break;
            }
            for start in (done..level_end).step_by(PASS) {
                self.follow(kernel, start..level_end.min(start + PASS));
            }
            done = level_end;
        }
    }

    /// Goes one step from some of the visits so far.
    pub(super) fn follow(&mut self, kernel: &dyn Kernel, visits: std::ops::Range<usize>) {
        kernel.follow(&self.queue[visits], &mut self.space);
        self.admit_hits();
    }

    fn admit_hits(&mut self) {
        let mut reached = self.reached;
        if self.queue.len() < reached + self.space.hits.len() {
            self.queue.resize(reached + self.space.hits.len(), Visit::default());
        }
        let (queue, seen) = (&mut self.queue[..], &mut self.seen[..]);
        self.is_new.clear();
        self.is_new.extend(self.space.hits.iter().map(|hit| {
            let (lanes, bit) = (&mut seen[hit.node as usize], 1 << hit.lane);
            std::mem::replace(lanes, *lanes | bit) & bit == 0
        }));
        for (&hit, &is_new) in self.space.hits.iter().zip(&self.is_new) {
            queue[reached] = hit;
            reached += usize::from(is_new);
        }
        self.reached = reached;
    }
}

/// Visits of `nodes` in the first lane.
pub(super) fn in_one_lane(nodes: &[NodeId]) -> impl Iterator<Item = Visit> {
    nodes.iter().map(|&node| Visit { node, lane: 0 })
}

/// Runs one pass, into a buffer that is kept for its memory.
#[inline(always)]
pub(super) fn refill<T>(buffer: &mut Vec<T>, items: impl Iterator<Item = T>) -> &[T] {
    buffer.clear();
    buffer.extend(items);
    buffer
}
