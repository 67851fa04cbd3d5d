//! Non-negative points with a fixed sum.

use im_core::check;
use im_core::numerics::capped_simplex_shift;

use super::{FEASIBILITY, FeasibleSet};
use crate::Error;

/// The points `x ≥ 0`, of any length, with `Σx = total`.
///
/// # Errors
/// Unless `total` is finite and above 0.
pub fn simplex(total: f64) -> Result<impl FeasibleSet, Error> {
    check::positive("total", total)?;
    Ok(Simplex { total })
}

struct Simplex {
    total: f64,
}

impl Simplex {
    fn rescale(&self, point: &mut [f64]) {
        let factor = self.total / point.iter().sum::<f64>();
        point.iter_mut().for_each(|x| *x *= factor);
    }
}

/// This changes neither projection, and keeps the digits of the entries that stay above 0.
fn lower_by_largest(point: &mut [f64]) {
    let largest = point.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    point.iter_mut().for_each(|x| *x -= largest);
}

/// Projects on the points `x ≥ 0` with `sizes·x = total`. A size of 0 fixes its entry at 0.
pub(crate) fn project_on_simplex(point: &mut [f64], sizes: &[f64], total: f64) {
    let entries = point.iter().zip(sizes).map(|(&x, &size)| [x, size, f64::INFINITY]);
    let add = |(sum, squares), [x, size, _]: [f64; 3]| (sum + size * x, squares + size * size);
    let (sum, squares) = entries.clone().fold((0.0, 0.0), add);
    // The shift that would do if entries could be negative is a lower limit.
    let least = (sum - total) / squares;
    let shift = capped_simplex_shift(entries, total, least);
    for (x, &size) in point.iter_mut().zip(sizes) {
        *x = if size > 0.0 { (*x - shift * size).max(0.0) } else { 0.0 };
    }
}

impl FeasibleSet for Simplex {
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

    fn project(&self, point: &mut [f64]) -> bool {
        lower_by_largest(point);
        project_on_simplex(point, &vec![1.0; point.len()], self.total);
        self.rescale(point);
        true
    }

    fn project_exp(&self, logs: &mut [f64]) -> bool {
        lower_by_largest(logs);
        logs.iter_mut().for_each(|x| *x = x.exp());
        self.rescale(logs);
        true
    }
}
