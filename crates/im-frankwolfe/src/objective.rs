//! The contract between a differentiable function and the methods that maximize it.

use crate::vector::{dot, moved};

/// An objective restricted to a line: the value and the slope at a given step.
pub type Line<'a> = Box<dyn FnMut(f64) -> (f64, f64) + 'a>;

/// A differentiable function to maximize. Every `Fn(&[f64], &mut [f64]) -> f64` is one, and is
/// taken to be concave unless it is wrapped in [`NotConcave`].
///
/// The methods evaluate it only at feasible points, up to rounding.
pub trait SmoothObjective {
    /// Returns the value at `point`, and overwrites `gradient`, which has the same length.
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64;

    /// The objective along `point + step·direction`. Override it if that can be prepared once and
    /// then evaluated cheaply: every line search goes through it.
    fn along<'a>(&'a self, point: &'a [f64], direction: &'a [f64]) -> Line<'a> {
        by_gradients(self, point, direction)
    }

    /// Whether the function is concave. If not, a small gap shows only stationarity, and solutions
    /// have no bound.
    fn is_concave(&self) -> bool {
        true
    }
}

impl<F: Fn(&[f64], &mut [f64]) -> f64> SmoothObjective for F {
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        self(point, gradient)
    }
}

/// Declares that a closure is not concave, so that its solutions claim no bound.
#[derive(Debug, Clone, Copy)]
pub struct NotConcave<F: Fn(&[f64], &mut [f64]) -> f64>(pub F);

impl<F: Fn(&[f64], &mut [f64]) -> f64> SmoothObjective for NotConcave<F> {
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        self.0(point, gradient)
    }

    fn is_concave(&self) -> bool {
        false
    }
}

/// A line that costs a whole gradient at every step.
pub(crate) fn by_gradients<'a>(
    objective: &'a (impl SmoothObjective + ?Sized),
    point: &'a [f64],
    direction: &'a [f64],
) -> Line<'a> {
    let mut gradient = vec![0.0; point.len()];
    Box::new(move |step| {
        let value = objective.evaluate(&moved(point, step, direction), &mut gradient);
        (value, dot(&gradient, direction))
    })
}
