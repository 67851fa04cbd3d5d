//! The influence, its mean and its variance, with gradients.
//!
//! Each is built from the customers' products `Π E[X^y]`, formed as sums of logarithms.

use im_core::check;
use rayon::prelude::*;

use super::Instance;
use crate::Error;

/// Stands for `ln 0`. Being finite, it gives `0^0 = 1` and no NaN.
const LOG_OF_ZERO: f64 = -1e100;

/// Customers are handed to threads in blocks of this many.
pub(super) const BLOCK: usize = 1024;

/// A quantity at a plan.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Evaluation {
    /// Its value.
    pub value: f64,
    /// Its derivative in each channel's amount. An unused channel that is sure to win a customer
    /// has no finite one, and gets about 1e100.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub gradient: Vec<f64>,
}

pub(super) fn logarithm(failure: f64) -> f64 {
    failure.ln().max(LOG_OF_ZERO)
}

impl Instance {
    /// `I(x̂, y)`: the influence of `amounts` if the estimates are right.
    ///
    /// # Errors
    /// Unless there is one finite amount of 0 or more for each channel.
    pub fn influence(&self, amounts: &[f64]) -> Result<Evaluation, Error> {
        self.check_amounts(amounts)?;
        Ok(self.at_logs(&self.log_estimates(), amounts))
    }

    /// `I(x, y)` for other failure probabilities, one for each of the [`edges`](Self::edges).
    ///
    /// # Errors
    /// As [`influence`](Self::influence), and unless there is one probability for each edge.
    pub fn influence_at(&self, failures: &[f64], amounts: &[f64]) -> Result<Evaluation, Error> {
        self.check_amounts(amounts)?;
        check::length("failures", failures.len(), self.edges.len())?;
        check::each("failures", failures, check::fraction)?;
        Ok(self.at_logs(&failures.iter().copied().map(logarithm).collect::<Vec<_>>(), amounts))
    }

    /// `E[I(X, y)]` over the posterior.
    ///
    /// # Errors
    /// As [`influence`](Self::influence).
    pub fn expected_influence(&self, amounts: &[f64]) -> Result<Evaluation, Error> {
        self.check_amounts(amounts)?;
        Ok(self.expected(amounts))
    }

    /// `Var[I(X, y)]` over the posterior.
    ///
    /// # Errors
    /// As [`influence`](Self::influence).
    pub fn variance(&self, amounts: &[f64]) -> Result<Evaluation, Error> {
        self.check_amounts(amounts)?;
        let second_moments = |edge, amount: f64| {
            let (log, slope) = self.log_moment(edge, 2.0 * amount);
            (log, 2.0 * slope)
        };
        let squared_means = |edge, amount| {
            let (log, slope) = self.log_moment(edge, amount);
            (2.0 * log, 2.0 * slope)
        };
        // Both sums have the form Σ(1 − product), and the variance is the products' difference.
        let (second, first) = (self.sum(amounts, second_moments), self.sum(amounts, squared_means));
        let gradient = first
            .gradient
            .iter()
            .zip(second.gradient)
            .map(|(first, second)| first - second)
            .collect();
        Ok(Evaluation { value: (first.value - second.value).max(0.0), gradient })
    }

    pub(super) fn check_amounts(&self, amounts: &[f64]) -> Result<(), im_core::Error> {
        check::length("amounts", amounts.len(), self.channels().len())?;
        check::each("amounts", amounts, check::non_negative)
    }

    pub(super) fn log_estimates(&self) -> Vec<f64> {
        self.edges.iter().map(|edge| logarithm(edge.failure)).collect()
    }

    pub(super) fn at_logs(&self, log_failures: &[f64], amounts: &[f64]) -> Evaluation {
        self.sum(amounts, |edge, amount| (amount * log_failures[edge], log_failures[edge]))
    }

    pub(super) fn expected(&self, amounts: &[f64]) -> Evaluation {
        self.sum(amounts, |edge, amount| self.log_moment(edge, amount))
    }

    fn log_moment(&self, edge: usize, power: f64) -> (f64, f64) {
        let Some(posteriors) = &self.posteriors else {
            let log = logarithm(self.edges[edge].failure);
            return (power * log, log);
        };
        posteriors[edge].log_moment(power)
    }

    /// `Σₜ (1 − exp Σₛ term)`, where `term(edge, amount)` also gives its derivative.
    fn sum(&self, amounts: &[f64], term: impl Fn(usize, f64) -> (f64, f64) + Sync) -> Evaluation {
        let customers = self.customers().len();
        let block = |first: usize| {
            let (mut value, mut slopes) = (0.0, Vec::new());
            for customer in first..customers.min(first + BLOCK) {
                let (start, mut log_survival) = (slopes.len(), 0.0);
                for edge in self.span(customer) {
                    let (log, slope) =
                        term(edge, amounts[self.edges[edge].channel as usize].max(0.0));
                    log_survival += log;
                    slopes.push(slope);
                }
                let survival = f64::exp(log_survival);
                slopes[start..].iter_mut().for_each(|slope| *slope *= -survival);
                value += if survival < 0.9 { 1.0 - survival } else { -f64::exp_m1(log_survival) };
            }
            (value, slopes)
        };
        let blocks: Vec<(f64, Vec<f64>)> =
            (0..customers).into_par_iter().step_by(BLOCK).map(block).collect();
        let mut gradient = vec![0.0; amounts.len()];
        for (slope, edge) in blocks.iter().flat_map(|(_, slopes)| slopes).zip(&self.edges) {
            gradient[edge.channel as usize] += slope;
        }
        Evaluation { value: blocks.iter().fold(0.0, |sum, (value, _)| sum + value), gradient }
    }
}
