//! The paper's Algorithm 1 as written: each active node pushes its state along its arcs.
//!
//! This is the verifier of the tuned evaluator, and the baseline of its benchmarks.

use im_core::NodeId;

use super::dynamics::{Dynamics, SLACK};

/// The state `x(t)` of a GIP cascade.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct GipState {
    /// The step `t`; 0 for the seeds.
    pub step: usize,
    /// The nodes with a positive state, each with that state before discounting.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub active: Vec<(NodeId, f64)>,
    /// What this step adds to the cascade's value.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
}

/// Runs one cascade and shows each state to `visit`.
pub(super) fn propagate(dynamics: &Dynamics, seeds: &[NodeId], mut visit: impl FnMut(&GipState)) {
    let graph = &dynamics.graph;
    let active = seeds.iter().map(|&seed| (seed, dynamics.seed_level.get(seed as usize))).collect();
    let mut state = GipState { step: 0, active, value: dynamics.seed_value(seeds) };
    let mut squares = dynamics.seed_squares(seeds);
    let mut input = vec![0.0; graph.node_count()];
    let mut reached = Vec::new();
    let is_uniform = dynamics.is_uniform();
    visit(&state);

    while state.step < dynamics.horizon && dynamics.goes_on(squares) {
        for (node, level) in state.active.drain(..) {
            for (next, weight) in graph.out_arcs(node) {
                if input[next as usize] == 0.0 {
                    reached.push(next);
                }
                input[next as usize] += weight * level;
            }
        }
        state.step += 1;
        (state.value, squares) = (0.0, 0.0);
        let step_weight = dynamics.step_weight(state.step);
        let shared_bounds = is_uniform.then(|| dynamics.bounds_at(0, state.step));
        for node in reached.drain(..) {
            let input = std::mem::take(&mut input[node as usize]);
            let (lower, upper) =
                shared_bounds.unwrap_or_else(|| dynamics.bounds_at(node, state.step));
            let level = input.min(upper);
            if input >= lower * (1.0 - SLACK) && level > 0.0 {
                state.active.push((node, level));
                state.value += step_weight * level * dynamics.node_value(node);
                squares += (step_weight * level).powi(2);
            }
        }
        visit(&state);
    }
}
