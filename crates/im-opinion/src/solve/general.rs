//! Corrections for any weights.
//!
//! BiCGSTAB, preconditioned by a symmetric Gauss-Seidel sweep, is quick but can break down. It runs
//! in rounds, and a round that fails is replaced by plain sweeps, which always converge here.
//! Later rounds then take a pseudo-random shadow vector.

use im_core::numerics::bicgstab;
use im_core::numerics::vector::{add_scaled, difference, norm};

use super::Allowance;
use crate::ties::Rows;

const FIRST_ROUND: u64 = 50;

/// `I − diag(openness)·rows`.
pub(super) struct Matrix<'a> {
    pub(super) rows: &'a Rows,
    pub(super) openness: &'a [f64],
}

impl Matrix<'_> {
    /// Solves to a relative residual of `reduction`, and counts iterations.
    pub(super) fn solve(
        &self,
        right: &[f64],
        reduction: f64,
        allowance: Allowance,
    ) -> (Vec<f64>, u64) {
        let residual_of = |solution: &[f64]| difference(right, &self.times(solution));
        let (mut solution, mut residual) = (vec![0.0; right.len()], right.to_vec());
        let (target, mut iterations, mut round) = (reduction * norm(right), 0, FIRST_ROUND);
        while allowance.lasts(iterations) && norm(&residual) > target.max(4e-16 * norm(&solution)) {
            let length = round.min(allowance.iterations - iterations);
            let (mut trial, taken) = bicgstab(
                &mut residual.clone(),
                round > FIRST_ROUND,
                |_| 1.0,
                |right| self.preconditioned(right),
                |left| norm(left) <= target,
                |taken| Allowance { iterations: length, ..allowance }.lasts(taken as u64),
            );
            add_scaled(&mut trial, 1.0, &solution);
            let left = residual_of(&trial);
            iterations += taken as u64;
            if norm(&left) < 0.5 * norm(&residual) {
                (solution, residual) = (trial, left);
            } else {
                let sweeps = length.min(allowance.iterations - iterations);
                (0..sweeps)
                    .take_while(|_| allowance.lasts(iterations))
                    .for_each(|_| self.sweep(right, &mut solution));
                (residual, iterations, round) =
                    (residual_of(&solution), iterations + sweeps, 2 * round);
            }
        }
        (solution, iterations)
    }

    /// An approximate solution for `right`, and the matrix times it.
    fn preconditioned(&self, right: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut guess = vec![0.0; right.len()];
        self.sweep(right, &mut guess);
        let image = self.times(&guess);
        (guess, image)
    }

    fn sweep(&self, right: &[f64], solution: &mut [f64]) {
        for row in (0..right.len()).chain((0..right.len()).rev()) {
            solution[row] = right[row] + self.heard(row, solution);
        }
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        (0..vector.len()).map(|row| vector[row] - self.heard(row, vector)).collect()
    }

    fn heard(&self, row: usize, vector: &[f64]) -> f64 {
        self.openness[row] * self.rows.dot(row, vector)
    }
}
