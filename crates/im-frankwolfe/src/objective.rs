//! The contract between a differentiable function and the methods that maximize it.
use im_core::numerics::vector::{dot, moved};

/// An objective restricted to a line: the value and the slope at a given step.
pub(crate) type Line<'a> = Box<dyn FnMut(f64) -> (f64, f64) + 'a>;

/// A differentiable function to maximize. Every `Fn(&[f64], &mut [f64]) -> f64` is one. Its
/// solutions have a bound only if it is declared concave, as [`concave`] does.
///
/// The methods evaluate it only at feasible points, up to rounding.
pub trait SmoothObjective {
    /// Returns the value at `point`, and overwrites `gradient`, which has the same length.
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64;

    /// The value and the slope along `point + step·direction`, for any step. Override it if that can be prepared once and
    /// then evaluated cheaply: every line search goes through it.
    fn along<'a>(
        &'a self,
        point: &'a [f64],
        direction: &'a [f64],
    ) -> Box<dyn FnMut(f64) -> (f64, f64) + 'a> {
        by_gradients(self, point, direction)
    }

    /// Whether the function is concave. By default it is not: a small gap then shows only
    /// stationarity, and solutions have no bound.
    fn is_concave(&self) -> bool {
        false
    }
}

impl<F: Fn(&[f64], &mut [f64]) -> f64> SmoothObjective for F {
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        self(point, gradient)
    }
}

/// Declares that a closure is concave, which gives its solutions a bound.
pub fn concave(evaluate: impl Fn(&[f64], &mut [f64]) -> f64) -> impl SmoothObjective {
    Concave(evaluate)
}

struct Concave<F>(F);

impl<F: Fn(&[f64], &mut [f64]) -> f64> SmoothObjective for Concave<F> {
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        self.0(point, gradient)
    }

    fn is_concave(&self) -> bool {
        true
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
