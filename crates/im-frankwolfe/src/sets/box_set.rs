//! A lower and an upper bound on every coordinate.

use im_core::check;

use super::{EntropicProjection, FEASIBILITY, LinearOracle, Projection};
use crate::Error;

/// The points with `lower ≤ x ≤ upper`. Every operation takes linear time.
///
/// Mirror descent needs `lower ≥ 0`.
#[derive(Debug, Clone, PartialEq)]
pub struct BoxSet {
    bounds: Vec<(f64, f64)>,
}

impl BoxSet {
    /// The box between two corners.
    ///
    /// # Errors
    /// If their lengths differ, or a pair of bounds is crossed or not finite.
    pub fn new(lower: &[f64], upper: &[f64]) -> Result<Self, Error> {
        check::length("upper", upper.len(), lower.len())?;
        let bounds: Vec<_> = lower.iter().copied().zip(upper.iter().copied()).collect();
        for (at, &(low, high)) in bounds.iter().enumerate() {
            let holds = low.is_finite() && high.is_finite() && low <= high;
            let (name, value) =
                (format_args!("the pair of bounds [{at}]"), format_args!("({low}, {high})"));
            check::that(holds, name, value, "finite and in order")?;
        }
        Ok(Self { bounds })
    }
}

impl LinearOracle for BoxSet {
    fn maximize(&self, direction: &[f64], vertex: &mut [f64]) {
        for ((x, &slope), &(low, high)) in vertex.iter_mut().zip(direction).zip(&self.bounds) {
            *x = if slope > 0.0 { high } else { low };
        }
    }

    fn contains(&self, point: &[f64]) -> bool {
        let fits = |(&x, &(low, high)): (&f64, &(f64, f64))| {
            (x - x.clamp(low, high)).abs() <= FEASIBILITY * low.abs().max(high.abs())
        };
        point.len() == self.bounds.len() && point.iter().zip(&self.bounds).all(fits)
    }

    fn dimension(&self) -> Option<usize> {
        Some(self.bounds.len())
    }
}

impl Projection for BoxSet {
    fn project(&self, point: &mut [f64]) {
        point.iter_mut().zip(&self.bounds).for_each(|(x, &(low, high))| *x = x.clamp(low, high));
    }
}

impl EntropicProjection for BoxSet {
    fn project_exp(&self, logs: &mut [f64]) {
        logs.iter_mut().for_each(|x| *x = x.exp());
        self.project(logs);
    }
}
