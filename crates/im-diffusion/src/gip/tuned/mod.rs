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
//!
//! Laying out the base pays only for long lists of candidates. Short ones, and unrelated sets, run
//! [`lane_evaluator`]. The bound on the optimum is in [`relaxation`], and the surrogate for large graphs in
//! [`linearization`].

mod lane_evaluator;
mod lanes;
mod layers;
mod level;
mod linearization;
mod openings;
mod relaxation;
mod scale;
mod sweep;
#[cfg(test)]
mod tests;
mod vector;

use std::sync::Arc;

use im_core::{Capabilities, NodeId, Pool, parallel};
use lane_evaluator::{Field, LaneEvaluator};
use lanes::{Batch, Workspace};
use layers::Layers;
use level::Level;
use linearization::{EXACT_STEPS, Linearization};
use openings::Openings;
use pulp::Arch;
pub(super) use relaxation::GipRelaxation;
use scale::Scale;
use sweep::Sweep;

use super::dynamics::Dynamics;

/// With more arcs, the layers of a base set take hundreds of megabytes on each thread.
const LARGEST_LAYERED: usize = 1 << 23;

/// About how many times faster a candidate is evaluated on layers than as an unrelated set.
const LAYERED_SPEEDUP: f64 = 16.0;

/// Once it holds, the sets that are left get the value [`SKIPPED`].
pub(super) type MustStop<'a> = &'a (dyn Fn() -> bool + Sync);
const SKIPPED: f64 = f64::NEG_INFINITY;

/// The gains and the values of [`Capabilities::surrogate`].
type Surrogate<'a> = (Vec<f64>, Box<dyn Fn(&[Vec<NodeId>]) -> Vec<f64> + Send + Sync + 'a>);

/// The value of the steps `t ≥ 1`, supposing that the first of them is taken.
pub(super) trait Evaluate: Send + Sync {
    fn cascade(&self, seeds: &[NodeId]) -> f64;
    fn cascades(&self, base: &[NodeId], candidates: &[NodeId], must_stop: MustStop) -> Vec<f64>;
    fn in_lanes(&self, sets: &[Vec<NodeId>], must_stop: MustStop) -> Vec<f64>;
    /// Its values count the seeds, if the model does.
    fn surrogate(&self, set: &[NodeId]) -> Option<Surrogate<'_>>;
    fn lanes(&self) -> usize;
    /// Only the costs are filled in.
    fn costs(&self) -> Capabilities<'_>;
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
    /// Up to this many candidates are evaluated as unrelated sets, one to a lane.
    few: usize,
    sweeps: Pool<Sweep<L>>,
    fields: Pool<Field<L, LANES>>,
    workspaces: Pool<Workspace<L, LANES>>,
}

impl<L: Level, const LANES: usize> Engine<L, LANES> {
    fn new(scale: Scale<L>, arch: Arch) -> Self {
        let graph = &scale.dynamics.graph;
        let layer_budget =
            (graph.node_count() + graph.arc_count()).saturating_mul(128).max(1 << 28);
        let few = if graph.arc_count() > LARGEST_LAYERED { usize::MAX } else { 4 * LANES };
        let (sweeps, fields, workspaces) = Default::default();
        Self { scale, arch, layer_budget, few, sweeps, fields, workspaces }
    }

    fn side_by_side(
        &self,
        sets: &[Vec<NodeId>],
        later: Option<&Linearization>,
        must_stop: MustStop,
    ) -> Vec<f64> {
        let evaluate = |sets| {
            if must_stop() {
                return [SKIPPED; LANES];
            }
            self.fields.with(|field| {
                self.arch.dispatch(LaneEvaluator { scale: &self.scale, sets, field, later })
            })
        };
        let batches: Vec<[f64; LANES]> = parallel::map(sets.chunks(LANES), evaluate);
        batches.as_flattened()[..sets.len()].to_vec()
    }
}

impl<L: Level, const LANES: usize> Evaluate for Engine<L, LANES> {
    fn cascade(&self, seeds: &[NodeId]) -> f64 {
        self.sweeps.with(|sweep| sweep.cascade(&self.scale, seeds))
    }

    fn cascades(&self, base: &[NodeId], candidates: &[NodeId], must_stop: MustStop) -> Vec<f64> {
        let with = |candidate: NodeId| [base, &[candidate]].concat();
        if candidates.len() <= self.few || must_stop() {
            return self
                .in_lanes(&candidates.iter().copied().map(with).collect::<Vec<_>>(), must_stop);
        }
        let layers = Layers::new(&self.scale, base, self.layer_budget);
        let openings = Openings::new(&self.scale, layers.first(), candidates);
        let evaluate = |members: &[usize]| {
            if must_stop() {
                return [SKIPPED; LANES];
            }
            let in_lanes = self.workspaces.with(|workspace| {
                self.arch.dispatch(Batch {
                    layers: &layers,
                    openings: &openings,
                    members,
                    workspace,
                })
            });
            in_lanes.unwrap_or_else(|| {
                let values = self.in_lanes(
                    &members.iter().map(|&at| with(candidates[at])).collect::<Vec<_>>(),
                    must_stop,
                );
                std::array::from_fn(|lane| values.get(lane).copied().unwrap_or_default())
            })
        };
        let batches: Vec<[f64; LANES]> = parallel::map(openings.distinct().chunks(LANES), evaluate);
        openings.spread_out(batches.as_flattened())
    }

    fn in_lanes(&self, sets: &[Vec<NodeId>], must_stop: MustStop) -> Vec<f64> {
        self.side_by_side(sets, None, must_stop)
    }

    fn surrogate(&self, set: &[NodeId]) -> Option<Surrogate<'_>> {
        let dynamics = &*self.scale.dynamics;
        if dynamics.horizon <= EXACT_STEPS {
            return None;
        }
        let (later, gains) = Linearization::new(&self.scale, set);
        let values = move |sets: &[Vec<NodeId>]| {
            let cascades = self.side_by_side(sets, Some(&later), &|| false);
            sets.iter()
                .zip(cascades)
                .map(|(set, cascade)| dynamics.seed_value(set) + cascade)
                .collect()
        };
        Some((gains, Box::new(values)))
    }

    fn lanes(&self) -> usize {
        LANES
    }

    fn costs(&self) -> Capabilities<'_> {
        let Dynamics { graph, horizon, .. } = &*self.scale.dynamics;
        let pass = (graph.node_count() + graph.arc_count()) as f64 * *horizon as f64;
        let speedup = if graph.arc_count() <= LARGEST_LAYERED { LAYERED_SPEEDUP } else { 1.0 };
        Capabilities {
            set_cost: Some(pass / LANES as f64),
            addition_cost: Some(pass / LANES as f64 / speedup),
            tangent_cost: Some(pass / relaxation::LANES as f64),
            ..Capabilities::default()
        }
    }
}
