//! The process behind a study, as a function of the observations alone.
//!
//! Hyperparameters are fitted at fixed counts of observations, and the others are added in between. A
//! study that is resumed from records therefore goes on exactly as it would have.

use im_core::Limits;
use ndarray::Array1;

use crate::fit::{Fit, guess};
use crate::process::Process;
use crate::{Error, Kernel};

const FIT_STEPS: u64 = 30;

#[derive(Debug, Clone)]
pub(super) struct Surrogate {
    kernel: Kernel,
    distances: Vec<Vec<f64>>,
    values: Vec<f64>,
    process: Option<Process>,
}

/// Maps values to a mean of 0 and a variance of 1.
#[derive(Clone, Copy)]
pub(super) struct Standard {
    pub(super) mean: f64,
    pub(super) deviation: f64,
}

impl Standard {
    fn of(values: &[f64]) -> Self {
        // Dividing by the largest keeps the sums and squares finite.
        let unit = values.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        let scaled: Array1<f64> = values.iter().map(|value| value / unit).collect();
        let mean = unit * scaled.mean().unwrap_or(0.0);
        Self { mean, deviation: unit * scaled.std(0.0).max(1e-12) }
    }

    pub(super) fn apply(self, value: f64) -> f64 {
        value / self.deviation - self.mean / self.deviation
    }
}

/// The greatest count up to `count` at which there is a fit. The counts grow by a quarter.
fn last_fit(count: usize) -> usize {
    let counts = std::iter::successors(Some(1_usize), |at| Some(at + at.div_ceil(4)));
    counts.take_while(|&at| at <= count).last().unwrap_or(0)
}

impl Surrogate {
    pub(super) fn new(kernel: Kernel) -> Self {
        Self { kernel, distances: Vec::new(), values: Vec::new(), process: None }
    }

    pub(super) fn observe(&mut self, distances: Vec<f64>, value: f64) {
        self.distances.push(distances);
        self.values.push(value);
    }

    /// The process of the standardized values, of which there must be some.
    pub(super) fn current(&mut self) -> Result<(&Process, Standard), Error> {
        let standardized = |count: usize| {
            let standard = Standard::of(&self.values[..count]);
            self.values[..count].iter().map(|&value| standard.apply(value)).collect()
        };
        let fitted = last_fit(self.values.len());
        let mut process = match self.process.take() {
            Some(process) if process.len() >= fitted => process,
            _ => {
                let (distances, values) = (&self.distances[..fitted], &standardized(fitted));
                let fit = Fit { kernel: self.kernel, distances, values, tolerance: 0.05 };
                fit.climb(
                    &guess(distances, values, 1),
                    &mut Limits::default().work(FIT_STEPS).start(),
                )?
                .0
            }
        };
        for count in process.len() + 1..=self.values.len() {
            process = process.extended(&self.distances[..count], standardized(count))?;
        }
        Ok((self.process.insert(process), Standard::of(&self.values)))
    }
}
