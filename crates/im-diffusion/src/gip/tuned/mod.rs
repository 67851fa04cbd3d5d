//! The tuned GIP evaluator.
//!
//! A search asks for one base set plus each of many candidates. Three facts make that cheap.
//!
//! 1. States only rise when a seed is added, so a node that the base set saturates stays
//!    saturated. [`layers`] runs the base cascade once and keeps, for each step, the unsaturated
//!    nodes and the arcs among them: after the second step, a small part of the graph.
//! 2. A candidate matters only through what it changes in the first step. [`openings`] finds that,
//!    evaluates equal changes once, and puts similar ones side by side.
//! 3. [`lanes`] then propagates only the changes, one candidate to a vector lane. With a common
//!    weight, states are whole multiples of a unit ([`scale`]), and 32 candidates fit a cache line.

mod lanes;
mod layers;
mod level;
mod openings;
mod scale;
mod sweep;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use im_core::NodeId;
use lanes::{Batch, Workspace};
use layers::Layers;
use level::Level;
use openings::Openings;
use pulp::Arch;
use rayon::prelude::*;
use scale::Scale;
use sweep::Sweep;

use super::dynamics::Dynamics;
use crate::pool::Pool;

/// The value of the steps `t ≥ 1`, supposing that the first of them is taken.
pub(super) trait Evaluate: Send + Sync {
    fn cascade(&self, seeds: &[NodeId]) -> f64;
    fn cascades(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64>;
    fn lanes(&self) -> usize;
}

/// The evaluator with the narrowest lanes that hold every state exactly.
pub(super) fn fastest(dynamics: &Arc<Dynamics>) -> Arc<dyn Evaluate> {
    let arch = Arch::new();
    if let Some(scale) = Scale::whole(dynamics) {
        Arc::new(Engine::<u16, 32>::new(scale, arch))
    } else if let Some(scale) = Scale::whole(dynamics) {
        Arc::new(Engine::<u32, 16>::new(scale, arch))
    } else {
        Arc::new(Engine::<f64, 8>::new(Scale::real(dynamics), arch))
    }
}

struct Engine<L: Level, const LANES: usize> {
    scale: Scale<L>,
    arch: Arch,
    /// How many bytes the layers of one base set may take.
    layer_budget: usize,
    sweeps: Pool<Sweep<L>>,
    workspaces: Pool<Workspace<L, LANES>>,
}

impl<L: Level, const LANES: usize> Engine<L, LANES> {
    fn new(scale: Scale<L>, arch: Arch) -> Self {
        let graph = &scale.dynamics.graph;
        let layer_budget =
            (graph.node_count() + graph.arc_count()).saturating_mul(128).max(1 << 28);
        Self { scale, arch, layer_budget, sweeps: Pool::default(), workspaces: Pool::default() }
    }
}

impl<L: Level, const LANES: usize> Evaluate for Engine<L, LANES> {
    fn cascade(&self, seeds: &[NodeId]) -> f64 {
        self.sweeps.with(|sweep| sweep.cascade(&self.scale, seeds))
    }

    fn cascades(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        let from_scratch = |candidate| self.cascade(&[base, &[candidate]].concat());
        // Laying out the base set costs about as much as three whole cascades.
        if candidates.len() <= 3 {
            return candidates.iter().copied().map(from_scratch).collect();
        }
        let layers = Layers::new(&self.scale, base, self.layer_budget);
        let openings = Openings::new(&self.scale, layers.first(), candidates);
        let evaluate = |members: &[usize]| {
            let in_lanes = self.workspaces.with(|workspace| {
                self.arch.dispatch(Batch {
                    layers: &layers,
                    openings: &openings,
                    members,
                    workspace,
                })
            });
            in_lanes.unwrap_or_else(|| {
                let mut values = [0.0; LANES];
                let lanes = values.par_iter_mut().zip(members);
                lanes.for_each(|(value, &member)| *value = from_scratch(candidates[member]));
                values
            })
        };
        let batches: Vec<[f64; LANES]> =
            openings.distinct().par_chunks(LANES).map(evaluate).collect();
        openings.spread_out(batches.as_flattened())
    }

    fn lanes(&self) -> usize {
        LANES
    }
}
