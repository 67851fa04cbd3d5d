//! Sketches of a few nodes, by a run from each of them in each world.

use std::ops::Range;

use im_core::{NodeId, Sketch, parallel};

use crate::cascade::CascadeModel;
use crate::cascade::draws::{Draw, Purpose};
use crate::cascade::epidemic::Observer;

/// The worlds are cut into this many parts.
const PARTS: u64 = 16;

impl CascadeModel {
    /// Also returns the work of the runs.
    pub(in crate::cascade) fn sketch_forwards(
        &self,
        nodes: &[NodeId],
        (rng_seed, worlds): (u64, Range<u64>),
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> (Sketch, f64) {
        let (root, values) = (Draw::root(rng_seed, Purpose::Sketch), self.rounded_values());
        let part = |first: u64| {
            let (mut sketch, mut work) = (Sketch::default(), 0);
            let (mut reached, mut set) = (Vec::new(), Vec::new());
            // Here it goes by the place in `nodes`.
            sketch.alone = vec![0.0; nodes.len()];
            let own = worlds.clone().skip(first as usize).step_by(PARTS as usize);
            self.scratch.with(|scratch| {
                for world in own.take_while(|_| !must_stop()).map(|index| root.child(index)) {
                    reached.clear();
                    for (place, node) in (0_u32..).zip(nodes.chunks(1)) {
                        let run =
                            self.run_once(scratch, (world, node), &mut Observer::new(must_stop));
                        reached.extend(run.own.iter().map(|visit| (visit.node, place)));
                        work += 1 + run.work;
                    }
                    reached.sort_unstable();
                    for sources in reached.chunk_by(|a, b| a.0 == b.0) {
                        let value = values.get(sources[0].0 as usize);
                        if let [(_, place)] = *sources {
                            sketch.alone[place as usize] += value;
                        } else {
                            set.clear();
                            set.extend(sources.iter().map(|source| nodes[source.1 as usize]));
                            sketch.sets.push(&set);
                            sketch.weights.push(value);
                        }
                    }
                }
            });
            (sketch, work)
        };
        let (mut all, mut all_work) = (Sketch::default(), 0);
        all.alone = vec![0.0; self.graph().node_count()];
        for (sketch, work) in parallel::map(0..PARTS, part) {
            nodes
                .iter()
                .zip(sketch.alone)
                .for_each(|(&node, alone)| all.alone[node as usize] += alone);
            all.sets.append(&sketch.sets);
            all.weights.extend(sketch.weights);
            all_work += work;
        }
        (all, all_work as f64)
    }
}
