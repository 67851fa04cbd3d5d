//! Breadth-first search along live arcs, in up to 32 worlds at once.
//!
//! Whether an arc is live and whether its end is new are coin tosses, which a processor cannot
//! predict. So a level is handled in flat passes that have no such branch: a [`Kernel`] lists the
//! ends of live arcs, and the search keeps the new ones. Reverse searches are so small that only
//! several together fill a pass. Random reads get short passes of their own, in which many cache misses
//! overlap.

mod rivals;

use std::ops::Range;

use im_core::NodeId;

use super::draws::Draw;
use super::epidemic::Sir;
use super::independent::{LiveArcs, PoissonBatch};
use super::pass::{LANES, Pass, Visit, in_one_lane};
use super::sentinels::Sentinels;
use super::threshold::{Followers, Forest, Leaders};
use super::triggering::{Drawn, Triggers};

/// A pass takes this many visits, so that its buffers stay in the first cache.
const PASS: usize = 256;

/// A search that can end early takes fewer, since all that a pass finds after the end is wasted.
const SHORT_PASS: usize = 64;

/// The live arcs of a model, in one direction.
pub(super) enum Kernel {
    IndependentForward(LiveArcs<true>),
    IndependentBackward(LiveArcs<false>),
    ThresholdForward(Followers),
    ThresholdBackward(Leaders),
    Triggering(Triggers),
    Sir(Sir),
}

/// What a search has reached, and the working space of each kernel.
#[derive(Debug, Default)]
pub(super) struct Search {
    /// For each node, a bit for every lane that has reached it.
    seen: Vec<u32>,
    /// The first `reached` entries count; the rest is room to write in.
    queue: Vec<Visit>,
    reached: usize,
    is_new: Vec<bool>,
    frontier: Vec<Visit>,
    /// What the rivals and the seeds have won.
    sides: [Vec<Visit>; 2],
    pass: Pass,
    batch: PoissonBatch,
    forest: Forest,
    drawn: Drawn,
}

impl Search {
    /// Forgets the last search, and gives each lane a world.
    pub(super) fn begin(&mut self, node_count: usize, worlds: impl IntoIterator<Item = Draw>) {
        self.rewind(0);
        if self.seen.is_empty() {
            self.seen = vec![0; node_count];
        }
        self.pass.worlds.iter_mut().zip(worlds).for_each(|(lane, world)| *lane = world);
        self.forest.clear();
        self.drawn.clear();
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
        kernel: &Kernel,
        sources: impl IntoIterator<Item = Visit>,
        steps: usize,
    ) {
        let mut done = self.reached;
        self.pass.hits.clear();
        self.pass.hits.extend(sources);
        self.admit_hits();
        for _ in 0..steps {
            let level_end = self.reached;
            if done == level_end {
                break;
            }
            self.follow_level(kernel, done..level_end);
            done = level_end;
        }
    }

    /// As [`spread`](Self::spread) in one lane of a new search, and appends the live arcs that it meets.
    pub(super) fn list_arcs(
        &mut self,
        kernel: &Kernel,
        sources: &[NodeId],
        steps: usize,
        arcs: &mut Vec<[NodeId; 2]>,
    ) {
        self.spread(kernel, in_one_lane(sources), 0);
        let (mut level, mut step) = (0..self.reached, 0);
        while !level.is_empty() && step < steps {
            // A pass of IC knows where each hit came from. The other kernels take one visit at a time.
            let is_batched = matches!(kernel, Kernel::IndependentForward(_));
            let size = if is_batched { PASS } else { 1 };
            for start in level.clone().step_by(size) {
                self.follow(kernel, start..level.end.min(start + size));
                let ends = self.pass.hits.iter().map(|hit| hit.node);
                if is_batched {
                    arcs.extend(self.batch.origins().zip(ends).map(|(from, to)| [from, to]));
                } else {
                    arcs.extend(ends.map(|to| [self.queue[start].node, to]));
                }
            }
            (level, step) = (level.end..self.reached, step + 1);
        }
    }

    /// As [`spread`](Self::spread) in a new search, but a lane ends soon after it meets the `sentinels`.
    pub(super) fn spread_until(
        &mut self,
        kernel: &Kernel,
        sources: impl IntoIterator<Item = Visit>,
        steps: usize,
        sentinels: &Sentinels,
    ) {
        self.spread(kernel, sources, 0);
        sentinels.barred().iter().for_each(|&node| self.seen[node as usize] = u32::MAX);
        let (mut done, mut checked, mut ended) = (0, 0, 0_u32);
        let mut frontier = std::mem::take(&mut self.frontier);
        for _ in 0..steps {
            let level_end = self.reached;
            if done == level_end {
                break;
            }
            while done < level_end {
                for visit in &self.queue[checked..self.reached] {
                    let world = self.pass.worlds[visit.lane as usize % LANES];
                    ended |= u32::from(sentinels.ends_at(visit.node, world)) << visit.lane;
                }
                checked = self.reached;
                frontier.clear();
                while done < level_end && frontier.len() < SHORT_PASS {
                    let visit = self.queue[done];
                    frontier.extend((ended >> visit.lane & 1 == 0).then_some(visit));
                    done += 1;
                }
                self.find_hits(kernel, &frontier);
                self.admit_hits();
            }
        }
        sentinels.barred().iter().for_each(|&node| self.seen[node as usize] = 0);
        self.frontier = frontier;
    }

    fn follow_level(&mut self, kernel: &Kernel, level: Range<usize>) {
        for start in level.clone().step_by(PASS) {
            self.follow(kernel, start..level.end.min(start + PASS));
        }
    }

    /// Goes one step from some of the visits so far.
    pub(super) fn follow(&mut self, kernel: &Kernel, visits: Range<usize>) {
        let queue = std::mem::take(&mut self.queue);
        self.find_hits(kernel, &queue[visits]);
        self.queue = queue;
        self.admit_hits();
    }

    fn find_hits(&mut self, kernel: &Kernel, frontier: &[Visit]) {
        let pass = &mut self.pass;
        match kernel {
            Kernel::IndependentForward(arcs) => arcs.follow(frontier, pass, &mut self.batch),
            Kernel::IndependentBackward(arcs) => arcs.follow(frontier, pass, &mut self.batch),
            Kernel::ThresholdForward(followers) => {
                followers.follow(frontier, pass, &mut self.forest);
            }
            Kernel::ThresholdBackward(leaders) => leaders.follow(frontier, pass),
            Kernel::Triggering(triggers) => triggers.follow(frontier, pass, &mut self.drawn),
            Kernel::Sir(sir) => sir.follow(frontier, pass),
        }
    }

    fn admit_hits(&mut self) {
        let mut reached = self.reached;
        if self.queue.len() < reached + self.pass.hits.len() {
            self.queue.resize(reached + self.pass.hits.len(), Visit::default());
        }
        let (queue, seen) = (&mut self.queue[..], &mut self.seen[..]);
        self.is_new.clear();
        self.is_new.extend(self.pass.hits.iter().map(|hit| {
            let (lanes, bit) = (&mut seen[hit.node as usize], 1 << hit.lane);
            std::mem::replace(lanes, *lanes | bit) & bit == 0
        }));
        for (&hit, &is_new) in self.pass.hits.iter().zip(&self.is_new) {
            queue[reached] = hit;
            reached += usize::from(is_new);
        }
        self.reached = reached;
    }
}
