//! The model in the units that the kernels count in.
//!
//! With one common weight `α`, every state of step `t` is a whole multiple of `α^t·h₀`, provided
//! that the caps are. Other models use floating point, with the discount folded into the weights.

use std::borrow::Cow;
use std::sync::Arc;

use im_core::NodeId;

use super::level::{Gate, Level};
use crate::gip::dynamics::{Bounds, Dynamics, SLACK};

/// Per-node gates are stored for the early steps up to this many, and computed anew for the rest.
const STORED_GATES: usize = 1 << 24;

pub(super) struct Scale<L> {
    pub(super) dynamics: Arc<Dynamics>,
    /// What a level of 1 adds to the value, for the steps from 0 to the horizon.
    units: Vec<f64>,
    /// The gates of the steps from 1 on.
    gates: Vec<Vec<Gate<L>>>,
}

/// The gates of one step: one that all nodes share, or one for each.
pub(super) struct Gates<'a, L: Level>(Cow<'a, [Gate<L>]>);

impl<L: Level> Gates<'_, L> {
    #[inline]
    pub(super) fn at(&self, node: NodeId) -> Gate<L> {
        self.0[if self.0.len() == 1 { 0 } else { node as usize }]
    }
}

impl Scale<f64> {
    pub(super) fn real(dynamics: &Arc<Dynamics>) -> Self {
        let per_step = if dynamics.is_uniform() { 1 } else { dynamics.graph.node_count().max(1) };
        let stored = 1..=dynamics.horizon.min(STORED_GATES / per_step);
        let gates = stored.map(|step| real_gates(dynamics, step, per_step)).collect();
        Self { dynamics: Arc::clone(dynamics), units: vec![1.0; dynamics.horizon + 1], gates }
    }
}

impl<L: Level> Scale<L> {
    /// The scale of whole numbers, if the model has one and all its caps fit `L`.
    pub(super) fn whole(dynamics: &Arc<Dynamics>) -> Option<Self> {
        let Bounds::Paper { lower_threshold, upper_threshold, lower_level, .. } = &dynamics.bounds
        else {
            return None;
        };
        let weight = dynamics.graph.uniform_weight()?;
        let (growth, first_cap) = (lower_threshold.uniform()?, upper_threshold.uniform()?);
        let (lower_level, seed_level) = (lower_level.uniform()?, dynamics.seed_level.uniform()?);

        let gate = |step: i32| {
            let exact_cap = first_cap * growth.powi(step - 1);
            let threshold = growth.powi(step) * lower_level / seed_level * (1.0 - SLACK);
            let cap = L::from_real(exact_cap);
            let gate = Gate { threshold: L::from_real(threshold.ceil()), cap };
            (cap.into() == exact_cap).then(|| vec![gate])
        };
        let horizon = dynamics.horizon as i32;
        let gates = (1..=horizon).map(gate).collect::<Option<_>>()?;
        let units =
            (0..=horizon).map(|t| seed_level * (weight * dynamics.retention).powi(t)).collect();
        Some(Self { dynamics: Arc::clone(dynamics), units, gates })
    }

    pub(super) fn gates(&self, step: usize) -> Gates<'_, L> {
        Gates(match self.gates.get(step - 1) {
            Some(stored) => Cow::Borrowed(stored),
            None => Cow::Owned(real_gates(&self.dynamics, step, self.dynamics.graph.node_count())),
        })
    }

    /// The level at which `node` starts as a seed.
    #[inline]
    pub(super) fn seed(&self, node: NodeId) -> L {
        L::from_real(self.dynamics.seed_level.get(node as usize) / self.units[0])
    }

    /// What an arc of this weight carries.
    #[inline]
    pub(super) fn weight(&self, weight: f64) -> L::Weight {
        L::weight(weight * self.dynamics.retention)
    }

    /// Visits the ends of the arcs out of `node`, with what each carries.
    #[inline(always)]
    pub(super) fn out_arcs(&self, node: NodeId, mut visit: impl FnMut(NodeId, L::Weight)) {
        if L::IS_WEIGHTED {
            for (target, weight) in self.dynamics.graph.out_arcs(node) {
                visit(target, self.weight(weight));
            }
        } else {
            for &target in self.dynamics.graph.out_neighbors(node) {
                visit(target, L::Weight::default());
            }
        }
    }

    /// What levels with this sum add to the value in `step`.
    pub(super) fn value(&self, step: usize, sum: f64) -> f64 {
        self.units[step] * sum
    }

    /// Whether levels with this sum of squares in `step` are followed by another step.
    pub(super) fn goes_on(&self, step: usize, squares: f64) -> bool {
        step < self.dynamics.horizon && self.dynamics.goes_on(self.units[step].powi(2) * squares)
    }
}

/// The discounted bounds of the first `count` nodes.
fn real_gates<L: Level>(dynamics: &Dynamics, step: usize, count: usize) -> Vec<Gate<L>> {
    let step_weight = dynamics.step_weight(step);
    let discounted =
        |bound: f64| L::from_real(if step_weight > 0.0 { step_weight * bound } else { 0.0 });
    let gate = |node| {
        let (lower, upper) = dynamics.bounds_at(node, step);
        Gate { threshold: discounted(lower * (1.0 - SLACK)), cap: discounted(upper) }
    };
    dynamics.graph.nodes().take(count).map(gate).collect()
}
