//! Whole worlds of IC and SIR, which give a reverse-reachable set for every node at the price of the live
//! arcs alone (Ohsaka, Akiba, Yoshida and Kawarabayashi, ["Fast and Accurate Influence Maximization on
//! Large Networks with Pruned Monte-Carlo Simulations"](https://doi.org/10.1609/aaai.v28i1.8726)).
//!
//! Nodes without live arcs are never looked at, and a giant component is walked once in each world, not
//! once for each of its nodes.

mod ancestors;
mod arcs;
mod components;
mod forwards;
mod world;

use std::ops::Range;

use im_core::{NodeId, NodeSets, PerNode, Pool, Sketch, parallel};

use self::ancestors::Ancestors;
pub(super) use self::arcs::ArcTable;
use self::components::Components;
use self::world::World;
use super::CascadeModel;
use super::draws::{Draw, Purpose};
use super::options::Rule;
use super::process::Process;
use super::search::Kernel;

#[derive(Default)]
struct Workspace {
    live: Vec<[NodeId; 2]>,
    components: Components,
    ancestors: Ancestors,
    /// For each node, the worlds in which it is a target of a listed set or of the sentinels.
    not_alone: Vec<u32>,
}

impl CascadeModel {
    /// Where time matters, reaching a node is not the same as reaching its component.
    pub(super) fn has_worlds(&self) -> bool {
        matches!(self.options.rule, Rule::Independent | Rule::Epidemic(_)) && self.is_reachability()
    }

    /// Lists the live arcs of a world, and tells whether each stands for both directions.
    fn draw_arcs(&self, world: Draw, live: &mut Vec<[NodeId; 2]>) -> bool {
        if let Some(Process::Search(Kernel::Sir(sir))) = self.epidemic().map(|_| self.forward()) {
            live.clear();
            for node in self.graph().nodes() {
                sir.live_arcs(world, node, |end, _| live.push([node, end]));
            }
            return false;
        }
        let table = self.arc_table.get_or_init(|| ArcTable::new(self.graph()));
        table.draw(world, live);
        table.is_symmetric
    }

    /// The node values as multiples of a power of two, so that their sums over 2¹³ worlds are exact and
    /// do not depend on how the worlds are split.
    fn rounded_values(&self) -> PerNode {
        let unit = (self.total_value.log2().ceil() - 40.0).exp2().max(f64::MIN_POSITIVE);
        let round = |value: &f64| (value / unit).round() * unit;
        match &self.options.node_values {
            PerNode::Each(values) => Vec::from_iter(values.iter().map(round)).into(),
            same => round(&same.get(0)).into(),
        }
    }

    /// At most 2³² − 1 worlds.
    pub(super) fn sketch_of(
        &self,
        rng_seed: u64,
        worlds: Range<u64>,
        sentinels: &[NodeId],
    ) -> Sketch {
        let (graph, values) = (&self.options.graph, &self.rounded_values());
        let (root, workspaces) =
            (Draw::root(rng_seed, Purpose::Sketch), Pool::<Workspace>::default());
        let draw_world = |index: u64| {
            let mut world =
                World { values, sets: NodeSets::default(), weights: Vec::new(), covered: 0.0 };
            workspaces.with(|Workspace { live, components, ancestors, not_alone }| {
                not_alone.resize(graph.node_count(), 0);
                if self.draw_arcs(root.child(index), live) {
                    components.list(live, sentinels, &mut world, not_alone);
                } else {
                    ancestors.list(live, sentinels, &mut world, not_alone);
                }
            });
            world
        };
        let worlds = parallel::map(worlds, draw_world);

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
