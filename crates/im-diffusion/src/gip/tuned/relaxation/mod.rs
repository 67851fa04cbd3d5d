//! A concave function of fractional seeds that lies above GIP.
//!
//! A node's state is a monotone function of its input that jumps at the threshold. Put a concave
//! function above each jump, and the whole cascade becomes concave in the seeds' shares. One pass forward
//! gives its value, and one pass back a tangent ([`passes`]). Three things make it tight:
//!
//! 1. A node that no set of the family can activate stays at 0 ([`reach`]).
//! 2. Where the chosen seeds leave a node below its threshold, its state rises from 0 along the chord to
//!    the jump, and does not start at its input ([`envelope`]).
//! 3. In the first step, seeds that cannot activate a node by themselves earn nothing from it
//!    ([`first_step`]). With equal weights and θl = 2, that step is then exact on every set.
//!
//! In a long cascade a tiny input can grow to a node's cap, so slopes span hundreds of orders of magnitude.
//! Rises and slopes are therefore computed as sums, never as differences.

mod envelope;
mod first_step;
mod passes;
mod reach;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use im_core::{LinearBound, NodeId, Relaxation, check};
pub(super) use passes::LANES;
use passes::Passes;
use pulp::Arch;
use reach::Reach;

use super::scale::Scale;
use crate::gip::dynamics::Dynamics;

/// Steps are relaxed while their number times the nodes is below this, and at least `LEAST_STEPS` are.
/// The later ones are bounded by a constant, which keeps the memory of long cascades in bounds.
const MOST_NODE_STEPS: usize = 1 << 24;
const LEAST_STEPS: usize = 8;

pub(in crate::gip) struct GipRelaxation {
    dynamics: Arc<Dynamics>,
    /// Made on first use, since it can hold a gate for every node and step.
    scale: OnceLock<Scale<f64>>,
    arch: Arch,
    most_steps: usize,
}

impl GipRelaxation {
    pub(in crate::gip) fn new(dynamics: &Arc<Dynamics>) -> Self {
        let most_steps = (MOST_NODE_STEPS / dynamics.graph.node_count().max(1)).max(LEAST_STEPS);
        Self {
            dynamics: Arc::clone(dynamics),
            scale: OnceLock::new(),
            arch: Arch::new(),
            most_steps,
        }
    }
}

impl Relaxation for GipRelaxation {
    fn restrict(
        &self,
        chosen: &[NodeId],
        open: &[NodeId],
        count: usize,
    ) -> (f64, Box<dyn FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + '_>) {
        let (nodes, width) = ([chosen, open].concat(), open.len());
        let no_bound = move || LinearBound::new(f64::NAN, vec![f64::NAN; width]);
        if check::node_set("the family", &nodes, self.dynamics.graph.node_count()).is_err() {
            return (f64::INFINITY, Box::new(move |points| vec![no_bound(); points.len()]));
        }
        let scale = self.scale.get_or_init(|| Scale::real(&self.dynamics));
        let reach = Reach::new(scale, chosen, open, count, self.most_steps);
        let ceiling = reach.ceiling;
        let mut passes = Passes::new(scale, self.arch, reach, open);
        let tangents = move |points: &[Vec<f64>]| {
            let is_point = |point: &Vec<f64>| {
                point.len() == width && point.iter().all(|share| (0.0..=1.0).contains(share))
            };
            if !points.iter().all(is_point) {
                return vec![no_bound(); points.len()];
            }
            points.chunks(LANES).flat_map(|points| passes.tangents(points)).collect()
        };
        (ceiling, Box::new(tangents))
    }
}
