//! Gaussian-process regression on any space.

use std::borrow::Borrow;
use std::sync::Arc;

use im_core::{IntoVec, Limits, NodeId, Stop, check, parallel};
use ndarray::{Array1, ArrayBase, ArrayView2, Data, Ix2};

use crate::fit::{Fit, guess};
use crate::kernel::Hyperparameters;
use crate::process::Process;
use crate::space::{Space, Vectors};
use crate::{Error, Kernel, Prediction, Sets};

/// A prior over functions, with the covariance `variance·kernel(distance / length_scale)`.
///
/// Given observations `y` with covariance `K`, the posterior mean at a point is `kᵀK⁻¹y` and its variance
/// is `variance − kᵀK⁻¹k` (Rasmussen and Williams, ["Gaussian Processes for Machine
/// Learning"](https://doi.org/10.7551/mitpress/3206.001.0001)). `n` observations take `O(n³)` time and
/// `O(n²)` memory, and so does each step of fitting.
///
/// `T` is what a point consists of: `f64` for vectors, and `NodeId` for sets.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`kernel`](Self::kernel) | squared exponential | |
/// | [`variance`](Self::variance) | 1 | above 0 |
/// | [`length_scales`](Self::length_scales) | 1 each | above 0 |
/// | [`noise`](Self::noise) | 0 | 0 or more |
/// | [`mean`](Self::mean) | 0; when fitting, that of the values | finite |
/// | [`fit`](Self::fit) | no | |
///
/// ```
/// use im_gp::ndarray::Array2;
/// use im_gp::{GaussianProcess, Kernel};
///
/// let x = Array2::from_shape_fn((12, 1), |(row, _)| row as f64 / 2.0);
/// let y = x.column(0).mapv(f64::sin);
/// let prior = GaussianProcess::on_vectors(1).kernel(Kernel::Matern52).fit(true);
/// let mut posterior = prior.run(&x, &y)?;
/// assert!((posterior.predict([1.2])?.mean - 1.2_f64.sin()).abs() < 0.01);
/// posterior.add([9.0], 9_f64.sin())?;
/// assert!(posterior.predict([9.0])?.variance < 1e-4);
/// # Ok::<(), im_gp::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("GP", "kriging"))]
pub struct GaussianProcess<'a, T> {
    space: Arc<dyn Space<Item = T>>,
    kernel: Kernel,
    scales: Hyperparameters,
    mean: Option<f64>,
    fit: bool,
    limits: Limits<'a>,
}

impl GaussianProcess<'_, f64> {
    /// A prior on vectors, with one length scale for all coordinates.
    pub fn on_vectors(dimension: usize) -> Self {
        Self::new(Arc::new(Vectors { dimension, is_isotropic: true }))
    }

    /// A prior on vectors, with a length scale for each coordinate, so that fitting finds those that matter.
    pub fn anisotropic(dimension: usize) -> Self {
        Self::new(Arc::new(Vectors { dimension, is_isotropic: dimension == 0 }))
    }
}

impl GaussianProcess<'_, NodeId> {
    /// A prior on sets of nodes, with one length scale.
    pub fn on_sets(sets: Sets) -> Self {
        Self::new(Arc::new(sets))
    }
}

impl<'a, T: Clone + Sync> GaussianProcess<'a, T> {
    fn new(space: Arc<dyn Space<Item = T>>) -> Self {
        let scales =
            Hyperparameters { variance: 1.0, length_scales: vec![1.0; space.parts()], noise: 0.0 };
        Self {
            space,
            kernel: Kernel::default(),
            scales,
            mean: None,
            fit: false,
            limits: Limits::default(),
        }
    }

    im_core::setters! {
        /// How correlation falls with distance.
        kernel(kernel: Kernel);
        /// The variance of the function at a point.
        variance(variance: f64) => scales.variance = variance;
        /// One length, or one for each coordinate if the prior is [anisotropic](Self::anisotropic).
        length_scales<K>(length_scales: impl IntoVec<f64, K>) => scales.length_scales = length_scales.into_list();
        /// The variance of the noise in an observation.
        noise(noise: f64) => scales.noise = noise;
        /// The function's constant prior mean.
        mean(mean: f64) => mean = Some(mean);
        /// Whether to choose the variance, the length scales and the noise by marginal likelihood. The fit
        /// climbs from the values given and from two guesses, for at most 1,000 steps unless told otherwise.
        fit(fit: bool);
    }

    im_core::limit_setters!('a, max_iterations, "steps of fitting");

    /// Conditions on the value observed at each point. Points may repeat, and there may be none.
    ///
    /// `points` is a borrowed matrix or a view with a point in each row, or any list of borrowed points.
    ///
    /// # Errors
    /// If an option is out of range, a point is not in the space, or a value is missing or not finite.
    #[expect(private_bounds, reason = "callers pass points, and never name the trait")]
    pub fn run<K>(
        &self,
        points: impl Points<T, K>,
        values: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Result<Posterior<T>, Error> {
        self.scales.check(self.space.parts())?;
        let points = checked(&*self.space, points)?;
        let values: Vec<f64> = owned(values);
        check::length("the list of values", values.len(), points.len())?;
        check::each("values", &values, check::finite)?;
        let average = || values.iter().fold(0.0, |sum, value| sum + value / values.len() as f64);
        let mean = self.mean.unwrap_or_else(|| if self.fit { average() } else { 0.0 });
        check::finite("mean", mean)?;
        let row = |at: usize| distances_to(&*self.space, &points[at], &points[..at]);
        let distances = parallel::map(0..points.len(), row);
        let centred: Array1<f64> = values.iter().map(|value| value - mean).collect();
        let (process, stop) = if self.fit && !points.is_empty() {
            self.fitted(&Fit {
                kernel: self.kernel,
                distances: &distances,
                values: &centred,
                tolerance: 1e-4,
            })?
        } else {
            (
                Process::new(self.kernel, self.scales.clone(), &distances, centred.clone())?,
                Stop::Complete,
            )
        };
        let (space, centred) = (self.space.clone(), centred.to_vec());
        Ok(Posterior { space, mean, points, centred, distances, process, stop })
    }

    fn fitted(&self, fit: &Fit) -> Result<(Process, Stop), Error> {
        let mut monitor = self.limits.clone().or_work(1000).start();
        let smooth = guess(fit.distances, fit.values, self.space.parts());
        let length_scales = smooth.length_scales.iter().map(|length| length / 10.0).collect();
        let wiggly = Hyperparameters { length_scales, ..smooth };
        let (mut best, mut stop) = fit.climb(&smooth, &mut monitor)?;
        for start in [&wiggly, &self.scales] {
            let (other, end) = fit.climb(start, &mut monitor)?;
            if other.log_likelihood() > best.log_likelihood() {
                (best, stop) = (other, end);
            }
        }
        Ok((best, stop))
    }
}

/// A [`GaussianProcess`] that has seen observations.
#[derive(Debug, Clone)]
pub struct Posterior<T> {
    space: Arc<dyn Space<Item = T>>,
    mean: f64,
    points: Vec<Vec<T>>,
    centred: Vec<f64>,
    distances: Vec<Vec<f64>>,
    process: Process,
    stop: Stop,
}

impl<T: Clone + Sync> Posterior<T> {
    /// The belief at one point, in `O(n²)` time.
    ///
    /// # Errors
    /// If the point is not in the space.
    pub fn predict(&self, point: impl IntoIterator<Item: Borrow<T>>) -> Result<Prediction, Error> {
        Ok(self.predict_all([&owned(point)])?[0])
    }

    /// The beliefs at many points, which is faster than one by one. They are given as to
    /// [`GaussianProcess::run`].
    ///
    /// # Errors
    /// If a point is not in the space.
    #[expect(private_bounds, reason = "callers pass points, and never name the trait")]
    pub fn predict_all<K>(&self, points: impl Points<T, K>) -> Result<Vec<Prediction>, Error> {
        let block = |points: &[Vec<T>]| {
            let rows = points.iter().map(|point| distances_to(&*self.space, point, &self.points));
            self.process.predict(&Vec::from_iter(rows))
        };
        let blocks = parallel::map(checked(&*self.space, points)?.chunks(128), block);
        let shifted = |found: Prediction| Prediction { mean: self.mean + found.mean, ..found };
        Ok(blocks.into_iter().flatten().map(shifted).collect())
    }

    /// Adds an observation in `O(n²)` time, at the present hyperparameters.
    ///
    /// # Errors
    /// If the point is not in the space or the value is not finite. The posterior is then unchanged.
    pub fn add(
        &mut self,
        point: impl IntoIterator<Item: Borrow<T>>,
        value: f64,
    ) -> Result<(), Error> {
        let point = owned(point);
        self.space.check(&point)?;
        check::finite("the observed value", value)?;
        self.distances.push(distances_to(&*self.space, &point, &self.points));
        let centred = [&self.centred[..], &[value - self.mean]].concat();
        let extended = self.process.extended(&self.distances, centred.iter().copied().collect());
        self.process = extended.inspect_err(|_| self.distances.truncate(self.points.len()))?;
        self.centred = centred;
        self.points.push(point);
        Ok(())
    }

    /// The logarithm of the observations' density under the prior.
    pub fn log_likelihood(&self) -> f64 {
        self.process.log_likelihood()
    }

    /// Its gradient by the logarithms of the variance, of each length scale, and of the noise.
    pub fn log_likelihood_gradient(&self) -> Vec<f64> {
        self.process.gradient(&self.distances)
    }

    /// The prior variance of the function at a point, as given or as fitted.
    pub fn variance(&self) -> f64 {
        self.process.scales.variance
    }

    /// The length scales, as given or as fitted.
    pub fn length_scales(&self) -> &[f64] {
        &self.process.scales.length_scales
    }

    /// The variance of the noise in an observation, as given or as fitted.
    pub fn noise(&self) -> f64 {
        self.process.scales.noise
    }

    /// What was added to the noise because the covariance was nearly singular; usually 0.
    pub fn jitter(&self) -> f64 {
        self.process.jitter
    }

    /// Why the fit ended; `Complete` if none was asked for.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// A list of points. `Kind` keeps the implementations apart, and is inferred.
trait Points<T, Kind> {
    fn into_points(self) -> Vec<Vec<T>>;
}

impl<'p, T: Clone + 'p, List: IntoIterator<Item: IntoIterator<Item = &'p T>>> Points<T, ()>
    for List
{
    fn into_points(self) -> Vec<Vec<T>> {
        self.into_iter().map(owned).collect()
    }
}

impl<T: Clone, S: Data<Elem = T>> Points<T, Ix2> for &ArrayBase<S, Ix2> {
    fn into_points(self) -> Vec<Vec<T>> {
        self.rows().into_iter().map(owned).collect()
    }
}

impl<T: Clone> Points<T, Ix2> for ArrayView2<'_, T> {
    fn into_points(self) -> Vec<Vec<T>> {
        self.rows().into_iter().map(owned).collect()
    }
}

fn owned<T: Clone>(items: impl IntoIterator<Item: Borrow<T>>) -> Vec<T> {
    items.into_iter().map(|item| item.borrow().clone()).collect()
}

fn checked<T, K>(
    space: &dyn Space<Item = T>,
    points: impl Points<T, K>,
) -> Result<Vec<Vec<T>>, Error> {
    let points = points.into_points();
    points.iter().try_for_each(|point| space.check(point))?;
    Ok(points)
}

fn distances_to<T>(space: &dyn Space<Item = T>, point: &[T], others: &[Vec<T>]) -> Vec<f64> {
    let mut parts = Vec::with_capacity(others.len() * space.parts());
    space.distances(point, others, &mut parts);
    parts
}
