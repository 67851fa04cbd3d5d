//! Searches with rival seeds. Both sides use the same live arcs, a node follows whichever reaches it first,
//! and ties go to the rival.

use im_core::NodeId;

use super::{Kernel, PASS, Search};
use crate::cascade::pass::{Visit, in_one_lane};

impl Search {
    /// Spreads the rivals and the seeds in one lane of a new search, and returns what each side wins.
    pub(in crate::cascade) fn race(
        &mut self,
        kernel: &Kernel,
        rivals_and_seeds: [&[NodeId]; 2],
        steps: usize,
    ) -> &[Vec<Visit>; 2] {
        let mut levels = rivals_and_seeds.map(|sources| {
            let start = self.reached;
            self.spread(kernel, in_one_lane(sources), 0);
            start..self.reached
        });
        self.sides.iter_mut().for_each(Vec::clear);
        let mut step = 0;
        while levels.iter().any(|level| !level.is_empty()) {
            for (side, level) in levels.iter_mut().enumerate() {
                self.sides[side].extend(&self.queue[level.clone()]);
                let start = self.reached;
                if step < steps {
                    self.follow_level(kernel, level.clone());
                }
                *level = start..self.reached;
            }
            step += 1;
        }
        &self.sides
    }

    /// As [`spread`](Self::spread) in a new search, but a lane keeps only the levels before its first rival,
    /// and ends with a level in which a node `is_last`.
    pub(in crate::cascade) fn spread_before(
        &mut self,
        kernel: &Kernel,
        sources: impl IntoIterator<Item = Visit>,
        steps: usize,
        is_rival: &[bool],
        is_last: impl Fn(NodeId) -> bool,
    ) {
        self.spread(kernel, sources, 0);
        let (mut start, mut frontier) = (0, std::mem::take(&mut self.frontier));
        for step in 0.. {
            let level = start..self.reached;
            let (mut lost, mut ended) = (0_u32, 0_u32);
            for visit in &self.queue[level.clone()] {
                lost |= u32::from(is_rival[visit.node as usize]) << visit.lane;
                ended |= u32::from(is_last(visit.node)) << visit.lane;
            }
            frontier.clear();
            for at in level {
                let (visit, lane) = (self.queue[at], 1 << self.queue[at].lane);
                if lost & lane == 0 {
                    self.queue[start] = visit;
                    start += 1;
                    frontier.extend((ended & lane == 0).then_some(visit));
                } else {
                    self.seen[visit.node as usize] &= !lane;
                }
            }
            self.reached = start;
            if frontier.is_empty() || step == steps {
                break;
            }
            for part in frontier.chunks(PASS) {
                self.find_hits(kernel, part);
                self.admit_hits();
            }
        }
        self.frontier = frontier;
    }
}
