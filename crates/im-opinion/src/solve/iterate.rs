//! Both systems by iteration, on a thread each.
//!
//! With `r` the forward residual, `w·z + y·r` misses the objective only by the product of the two
//! solves' errors. Loose solves therefore give accurate values. Residuals are always recomputed from
//! the solution, so no drift in an inner method can pass for convergence.

use super::conjugate::Factor;
use super::general::Matrix;
use super::{Allowance, State, System};
use crate::ties::Layout;

/// After this many corrections in a row that fail to halve the error, only rounding is left.
const PATIENCE: u32 = 4;

impl System {
    /// Corrects until the error is within `tolerance`, stops falling, or the allowance ends. Also
    /// counts the iterations.
    pub(super) fn iterate(
        &self,
        resistances: Vec<f64>,
        near: Option<&State>,
        tolerance: f64,
        allowance: Allowance,
    ) -> (State, u64) {
        let count = self.innate.len();
        let own = self.effective(&resistances);
        let openness = self.openness(&own);
        let heard = |at: usize| near.map_or(0.5, |near| near.heard[at]);
        let mut opinions: Vec<f64> =
            (0..count).map(|at| self.blend(at, own[at], heard(at))).collect();
        let mut adjoint = near.map_or(&self.weights, |near| &near.adjoint).clone();
        let (mut iterations, mut least, mut failures) = (0, f64::INFINITY, 0);
        loop {
            let sums = self.ties.times(
                &(0..count)
                    .map(|at| [opinions[at], openness[at] * adjoint[at]])
                    .collect::<Vec<_>>(),
            );
            let (mut heard, mut received): (Vec<f64>, Vec<f64>) =
                sums.into_iter().map(|[z, y]| (z, y)).unzip();
            // `Mᵀ·δy = q` is `(I − diag(e)·Wᵀ)·v = e·q` for `v = e·δy`: the forward system, reversed.
            let mut residuals = [vec![0.0; count], vec![0.0; count]];
            let (mut errors, mut value) = ([0.0; 2], 0.0);
            for at in 0..count {
                received[at] += self.weights[at];
                if openness[at] == 0.0 {
                    // Nothing else depends on this entry, so it needs no iteration.
                    adjoint[at] = received[at];
                }
                let forward = own[at] * self.innate[at] + openness[at] * heard[at] - opinions[at];
                let backward = received[at] - adjoint[at];
                errors[0] += (1.0 + adjoint[at].abs()) * forward.abs();
                errors[1] += backward.abs();
                value += self.weights[at] * opinions[at] + adjoint[at] * forward;
                (residuals[0][at], residuals[1][at]) = (forward, openness[at] * backward);
                heard[at] = self.average(at, heard[at]);
            }
            let errors = errors.map(|sum| sum / count as f64);
            let error = if value.is_finite() { errors[0].max(errors[1]) } else { f64::INFINITY };
            (least, failures) =
                if error < 0.5 * least { (error, 0) } else { (least, failures + 1) };
            let is_stuck = failures >= PATIENCE || error.is_infinite();
            if error <= tolerance || is_stuck || !allowance.lasts(iterations) {
                let value = value * self.mean_weight;
                let state = State {
                    resistances,
                    heard,
                    adjoint: received,
                    value,
                    error,
                    eliminates: false,
                };
                return (state, iterations);
            }
            drop((heard, received));
            let reductions = errors.map(|error| (0.4 * tolerance / error).clamp(1e-10, 0.3));
            let (forward, backward) =
                self.corrections(&openness, residuals, reductions, allowance.after(iterations));
            for at in (0..count).filter(|&at| openness[at] > 0.0) {
                opinions[at] += forward.0[at];
                adjoint[at] += backward.0[at] / openness[at];
            }
            iterations += forward.1.max(backward.1);
        }
    }

    fn corrections(
        &self,
        openness: &[f64],
        [forward, backward]: [Vec<f64>; 2],
        reductions: [f64; 2],
        allowed: Allowance,
    ) -> ((Vec<f64>, u64), (Vec<f64>, u64)) {
        match &self.ties.layout {
            Layout::Symmetric { earlier, later } => {
                let factor = Factor::new(earlier, later, openness);
                rayon::join(
                    || factor.solve(forward, reductions[0], allowed),
                    || factor.solve(backward, reductions[1], allowed),
                )
            }
            Layout::General { sources, audiences } => rayon::join(
                || Matrix { rows: sources, openness }.solve(&forward, reductions[0], allowed),
                || Matrix { rows: audiences, openness }.solve(&backward, reductions[1], allowed),
            ),
        }
    }
}
