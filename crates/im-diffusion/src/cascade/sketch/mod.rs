//! Whole worlds of the independent cascade, which give a reverse-reachable set for every node at the price
//! of the live arcs alone (Ohsaka, Akiba, Yoshida and Kawarabayashi, "Fast and Accurate Influence
//! Maximization on Large Networks with Pruned Monte-Carlo Simulations").
//!
//! Nodes without live arcs are never looked at, and a giant component is walked once in each world, not
//! once for each of its nodes.

mod ancestors;
mod arcs;
mod components;

use std::ops::Range;

use im_core::{NodeId, NodeSets, PerNode, Sketch};
use rayon::prelude::*;

use self::ancestors::Ancestors;
pub(super) use self::arcs::ArcTable;
use self::components::Components;
use super::CascadeModel;
use super::draws::{Draw, Purpose};
use super::options::Rule;
use crate::pool::Pool;

/// The sets of one world.
struct World<'a> {
    values: &'a PerNode,
    sets: NodeSets,
    weights: Vec<f64>,
    /// The value of the targets that a sentinel reaches.
    covered: f64,
}

impl World<'_> {
    /// Counts `targets` as not alone in this world, and returns their value.
    fn take(&self, targets: &[NodeId], not_alone: &mut [u32]) -> f64 {
        targets.iter().fold(0.0, |sum, &node| {
            not_alone[node as usize] += 1;
            sum + self.values.get(node as usize)
        })
    }

    fn cover(&mut self, targets: &[NodeId], not_alone: &mut [u32]) {
        self.covered += self.take(targets, not_alone);
    }

    fn add(&mut self, set: &[NodeId], targets: &[NodeId], not_alone: &mut [u32]) {
        let weight = self.take(targets, not_alone);
        if weight > 0.0 {
            self.sets.push(set);
            self.weights.push(weight);
        }
    }
}

#[derive(Default)]
struct Workspace {
    live: Vec<[NodeId; 2]>,
    components: Components,
    ancestors: Ancestors,
    /// For each node, the worlds in which it is a target of a listed set or of the sentinels.
    not_alone: Vec<u32>,
}

impl CascadeModel {
    /// Under a deadline, reaching a node is not the same as reaching its component.
    pub(super) fn has_worlds(&self) -> bool {
        matches!(self.options.rule, Rule::Independent)
            && self.options.max_steps >= self.options.graph.node_count()
    }

    /// At most 2³² − 1 worlds.
    pub(super) fn sketch_of(
        &self,
        rng_seed: u64,
        worlds: Range<u64>,
        sentinels: &[NodeId],
    ) -> Sketch {
        let (graph, values) = (&self.options.graph, &self.options.node_values);
        let table = self.arc_table.get_or_init(|| ArcTable::new(graph));
        let (root, workspaces) =
            (Draw::root(rng_seed, Purpose::Sketch), Pool::<Workspace>::default());
        let draw_world = |index: u64| {
            let mut world =
                World { values, sets: NodeSets::default(), weights: Vec::new(), covered: 0.0 };
            workspaces.with(|Workspace { live, components, ancestors, not_alone }| {
                not_alone.resize(graph.node_count(), 0);
                table.draw(root.child(index), live);
                if table.is_symmetric {
                    components.list(live, sentinels, &mut world, not_alone);
                } else {
                    ancestors.list(live, sentinels, &mut world, not_alone);
                }
            });
            world
        };
        let worlds: Vec<World> = worlds.into_par_iter().map(draw_world).collect();

        let workspaces = workspaces.into_values();
        let alone = |node: usize| {
            let not_alone: u32 = workspaces.iter().map(|workspace| workspace.not_alone[node]).sum();
            values.get(node) * (worlds.len() - not_alone as usize) as f64
        };
        let mut sketch = Sketch::default();
        sketch.alone = (0..graph.node_count()).map(alone).collect();
        for world in worlds {
            sketch.sets.append(&world.sets);
            sketch.weights.extend(world.weights);
            if let Some(&first) = sentinels.first() {
                sketch.alone[first as usize] += world.covered;
            }
        }
        sketch
    }
}
