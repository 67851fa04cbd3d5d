//! The minimizers of `f + λ·R` for all `λ`, as one chain from the origin to the top.

use std::time::Duration;

use im_core::{Stop, check};

use super::function::{LatticeFunction, Steps};
use crate::Error;

/// For every `λ`, a point that minimizes `f(x) + λ·R(x)`. The points rise as `λ` falls.
///
/// ```
/// use im_submodular::lattice::Minimize;
///
/// let gain = |x: &[usize]| -(x[0] as f64).sqrt();
/// let path = Minimize::new([101]).path(&gain, &|_, level| level as f64)?;
/// assert_eq!((path.at(0.1), path.at(0.25)), (vec![25], vec![4]));
/// # Ok::<(), im_submodular::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// How many Frank-Wolfe steps were taken.
    pub iterations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    steps: Steps,
    /// The steps in the order in which they are taken, and the `λ` at which each is.
    order: Vec<usize>,
    thresholds: Vec<f64>,
    /// After each number of steps: `f`, `R`, and the base polytope's lower estimate of `f`.
    values: Vec<f64>,
    costs: Vec<f64>,
    estimates: Vec<f64>,
}

/// Where the path crosses a budget.
pub(super) struct Cut {
    pub(super) taken: usize,
    pub(super) value: f64,
    /// How far the point is from minimizing the Lagrangian, at most.
    pub(super) slack: f64,
    pub(super) spent: f64,
    pub(super) multiplier: f64,
    pub(super) neighbor_bound: f64,
    pub(super) lagrangian_bound: f64,
}

impl Cut {
    pub(super) fn bound(&self) -> f64 {
        self.neighbor_bound.max(self.lagrangian_bound).min(self.value)
    }
}

impl Path {
    /// The path of a point `base` of the base polytope and its isotonic `levels`.
    pub(super) fn new(
        function: &dyn LatticeFunction,
        steps: &Steps,
        (step_costs, origin_cost): (&[f64], f64),
        base: &[f64],
        levels: &[f64],
    ) -> Result<Self, Error> {
        let (order, changes) = steps.greedy(function, levels);
        let origin = function.value(&vec![0; steps.dimension()]);
        let running = |start: f64, terms: &[f64]| -> Vec<f64> {
            let add = |sum: &mut f64, &step: &usize| {
                *sum += terms[step];
                Some(*sum)
            };
            std::iter::once(start).chain(order.iter().scan(start, add)).collect()
        };
        let path = Self {
            iterations: 0,
            elapsed: Duration::ZERO,
            stop: Stop::Complete,
            steps: steps.clone(),
            thresholds: order.iter().map(|&step| levels[step]).collect(),
            values: running(origin, &changes),
            costs: running(origin_cost, step_costs),
            estimates: running(origin, base),
            order,
        };
        path.values
            .iter()
            .chain(&path.estimates)
            .try_for_each(|&value| check::finite("the function's value", value))?;
        let rounding = 1e-9 * (path.variation() + origin.abs());
        match path
            .values
            .iter()
            .zip(&path.estimates)
            .find(|&(value, bound)| value + rounding < *bound)
        {
            Some((&value, &bound)) => Err(Error::NotSubmodular { value, bound }),
            None => Ok(path),
        }
    }

    /// The minimizer at `lambda`.
    pub fn at(&self, lambda: f64) -> Vec<usize> {
        // Thresholds that should be equal differ by rounding, so the chain's values decide.
        self.point_after(self.lowest(lambda, self.order.len()).0)
    }

    /// A number that `f(x) + lambda·R(x)` is below at no point.
    pub fn bound_at(&self, lambda: f64) -> f64 {
        let taken = self.thresholds.partition_point(|&threshold| threshold >= lambda);
        self.estimates[taken] + lambda * self.costs[taken]
    }

    /// The entries of `ρ` in descending order: the values of `λ` at which the point takes a step.
    pub fn thresholds(&self) -> &[f64] {
        &self.thresholds
    }

    /// The number of steps, up to `most`, after which `f + lambda·R` is least, and that value.
    fn lowest(&self, lambda: f64, most: usize) -> (usize, f64) {
        let totals =
            (0..=most).map(|taken| (taken, self.values[taken] + lambda * self.costs[taken]));
        totals.reduce(|best, next| if next.1 < best.1 { next } else { best }).unwrap_or_default()
    }

    pub(super) fn point_after(&self, taken: usize) -> Vec<usize> {
        self.steps.point(&self.order[..taken])
    }

    /// The sum of the function's changes along the path, regardless of sign.
    pub(super) fn variation(&self) -> f64 {
        self.values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum()
    }

    /// The largest gap of [`at`](Self::at), leaving out the stretches of `λ` that only rounding has
    /// opened between equal thresholds.
    pub(super) fn worst_slack(&self) -> f64 {
        let total_cost = self.costs[self.order.len()] - self.costs[0];
        let slack = |taken: usize| {
            let stretch = self.thresholds[taken - 1] - self.thresholds[taken];
            (self.values[taken] - self.estimates[taken]).min(stretch * total_cost)
        };
        (1..self.order.len()).map(slack).fold(0.0, f64::max)
    }

    pub(super) fn cut(&self, budget: f64) -> Cut {
        let affordable = self.costs.partition_point(|&cost| cost <= budget).saturating_sub(1);
        let multiplier =
            self.thresholds.get(affordable).map_or(0.0, |threshold| threshold.max(0.0));
        let dual = self.bound_at(multiplier);
        let (taken, value) = self.lowest(0.0, affordable);
        let (_, lagrangian) = self.lowest(multiplier, self.order.len());
        let priced = |cost: f64| if multiplier > 0.0 { dual - multiplier * cost } else { dual };
        Cut {
            taken,
            value,
            slack: if multiplier > 0.0 { lagrangian } else { value } - dual,
            spent: self.costs[taken],
            multiplier,
            neighbor_bound: priced(self.costs[self.order.len().min(affordable + 1)]),
            lagrangian_bound: priced(budget),
        }
    }
}
