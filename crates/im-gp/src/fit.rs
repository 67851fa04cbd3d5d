//! Hyperparameters of the greatest marginal likelihood.
//!
//! There are few of them, in a box, and their slopes differ by many orders of magnitude. Rprop
//! (Riedmiller and Braun) suits that: each logarithm has a step of its own, which grows while its slope
//! keeps its sign and shrinks when that turns.

use im_core::{Monitor, Stop};
use ndarray::Array1;

use crate::kernel::Hyperparameters;
use crate::process::{Distances, Process};
use crate::{Error, Kernel};

/// The ranges of the variance, a length and the noise, as factors on their guesses.
const RANGES: [(f64, f64); 3] = [(1e-4, 1e4), (1e-3, 1e3), (1e-8, 1e3)];

/// Scales that suit the data: the values' mean square, the typical distances, and a little noise.
pub(crate) fn guess(distances: &Distances, values: &Array1<f64>, parts: usize) -> Hyperparameters {
    let usable = |x: f64| if (1e-140..1e140).contains(&x) { x } else { 1.0 };
    let pairs = (distances.len() * distances.len().saturating_sub(1) / 2) as f64;
    let length = |part: usize| {
        let total: f64 =
            distances.iter().flat_map(|row| row.iter().skip(part).step_by(parts)).sum();
        usable((parts as f64 * total / pairs).sqrt())
    };
    let variance = usable(values.dot(values) / values.len() as f64);
    Hyperparameters {
        variance,
        length_scales: (0..parts).map(length).collect(),
        noise: variance / 100.0,
    }
}

pub(crate) struct Fit<'d> {
    pub(crate) kernel: Kernel,
    pub(crate) distances: &'d Distances,
    pub(crate) values: &'d Array1<f64>,
    /// The step in a logarithm below which it has settled.
    pub(crate) tolerance: f64,
}

impl Fit<'_> {
    /// Climbs from `start`, one unit of work a step, and returns the best process met.
    pub(crate) fn climb(
        &self,
        start: &Hyperparameters,
        monitor: &mut Monitor,
    ) -> Result<(Process, Stop), Error> {
        let centre = guess(self.distances, self.values, start.length_scales.len()).logs();
        let clamped = |at: usize, log: f64| {
            let (low, high) = RANGES[usize::from(at > 0) + usize::from(at + 1 == centre.len())];
            log.clamp(centre[at] + low.ln(), centre[at] + high.ln())
        };
        let at = |logs: &[f64]| {
            Process::new(
                self.kernel,
                Hyperparameters::from_logs(logs),
                self.distances,
                self.values.clone(),
            )
        };
        let mut logs: Vec<f64> =
            start.logs().into_iter().enumerate().map(|(i, x)| clamped(i, x)).collect();
        let mut moves = vec![(0.5_f64, 0.0); logs.len()];
        let mut current = at(&logs)?;
        let mut best = current.clone();
        loop {
            if let Some(stop) = monitor.stop() {
                return Ok((best, stop));
            }
            let mut is_settled = true;
            for (index, slope) in current.gradient(self.distances).into_iter().enumerate() {
                let (step, last_slope) = &mut moves[index];
                let agreement = slope * *last_slope;
                *step = if agreement < 0.0 {
                    *step / 2.0
                } else if agreement > 0.0 {
                    1.2 * *step
                } else {
                    *step
                }
                .min(2.0);
                *last_slope = if agreement < 0.0 { 0.0 } else { slope };
                let next = clamped(index, logs[index] + step.copysign(slope));
                is_settled &=
                    (next - logs[index]).abs() < self.tolerance || slope.abs() < self.tolerance;
                if agreement >= 0.0 {
                    logs[index] = next;
                }
            }
            if is_settled {
                return Ok((best, Stop::Converged));
            }
            current = at(&logs)?;
            monitor.add_work(1);
            if current.log_likelihood() > best.log_likelihood() {
                best = current.clone();
                monitor.record(best.log_likelihood(), None);
            }
        }
    }
}
