//! Van der Vorst's stabilized biconjugate gradients, for systems without symmetry.

use super::blocks::{collect, sum, update};

/// The fractional parts of its multiples follow no pattern that a graph could share.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// Solves `A·x = residual` by BiCGSTAB, and leaves what remains in `residual`. Returns `x` and the number of
/// iterations, each of which takes up to two products.
///
/// - `scatters_shadow` replaces the usual shadow vector, the first residual, by a pseudo-random one. The usual one
///   can need fewer iterations, but breaks down at once on a directed cycle.
/// - `scale(i)` is one over the natural size of equation `i`.
/// - `precondition(r)` returns a rough solution `g` of `A·g = r`, and `A·g`.
/// - `is_solved` judges a residual, and `goes_on` is given the iterations so far.
///
/// At a breakdown it returns the progress so far. The remaining residual drifts from the true one, so a caller
/// who needs a proof must recompute it.
pub fn bicgstab(
    residual: &mut [f64],
    scatters_shadow: bool,
    scale: impl Fn(usize) -> f64 + Sync,
    precondition: impl Fn(&[f64]) -> (Vec<f64>, Vec<f64>),
    is_solved: impl Fn(&[f64]) -> bool,
    goes_on: impl Fn(usize) -> bool,
) -> (Vec<f64>, usize) {
    let length = residual.len();
    let scattered = |at: usize| scale(at) * (0.5 + (at as f64 * GOLDEN_RATIO).fract());
    let shadow = if scatters_shadow { collect(length, scattered) } else { residual.to_vec() };
    let overlap_of = |vector: &[f64]| sum(length, |at| shadow[at] * vector[at]);
    let dot = |a: &[f64], b: &[f64]| sum(length, |at| scale(at) * a[at] * (scale(at) * b[at]));
    let mut solution = vec![0.0; length];
    // Takes a step unless the method has broken down, and tells whether more are needed.
    let mut advance = |residual: &mut [f64], step: f64, guess: &[f64], image: &[f64]| {
        if !step.is_normal() {
            return false;
        }
        update(&mut solution, |at, old| old + step * guess[at]);
        update(residual, |at, old| old - step * image[at]);
        !is_solved(residual)
    };
    let mut direction = residual.to_vec();
    let mut overlap = overlap_of(residual);
    let mut iterations = 0;
    while goes_on(iterations) {
        iterations += 1;
        let (guess, image) = precondition(&direction);
        let step = overlap / overlap_of(&image);
        if !advance(residual, step, &guess, &image) {
            break;
        }
        let (guess, second) = precondition(residual);
        let damping = dot(&second, residual) / dot(&second, &second);
        if !advance(residual, damping, &guess, &second) {
            break;
        }
        let next = overlap_of(residual);
        let turn = next / overlap * step / damping;
        if !turn.is_normal() {
            break;
        }
        update(&mut direction, |at, old| residual[at] + turn * (old - damping * image[at]));
        overlap = next;
    }
    (solution, iterations)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::vector::largest_magnitude;

    fn solve(mut right: Vec<f64>, times: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        let is_solved = |residual: &[f64]| largest_magnitude(residual) < 1e-13;
        bicgstab(
            &mut right,
            true,
            |_| 1.0,
            |r| (r.to_vec(), times(r)),
            is_solved,
            |count| count < 200,
        )
        .0
    }

    #[test]
    fn a_directed_cycle_gives_its_geometric_series() {
        let times = |x: &[f64]| (0..12).map(|at| x[at] - 0.8 * x[(at + 11) % 12]).collect();
        let solution = solve((0..12).map(|at| f64::from(at == 0)).collect(), times);
        for (at, found) in (0..).zip(solution) {
            assert!((found - 0.8_f64.powi(at) / (1.0 - 0.8_f64.powi(12))).abs() < 1e-10);
        }
    }

    #[test]
    fn a_breakdown_leaves_finite_numbers() {
        assert_eq!(solve(vec![1.0, 2.0], |_| vec![0.0; 2]), [0.0; 2]);
        assert_eq!(solve(vec![0.0; 2], <[f64]>::to_vec), [0.0; 2]);
    }
}
