//! What one world adds to a sketch.

use im_core::{NodeId, NodeSets, PerNode};

/// The sets of one world.
pub(super) struct World<'a> {
    pub(super) values: &'a PerNode,
    pub(super) sets: NodeSets,
    pub(super) weights: Vec<f64>,
    /// The value of the targets that a sentinel reaches.
    pub(super) covered: f64,
}

impl World<'_> {
    /// Counts `targets` as not alone in this world, and returns their value.
    fn take(&self, targets: &[NodeId], not_alone: &mut [u32]) -> f64 {
        targets.iter().fold(0.0, |sum, &node| {
            not_alone[node as usize] += 1;
            sum + self.values.get(node as usize)
        })
    }

    pub(super) fn cover(&mut self, targets: &[NodeId], not_alone: &mut [u32]) {
        self.covered += self.take(targets, not_alone);
    }

    pub(super) fn add(&mut self, set: &[NodeId], targets: &[NodeId], not_alone: &mut [u32]) {
        let weight = self.take(targets, not_alone);
        if weight > 0.0 {
            self.sets.push(set);
            self.weights.push(weight);
        }
    }
}
