//! Corrections for a residual: conjugate gradients for mutual ties, and BiCGSTAB for any.

use super::system::{Round, System};
use super::vector::{collect, sum, update};

/// Its multiples, less their whole parts, follow no pattern that a graph could share.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

pub(super) struct Found {
    pub(super) correction: Vec<f64>,
    pub(super) passes: usize,
    pub(super) has_converged: bool,
}

/// With mutual ties the system is self-adjoint under the weights `inner/outer`. Entries of weight 0
/// feed into no other, so adding their residual at the end solves them.
pub(super) fn conjugate_gradients(system: &System, mut residual: Vec<f64>, round: &Round) -> Found {
    let (length, weights) = (residual.len(), &system.symmetric_weights);
    let dot = |a: &[f64], b: &[f64]| sum(length, |at| weights[at] * a[at] * b[at]);
    let (mut correction, mut direction) = (vec![0.0; length], residual.clone());
    let (mut size, mut passes, mut has_converged) = (dot(&residual, &residual), 0, false);
    while !has_converged && size > 0.0 && passes < round.passes && !(round.must_stop)() {
        let image = system.times(&direction);
        let step = size / dot(&direction, &image);
        update(&mut correction, |at, old| old + step * direction[at]);
        update(&mut residual, |at, old| old - step * image[at]);
        let next = dot(&residual, &residual);
        let turn = next / size;
        update(&mut direction, |at, old| residual[at] + turn * old);
        (size, passes) = (next, passes + 1);
        has_converged = system.norm_of_senders(&residual) <= round.target;
    }
    update(&mut correction, |at, old| old + residual[at]);
    Found { correction, passes, has_converged }
}

/// `precondition` roughly solves the system for any right side.
pub(super) fn bicgstab(
    system: &System,
    mut residual: Vec<f64>,
    round: &Round,
    precondition: impl Fn(&[f64]) -> Vec<f64>,
) -> Found {
    let (length, scales) = (residual.len(), &system.scales);
    // The usual shadow, the first residual, breaks down at once on a directed cycle.
    let shadow = collect(length, |at| scales[at] * (0.5 + (at as f64 * GOLDEN_RATIO).fract()));
    let overlap_of = |vector: &[f64]| sum(length, |at| shadow[at] * vector[at]);
    let dot = |a: &[f64], b: &[f64]| sum(length, |at| scales[at] * a[at] * (scales[at] * b[at]));
    let (mut correction, mut direction) = (vec![0.0; length], residual.clone());
    let (mut overlap, mut passes, mut has_converged) = (overlap_of(&residual), 0, false);
    let mut advance = |residual: &mut [f64], step: f64, guess: &[f64], image: &[f64]| {
        update(&mut correction, |at, old| old + step * guess[at]);
        update(residual, |at, old| old - step * image[at]);
        system.norm(residual) <= round.target
    };
    while !has_converged && passes < round.passes && !(round.must_stop)() {
        passes += 2;
        let guess = precondition(&direction);
        let image = system.times(&guess);
        let step = overlap / overlap_of(&image);
        if !step.is_normal() {
            break;
        }
        has_converged = advance(&mut residual, step, &guess, &image);
        if has_converged {
            break;
        }
        let guess = precondition(&residual);
        let second = system.times(&guess);
        let damping = dot(&second, &residual) / dot(&second, &second);
        if !damping.is_normal() {
            break;
        }
        has_converged = advance(&mut residual, damping, &guess, &second);
        let next = overlap_of(&residual);
        let turn = next / overlap * step / damping;
        update(&mut direction, |at, old| residual[at] + turn * (old - damping * image[at]));
        overlap = next;
    }
    update(&mut correction, |at, old| old + residual[at]);
    Found { correction, passes, has_converged }
}
