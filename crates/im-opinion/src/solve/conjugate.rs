//! Corrections for symmetric weights, by preconditioned conjugate gradients.
//!
//! With `e` the openness, `I − diag(e)·W` is `diag(e)·A`, where `A = diag(1/e) − W` is positive
//! definite. Agents with `e = 0` are fixed values. The preconditioner is the incomplete Cholesky factor
//! that changes only the diagonal. It eliminates low degrees first, so it is nearly exact on the trees
//! and small groups that hang off a social network and make it ill-conditioned. By Eisenstat's trick,
//! an iteration still reads each tie only once in each direction.

use super::Allowance;
use crate::ties::Rows;

pub(super) struct Factor<'a> {
    earlier: &'a Rows,
    later: &'a Rows,
    /// The diagonal of `A`, that of the factor, and the inverse of that; all 0 for a fixed value.
    diagonal: Vec<f64>,
    pivots: Vec<f64>,
    inverses: Vec<f64>,
}

impl<'a> Factor<'a> {
    pub(super) fn new(earlier: &'a Rows, later: &'a Rows, openness: &[f64]) -> Self {
        let invert = |value: f64| if value > 0.0 { 1.0 / value } else { 0.0 };
        let diagonal: Vec<f64> = openness.iter().copied().map(invert).collect();
        let (mut pivots, mut inverses) = (diagonal.clone(), diagonal.clone());
        for at in (0..diagonal.len()).rev() {
            let lost: f64 =
                later.row(at).map(|(other, weight)| weight * weight * inverses[other]).sum();
            pivots[at] = (diagonal[at] - lost).max(f64::EPSILON * diagonal[at]);
            inverses[at] = invert(pivots[at]);
        }
        Self { earlier, later, diagonal, pivots, inverses }
    }

    /// Solves `(I − diag(e)·W)·x = right` to a relative residual of `reduction`, and counts iterations.
    pub(super) fn solve(
        &self,
        right: Vec<f64>,
        reduction: f64,
        allowance: Allowance,
    ) -> (Vec<f64>, u64) {
        let count = right.len();
        let (diagonal, pivots, inverses) =
            (&self.diagonal[..count], &self.pivots[..count], &self.inverses[..count]);
        let (mut residual, mut size) = (right, 0.0);
        for at in (0..count).rev() {
            residual[at] =
                inverses[at] * (diagonal[at] * residual[at] + self.later.dot(at, &residual));
            size += pivots[at] * residual[at] * residual[at];
        }
        let [mut solution, mut direction, mut down, mut up] = [(); 4].map(|()| vec![0.0; count]);
        let (target, mut turn, mut iterations) = (size * reduction * reduction, 0.0, 0);
        while size > target.max(f64::MIN_POSITIVE) && allowance.lasts(iterations) {
            for at in 0..count {
                direction[at] = pivots[at] * residual[at] + turn * direction[at];
                down[at] = inverses[at] * (direction[at] + self.earlier.dot(at, &down));
            }
            let mut curvature = 0.0;
            for at in (0..count).rev() {
                let own = direction[at] + (diagonal[at] - 2.0 * pivots[at]) * down[at];
                up[at] = inverses[at] * (own + self.later.dot(at, &up));
                curvature += direction[at] * (down[at] + up[at]);
            }
            let (step, mut next) = (size / curvature, 0.0);
            for at in 0..count {
                solution[at] += step * down[at];
                residual[at] -= step * (down[at] + up[at]);
                next += pivots[at] * residual[at] * residual[at];
            }
            (turn, size, iterations) = (next / size, next, iterations + 1);
        }
        (solution, iterations)
    }
}
