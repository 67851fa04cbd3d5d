//! How covariance falls with distance.

use im_core::check;

/// The correlation of two points, as a function of their distance `r` in length scales.
///
/// Each is positive semidefinite on vectors and on sets. The formulas are those of Rasmussen and
/// Williams, ["Gaussian Processes for Machine Learning"](https://doi.org/10.7551/mitpress/3206.001.0001).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Kernel {
    /// `exp(−r²/2)`, for very smooth functions.
    #[default]
    SquaredExponential,
    /// `exp(−r)`, for rough ones.
    Matern12,
    /// `(1 + √3·r)·exp(−√3·r)`.
    Matern32,
    /// `(1 + √5·r + 5r²/3)·exp(−√5·r)`.
    Matern52,
}

impl Kernel {
    /// The correlation at `r²`, and its derivative by `r²`.
    #[inline]
    pub(crate) fn at(self, squared: f64) -> (f64, f64) {
        // Further out the correlation is 0 anyway, and an infinite distance would give NaN.
        let squared = squared.min(1e8);
        let decaying = |factor: f64| {
            let r = (factor * squared).sqrt();
            (r, (-r).exp())
        };
        match self {
            Self::SquaredExponential => {
                let correlation = (-squared / 2.0).exp();
                (correlation, -correlation / 2.0)
            }
            Self::Matern12 => {
                let (r, decay) = decaying(1.0);
                (decay, if r > 0.0 { -decay / (2.0 * r) } else { 0.0 })
            }
            Self::Matern32 => {
                let (r, decay) = decaying(3.0);
                ((1.0 + r) * decay, -1.5 * decay)
            }
            Self::Matern52 => {
                let (r, decay) = decaying(5.0);
                ((1.0 + r + r * r / 3.0) * decay, -5.0 / 6.0 * (1.0 + r) * decay)
            }
        }
    }
}

/// The numbers that set a kernel's scales.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Hyperparameters {
    /// The prior variance of the function at a point.
    pub(crate) variance: f64,
    /// One length for each part of the distance.
    pub(crate) length_scales: Vec<f64>,
    /// The variance of the noise in an observation.
    pub(crate) noise: f64,
}

impl Hyperparameters {
    pub(crate) fn check(&self, parts: usize) -> Result<(), im_core::Error> {
        let in_range = |name: &str, x| {
            check::that((1e-150..=1e150).contains(&x), name, x, "between 1e-150 and 1e150")
        };
        in_range("variance", self.variance)?;
        check::non_negative("noise", self.noise)?;
        check::length("length_scales", self.length_scales.len(), parts)?;
        check::each("length_scales", &self.length_scales, in_range)
    }

    /// `r²` for the parts of a squared distance.
    #[inline]
    pub(crate) fn scaled(&self, parts: &[f64]) -> f64 {
        parts.iter().zip(&self.length_scales).map(|(part, length)| part / (length * length)).sum()
    }

    /// The logarithms of the variance, the length scales and the noise.
    pub(crate) fn logs(&self) -> Vec<f64> {
        [&[self.variance], &self.length_scales[..], &[self.noise]]
            .concat()
            .iter()
            .map(|x| x.ln())
            .collect()
    }

    pub(crate) fn from_logs(logs: &[f64]) -> Self {
        let (all, last): (Vec<f64>, _) =
            (logs.iter().map(|log| log.exp()).collect(), logs.len() - 1);
        Self { variance: all[0], length_scales: all[1..last].to_vec(), noise: all[last] }
    }
}
