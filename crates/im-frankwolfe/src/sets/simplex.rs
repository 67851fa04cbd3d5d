//! Non-negative points with a fixed sum.

use im_core::check;

use super::{EntropicProjection, FEASIBILITY, LinearOracle, Projection, root};
use crate::Error;

/// The points `x ≥ 0`, of any length, with `Σx = total`.
#[derive(Debug, Clone, PartialEq)]
pub struct Simplex {
    total: f64,
}

impl Simplex {
    /// The simplex of points that sum to `total`.
    ///
    /// # Errors
    /// Unless `total` is finite and above 0.
    pub fn new(total: f64) -> Result<Self, Error> {
        check::positive("total", total)?;
        Ok(Self { total })
    }
}

/// Projects on the points `x ≥ 0` with `Σ size(i)·xᵢ = total`. A size of 0 fixes its entry at 0.
pub(crate) fn project_on_simplex(point: &mut [f64], size: impl Fn(usize) -> f64, total: f64) {
    // In terms of `x/size`, all entries are lowered by one level. Measuring from the top keeps the
    // digits that matter.
    for (at, x) in point.iter_mut().enumerate() {
        *x = if size(at) > 0.0 { *x / size(at) } else { f64::NEG_INFINITY };
    }
    let Some((top, &height)) = point.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)) else {
        return;
    };
    point.iter_mut().for_each(|x| *x -= height);
    let level = root(-total / size(top).powi(2), 0.0, 1e-14 * total, |level| {
        point.iter().enumerate().fold((-total, 0.0), |(sum, slope), (at, &x)| {
            let weight = if x > level { size(at).powi(2) } else { 0.0 };
            (sum + weight * (x - level).max(0.0), slope - weight)
        })
    });
    point.iter_mut().enumerate().for_each(|(at, x)| *x = size(at) * (*x - level).max(0.0));
    let factor = total / point.iter().enumerate().map(|(at, x)| size(at) * x).sum::<f64>();
    point.iter_mut().for_each(|x| *x *= factor);
}

impl LinearOracle for Simplex {
    fn maximize(&self, direction: &[f64], vertex: &mut [f64]) {
        vertex.fill(0.0);
        if let Some((x, _)) = vertex.iter_mut().zip(direction).max_by(|a, b| a.1.total_cmp(b.1)) {
            *x = self.total;
        }
    }

    fn contains(&self, point: &[f64]) -> bool {
        let slack = FEASIBILITY * self.total;
        point.iter().all(|&x| x >= -slack)
            && (point.iter().sum::<f64>() - self.total).abs() <= slack
    }
}

impl Projection for Simplex {
    fn project(&self, point: &mut [f64]) {
        project_on_simplex(point, |_| 1.0, self.total);
    }
}

impl EntropicProjection for Simplex {
    fn project_exp(&self, logs: &mut [f64]) {
        let largest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        logs.iter_mut().for_each(|x| *x = (*x - largest).exp());
        let factor = self.total / logs.iter().sum::<f64>();
        logs.iter_mut().for_each(|x| *x *= factor);
    }
}
