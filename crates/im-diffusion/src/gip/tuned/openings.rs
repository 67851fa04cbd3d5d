//! What each candidate changes in the first step, which decides all that follows.
//!
//! Many candidates change nothing, and many leaves of one hub change the same. Sorting by the
//! change, most influential node first, finds those, and fills each batch with candidates whose
//! changes spread over the same nodes.

use std::cmp::Reverse;

use im_core::NodeId;

use super::layers::{Layer, SATURATED};
use super::level::Level;
use super::scale::Scale;

pub(super) struct Openings<L> {
    /// For each candidate in turn, the slots whose state rises, with the extra input they get.
    changes: Vec<(u32, L)>,
    offsets: Vec<usize>,
    /// The positions of the candidates that stand for all with the same changes.
    distinct: Vec<usize>,
    /// For each candidate, where in `distinct` its stand-in is.
    stand_in: Vec<usize>,
}

impl<L: Level> Openings<L> {
    pub(super) fn new(scale: &Scale<L>, first: &Layer<L>, candidates: &[NodeId]) -> Self {
        let graph = &scale.dynamics.graph;
        let (mut changes, mut offsets) = (Vec::new(), vec![0]);
        let mut order = Vec::with_capacity(candidates.len());
        for (position, &candidate) in candidates.iter().enumerate() {
            let level = scale.seed(candidate);
            let (mut hub, mut fingerprint) = ((0, 0), 0_u64);
            for (node, weight) in graph.out_arcs(candidate) {
                let (slot, extra) =
                    (first.slot_of[node as usize], level.times(scale.weight(weight)));
                if slot != SATURATED && first.slots[slot as usize].rise(extra) > L::default() {
                    changes.push((slot, extra));
                    hub = hub.max((graph.out_degree(node) as u32, node));
                    fingerprint = mix(mix(fingerprint, slot.into()), extra.into().to_bits());
                }
            }
            let size = (changes.len() - offsets[position]) as u32;
            order.push((Reverse((hub, size)), fingerprint, position));
            offsets.push(changes.len());
        }
        order.sort_unstable();

        let stand_in = vec![0; candidates.len()];
        let mut openings = Self { changes, offsets, distinct: Vec::new(), stand_in };
        for (_, _, position) in order {
            let last = openings.distinct.last().map(|&last| openings.of(last));
            if last != Some(openings.of(position)) {
                openings.distinct.push(position);
            }
            openings.stand_in[position] = openings.distinct.len() - 1;
        }
        openings
    }

    /// The changes made by the candidate at `position`.
    #[inline]
    pub(super) fn of(&self, position: usize) -> &[(u32, L)] {
        &self.changes[self.offsets[position]..self.offsets[position + 1]]
    }

    pub(super) fn distinct(&self) -> &[usize] {
        &self.distinct
    }

    /// The values of all candidates, given those of the distinct ones.
    pub(super) fn spread_out(&self, values: &[f64]) -> Vec<f64> {
        self.stand_in.iter().map(|&at| values[at]).collect()
    }
}

/// A collision only costs time, because neighbours in the order are compared in full.
fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
