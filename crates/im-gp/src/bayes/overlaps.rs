//! Distances between sets from the overlaps of single footprints: the tuned twin of
//! `Sets::distance`.
//!
//! A set is the sum of its members' footprints, so every inner product is a sum of overlaps. Those are
//! kept for the pool and for the members of observed sets, which are called the known nodes.

use std::collections::HashMap;

use im_core::NodeId;

use crate::Sets;

#[derive(Debug, Clone)]
pub(super) struct Overlaps {
    pub(super) space: Sets,
    /// The known nodes. Everything else here names a node by its place in this list.
    pub(super) nodes: Vec<NodeId>,
    places: HashMap<NodeId, usize>,
    between: Vec<Vec<u32>>,
    /// For each known node, its inner product with each observed set.
    with_observed: Vec<Vec<f64>>,
    /// Each observed set, and its squared length.
    observed: Vec<(Vec<usize>, f64)>,
    is_marked: Vec<bool>,
}

impl Overlaps {
    pub(super) fn new(space: Sets) -> Self {
        let (nodes, places, between, with_observed, observed) = Default::default();
        Self {
            is_marked: vec![false; space.node_count],
            space,
            nodes,
            places,
            between,
            with_observed,
            observed,
        }
    }

    /// The place of `node`, which becomes known.
    pub(super) fn place(&mut self, node: NodeId) -> usize {
        if let Some(&place) = self.places.get(&node) {
            return place;
        }
        self.places.insert(node, self.nodes.len());
        self.nodes.push(node);
        self.space.footprint(node).for_each(|at| self.is_marked[at as usize] = true);
        let shared = |&other: &NodeId| {
            self.space.footprint(other).map(|at| u32::from(self.is_marked[at as usize])).sum()
        };
        let row: Vec<u32> = self.nodes.iter().map(shared).collect();
        self.space.footprint(node).for_each(|at| self.is_marked[at as usize] = false);
        self.between.iter_mut().zip(&row).for_each(|(earlier, &overlap)| earlier.push(overlap));
        self.with_observed.push(self.observed.iter().map(|(set, _)| sum_at(&row, set)).collect());
        self.between.push(row);
        self.nodes.len() - 1
    }

    /// The inner product of a node's footprint and a set.
    pub(super) fn with(&self, place: usize, set: &[usize]) -> f64 {
        sum_at(&self.between[place], set)
    }

    fn squared_length(&self, set: &[usize]) -> f64 {
        set.iter().map(|&place| self.with(place, set)).sum()
    }

    /// The squared distances from `set` to the observed sets.
    pub(super) fn distances(&self, set: &[usize]) -> Vec<f64> {
        let own = self.squared_length(set);
        let mut distances: Vec<f64> = self.observed.iter().map(|(_, other)| own + other).collect();
        for &place in set {
            distances
                .iter_mut()
                .zip(&self.with_observed[place])
                .for_each(|(sum, x)| *sum -= 2.0 * x);
        }
        distances
    }

    pub(super) fn observe(&mut self, set: Vec<usize>) {
        for (products, row) in self.with_observed.iter_mut().zip(&self.between) {
            products.push(sum_at(row, &set));
        }
        let squared_length = self.squared_length(&set);
        self.observed.push((set, squared_length));
    }

    pub(super) fn observed(&self, index: usize) -> &[usize] {
        &self.observed[index].0
    }
}

fn sum_at(row: &[u32], set: &[usize]) -> f64 {
    set.iter().map(|&place| u64::from(row[place])).sum::<u64>() as f64
}

#[cfg(test)]
mod tests {
    use im_graph::generate::BlockModel;
    use proptest::prelude::*;

    use super::*;
    use crate::space::Space;

    proptest! {
        #[test]
        fn distances_agree_with_the_plain_ones(
            sets in prop::collection::vec(prop::collection::btree_set(0..25_u32, 0..6).prop_map(Vec::from_iter), 1..8),
            rng_seed: u64,
        ) {
            let graph = BlockModel::erdos_renyi(25, None)?.rng_seed(rng_seed).generate()?;
            for space in [Sets::overlap(25), Sets::neighborhoods(&graph)] {
                let mut overlaps = Overlaps::new(space.clone());
                for (at, set) in sets.iter().enumerate() {
                    let (places, mut plain): (Vec<_>, _) = (set.iter().map(|&node| overlaps.place(node)).collect(), Vec::new());
                    sets[..at].iter().for_each(|earlier| space.distance(set, earlier, &mut plain));
                    prop_assert_eq!(overlaps.distances(&places), plain);
                    overlaps.observe(places);
                }
            }
        }
    }
}
