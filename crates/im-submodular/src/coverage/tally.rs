//! Weighted sets, held as what each node is in and as the sets through which nodes overlap.

use im_core::{Error, NodeId, NodeSets, Sketch, check};

/// A member takes four bytes, and at most as many in the index. A set takes nine.
const MEMBER_BYTES: usize = 8;
const SET_BYTES: usize = 9;

pub(crate) struct Tally {
    /// For each node, the weight of the sets that it is in.
    pub(crate) counts: Vec<f64>,
    /// The weight of all sets.
    pub(crate) total: f64,
    /// The sets of two or more nodes. The others are only counted.
    pub(crate) sets: NodeSets,
    /// Empty if they are all 1.
    weights: Vec<f64>,
}

impl Tally {
    pub(crate) fn new(node_count: usize) -> Self {
        Self {
            counts: vec![0.0; node_count],
            total: 0.0,
            sets: NodeSets::default(),
            weights: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn weight(&self, set: usize) -> f64 {
        self.weights.get(set).copied().unwrap_or(1.0)
    }

    /// With room for the index.
    pub(crate) fn bytes(&self) -> usize {
        MEMBER_BYTES * self.sets.members().len()
            + SET_BYTES * self.sets.len()
            + size_of_val(&self.weights[..])
    }

    /// The most that a set of this size adds to [`bytes`](Self::bytes).
    pub(crate) fn bytes_of_set(size: f64) -> f64 {
        MEMBER_BYTES as f64 * size + SET_BYTES as f64
    }

    /// Adds sets of weight 1.
    pub(crate) fn add(&mut self, sets: &NodeSets) -> Result<(), Error> {
        let node_count = self.counts.len();
        for &node in sets.members() {
            let unknown = || Error::UnknownNode { list: "a sample", node, node_count };
            *self.counts.get_mut(node as usize).ok_or_else(unknown)? += 1.0;
        }
        self.total += sets.len() as f64;
        sets.iter().filter(|set| set.len() > 1).for_each(|set| self.sets.push(set));
        Ok(())
    }

    /// Adds sets of weight 1. One for which `stand_in` names a node counts as that node alone.
    pub(crate) fn add_replacing(
        &mut self,
        sets: &NodeSets,
        stand_in: impl Fn(&[NodeId]) -> Option<NodeId>,
    ) -> Result<(), Error> {
        self.check(sets)?;
        for set in sets.iter() {
            let node = stand_in(set);
            let set = node.as_ref().map_or(set, std::slice::from_ref);
            set.iter().for_each(|&node| self.counts[node as usize] += 1.0);
            if set.len() > 1 {
                self.sets.push(set);
            }
        }
        self.total += sets.len() as f64;
        Ok(())
    }

    /// Applies `stand_in` to the sets of weight 1 that are held already.
    pub(crate) fn replace(&mut self, stand_in: impl Fn(&[NodeId]) -> Option<NodeId>) {
        for set in std::mem::take(&mut self.sets).iter() {
            match stand_in(set) {
                Some(node) => {
                    set.iter().for_each(|&member| self.counts[member as usize] -= 1.0);
                    self.counts[node as usize] += 1.0;
                }
                None => self.sets.push(set),
            }
        }
    }

    /// Adds a sketch to a tally of sketches. Overlaps are kept only among the nodes that are `tracked` or
    /// that owe much of their weight to the one set, so the gains of the others may be a little overstated.
    pub(crate) fn add_sketch(&mut self, sketch: &Sketch, tracked: &[bool]) -> Result<(), Error> {
        self.check(&sketch.sets)?;
        check::length("the sketch's list of nodes", sketch.alone.len(), self.counts.len())?;
        check::length("the sketch's list of weights", sketch.weights.len(), sketch.sets.len())?;
        for (count, alone) in self.counts.iter_mut().zip(&sketch.alone) {
            *count += alone;
            self.total += alone;
        }
        let mut kept = Vec::new();
        for (set, &weight) in sketch.sets.iter().zip(&sketch.weights) {
            set.iter().for_each(|&node| self.counts[node as usize] += weight);
            self.total += weight;
            kept.clear();
            let matters = |node: usize| tracked[node] || 4.0 * weight > self.counts[node];
            kept.extend(set.iter().filter(|&&node| matters(node as usize)));
            if kept.len() > 1 {
                self.sets.push(&kept);
                self.weights.push(weight);
            }
        }
        check::non_negative("the sketch's total weight", self.total)
    }

    /// The weight of the sets that hold one of `seeds`.
    pub(crate) fn covered_by(&self, seeds: &[NodeId]) -> f64 {
        let mut is_seed = vec![false; self.counts.len()];
        seeds.iter().for_each(|&seed| is_seed[seed as usize] = true);
        let repeats = |(at, set): (usize, &[NodeId])| {
            let held = set.iter().filter(|&&node| is_seed[node as usize]).count();
            self.weight(at) * held.saturating_sub(1) as f64
        };
        let counted: f64 = seeds.iter().map(|&seed| self.counts[seed as usize]).sum();
        counted - self.sets.iter().enumerate().map(repeats).sum::<f64>()
    }

    fn check(&self, sets: &NodeSets) -> Result<(), Error> {
        let node_count = self.counts.len();
        match sets.members().iter().copied().max().filter(|&node| node as usize >= node_count) {
            Some(node) => Err(Error::UnknownNode { list: "a sample", node, node_count }),
            None => Ok(()),
        }
    }
}
