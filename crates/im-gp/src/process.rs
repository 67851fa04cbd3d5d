//! The posterior of a process of mean zero. It knows points only by their distances.

use std::f64::consts::TAU;

use ndarray::{Array1, Array2, Axis};

use crate::dense::Cholesky;
use crate::kernel::Hyperparameters;
use crate::{Error, Kernel};

/// A smaller pivot, relative to the variance, is mostly rounding.
const LEAST_PIVOT: f64 = 1e-11;

/// What is added to the noise, relative to the variance, until the pivots are large enough.
const JITTERS: [f64; 5] = [0.0, 1e-10, 1e-8, 1e-6, 1e-4];

/// What a process believes of the function at one point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Prediction {
    /// The posterior mean.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub mean: f64,
    /// The posterior variance of the function, without the noise of a new observation.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub variance: f64,
}

/// For each point, the parts of its squared distance to each earlier one.
pub(crate) type Distances = [Vec<f64>];

#[derive(Debug, Clone)]
pub(crate) struct Process {
    pub(crate) kernel: Kernel,
    pub(crate) scales: Hyperparameters,
    pub(crate) jitter: f64,
    factor: Cholesky,
    values: Array1<f64>,
    /// The covariance's inverse times the values.
    weights: Array1<f64>,
}

impl Process {
    pub(crate) fn new(
        kernel: Kernel,
        scales: Hyperparameters,
        distances: &Distances,
        values: Array1<f64>,
    ) -> Result<Self, Error> {
        let (factor, weights) = Default::default();
        let mut process = Self { kernel, scales, jitter: 0.0, factor, values, weights };
        let mut matrix = Array2::zeros((distances.len(), distances.len()));
        for (i, row) in distances.iter().enumerate() {
            for (j, covariance) in process.covariances(row).enumerate() {
                (matrix[[i, j]], matrix[[j, i]]) = (covariance, covariance);
            }
        }
        for jitter in JITTERS {
            process.jitter = jitter * process.scales.variance;
            matrix.diag_mut().fill(process.diagonal());
            if let Some(factor) =
                Cholesky::new(matrix.clone(), LEAST_PIVOT * process.scales.variance)
            {
                return Ok(Self {
                    weights: factor.solve(process.values.clone()),
                    factor,
                    ..process
                });
            }
        }
        Err(Error::NotPositiveDefinite)
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// The process with the last point of `distances` added, and new values for all. It factorizes
    /// again only if that point needs more jitter.
    pub(crate) fn extended(
        &self,
        distances: &Distances,
        values: Array1<f64>,
    ) -> Result<Self, Error> {
        let column = self.covariances(&distances[self.len()]).collect();
        let least_pivot = LEAST_PIVOT * self.scales.variance;
        let Some(factor) = self.factor.extended(column, self.diagonal(), least_pivot) else {
            return Self::new(self.kernel, self.scales.clone(), distances, values);
        };
        let (weights, scales) = (factor.solve(values.clone()), self.scales.clone());
        Ok(Self { factor, values, weights, scales, ..*self })
    }

    fn diagonal(&self) -> f64 {
        self.scales.variance + self.scales.noise + self.jitter
    }

    fn covariances(&self, distances: &[f64]) -> impl Iterator<Item = f64> {
        let pairs = distances.chunks(self.scales.length_scales.len());
        pairs.map(|parts| self.scales.variance * self.kernel.at(self.scales.scaled(parts)).0)
    }

    /// The posterior mean at a point with these distances to the observed ones.
    pub(crate) fn mean(&self, distances: &[f64]) -> f64 {
        self.covariances(distances)
            .zip(&self.weights)
            .fold(0.0, |sum, (k, weight)| sum + k * weight)
    }

    /// The posterior means at the observed points.
    pub(crate) fn smoothed(&self) -> Array1<f64> {
        &self.values - (self.scales.noise + self.jitter) * &self.weights
    }

    pub(crate) fn predict(&self, points: &[Vec<f64>]) -> Vec<Prediction> {
        let mut cross = Array2::zeros((self.len(), points.len()));
        for (mut column, distances) in cross.columns_mut().into_iter().zip(points) {
            column.iter_mut().zip(self.covariances(distances)).for_each(|(cell, k)| *cell = k);
        }
        let means = self.weights.dot(&cross);
        let explained = self.factor.whiten(cross).mapv_into(|x| x * x).sum_axis(Axis(0));
        let prediction = |(mean, explained): (f64, f64)| Prediction {
            mean,
            variance: (self.scales.variance - explained).max(0.0),
        };
        means.into_iter().zip(explained).map(prediction).collect()
    }

    pub(crate) fn log_likelihood(&self) -> f64 {
        let misfit = self.values.dot(&self.weights);
        -(misfit + self.factor.ln_determinant() + self.len() as f64 * TAU.ln()) / 2.0
    }

    /// The gradient by [`Hyperparameters::logs`]: half the trace of `(w·wᵀ − K⁻¹)·∂K`.
    pub(crate) fn gradient(&self, distances: &Distances) -> Vec<f64> {
        let Hyperparameters { variance, length_scales, noise } = &self.scales;
        let (inverse, count) = (self.factor.inverse(), length_scales.len());
        let surprise = |i: usize, j: usize| self.weights[i] * self.weights[j] - inverse[[i, j]];
        let mut gradient = vec![0.0; count + 2];
        for (i, row) in distances.iter().enumerate() {
            gradient[0] += surprise(i, i) * (variance + self.jitter) / 2.0;
            gradient[count + 1] += surprise(i, i) * noise / 2.0;
            for (j, parts) in row.chunks(count).enumerate() {
                let (correlation, slope) = self.kernel.at(self.scales.scaled(parts));
                let weight = surprise(i, j) * variance;
                gradient[0] += weight * correlation;
                for ((sum, part), length) in gradient[1..].iter_mut().zip(parts).zip(length_scales)
                {
                    *sum -= 2.0 * weight * slope * (part / (length * length)).min(f64::MAX);
                }
            }
        }
        gradient
    }
}
