//! One pass of a search: what every kernel reads and writes.
//!
//! A kernel's `follow(frontier, pass)` lists in `pass.hits` the ends of the live arcs from `frontier`. It
//! may list a visit twice, and the frontier's own visits.

use im_core::NodeId;

use super::draws::Draw;

pub(super) const LANES: usize = 32;

/// A node in the world of one lane.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Visit {
    pub(super) node: NodeId,
    pub(super) lane: u32,
}

#[derive(Debug, Default)]
pub(super) struct Pass {
    pub(super) worlds: [Draw; LANES],
    pub(super) hits: Vec<Visit>,
    pub(super) fanout: Fanout,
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
