//! One direction of a graph in compressed sparse rows.

use std::ops::Range;

use crate::NodeId;

/// The neighbours of every node, each row ascending and without repeats.
#[derive(Debug, PartialEq)]
pub(crate) struct Adjacency {
    pub(crate) offsets: Vec<u32>,
    pub(crate) neighbors: Vec<NodeId>,
}

impl Adjacency {
    pub(crate) fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Where the arcs of `node` lie; nowhere if there is no such node.
    #[inline]
    pub(crate) fn span(&self, node: NodeId) -> Range<usize> {
        match self.offsets.get(node as usize..node as usize + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    #[inline]
    pub(crate) fn row(&self, node: NodeId) -> &[NodeId] {
        &self.neighbors[self.span(node)]
    }

    /// The same arcs, grouped by their other end.
    pub(crate) fn transposed(&self) -> Self {
        let (offsets, neighbors) = group_by_node(self.node_count(), || {
            (0..self.node_count() as NodeId)
                .flat_map(|node| self.row(node).iter().map(move |&neighbor| (neighbor, node)))
        });
        Self { offsets, neighbors }
    }

    /// Reorders one value per arc to match [`transposed`](Self::transposed).
    pub(crate) fn transpose_values(&self, values: &[f64]) -> Vec<f64> {
        let arcs = || self.neighbors.iter().copied().zip(values.iter().copied());
        group_by_node(self.node_count(), arcs).1
    }
}

/// A stable counting sort of `items()` by node. Returns row offsets and the sorted items.
pub(crate) fn group_by_node<T: Copy + Default, I: Iterator<Item = (NodeId, T)>>(
    node_count: usize,
    items: impl Fn() -> I,
) -> (Vec<u32>, Vec<T>) {
    // Row `v` counts into slot `v + 2`, so that after the prefix sum slot `v + 1` is its cursor,
    // and after filling it is the start of row `v + 1`.
    let mut offsets = vec![0_u32; node_count + 2];
    items().for_each(|(node, _)| offsets[node as usize + 2] += 1);
    for slot in 2..offsets.len() {
        offsets[slot] += offsets[slot - 1];
    }
    let mut sorted = vec![T::default(); offsets[node_count + 1] as usize];
    items().for_each(|(node, item)| {
        let cursor = &mut offsets[node as usize + 1];
        sorted[*cursor as usize] = item;
        *cursor += 1;
    });
    offsets.pop();
    (offsets, sorted)
}
