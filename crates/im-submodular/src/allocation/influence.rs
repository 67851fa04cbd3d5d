//! The influence and its mean, with gradients.
//!
//! Each is built from the customers' products `Π E[X^y]`, formed as sums of logarithms.

use im_core::{check, parallel};

use super::Instance;
use super::quadratic::{OuterProducts, Quadratic};
use crate::Error;

/// Stands for `ln 0`. Being finite, it gives `0^0 = 1` and no NaN.
const LOG_OF_ZERO: f64 = -1e100;

/// Customers are handed to threads in blocks of this many.
pub(super) const BLOCK: usize = 1024;

pub(super) fn logarithm(failure: f64) -> f64 {
    failure.ln().max(LOG_OF_ZERO)
}

/// The logarithm of `failure = 1 − success`, from whichever has more digits.
pub(super) fn precise_logarithm(failure: f64, success: f64) -> f64 {
    if success < 0.01 { (-success).ln_1p() } else { logarithm(failure) }
}

/// `1 − exp(log_survival)`. `exp_m1` is slower, and needed only near 0.
pub(super) fn chance_won(log_survival: f64) -> f64 {
    if log_survival < -0.01 { 1.0 - log_survival.exp() } else { -log_survival.exp_m1() }
}

impl Instance {
    /// `I(x̂, y)`: the influence of `amounts` if the estimates are right, and its derivative in each amount.
    ///
    /// An unused channel that is sure to win a customer has no finite derivative, and gets about 1e100.
    ///
    /// # Errors
    /// Unless there is one finite amount of 0 or more for each channel.
    pub fn influence(&self, amounts: &[f64]) -> Result<(f64, Vec<f64>), Error> {
        self.check_amounts(amounts)?;
        Ok(self.model_at_logs(&self.log_estimates(), amounts).into_tangent())
    }

    /// `E[I(X, y)]` over the posterior, and its gradient.
    ///
    /// # Errors
    /// As [`influence`](Self::influence).
    pub fn expected_influence(&self, amounts: &[f64]) -> Result<(f64, Vec<f64>), Error> {
        self.check_amounts(amounts)?;
        Ok(self.expected(amounts).into_tangent())
    }

    /// Each channel's part of the [expected influence](Self::expected_influence). Channels that reach the same
    /// customer share the win in proportion to the logarithms of their chances to fail.
    ///
    /// # Errors
    /// As [`influence`](Self::influence).
    pub fn influence_by_channel(&self, amounts: &[f64]) -> Result<Vec<f64>, Error> {
        self.check_amounts(amounts)?;
        let mut parts = vec![0.0; amounts.len()];
        for (customer, size) in self.sizes.iter().enumerate() {
            let log_failure = |edge: usize| {
                let channel = self.edges[edge].channel as usize;
                (channel, self.log_moment(edge, amounts[channel])[0])
            };
            let logs: Vec<(usize, f64)> = self.span(customer).map(log_failure).collect();
            let total: f64 = logs.iter().map(|(_, log)| log).sum();
            for (channel, log) in logs.into_iter().filter(|&(_, log)| log < 0.0) {
                parts[channel] += size * chance_won(total) * (log / total);
            }
        }
        Ok(parts)
    }

    pub(super) fn check_amounts(&self, amounts: &[f64]) -> Result<(), im_core::Error> {
        check::length("amounts", amounts.len(), self.channels().len())?;
        check::each("amounts", amounts, check::non_negative)
    }

    pub(super) fn log_estimate(&self, edge: usize) -> f64 {
        precise_logarithm(self.edges[edge].failure, self.successes[edge][0])
    }

    pub(super) fn log_estimates(&self) -> Vec<f64> {
        (0..self.edges.len()).map(|edge| self.log_estimate(edge)).collect()
    }

    pub(super) fn model_at_logs(&self, log_failures: &[f64], amounts: &[f64]) -> Quadratic {
        let term = |edge: usize, amount| [amount * log_failures[edge], log_failures[edge], 0.0];
        self.sum(amounts, term)
    }

    pub(super) fn expected(&self, amounts: &[f64]) -> Quadratic {
        self.sum(amounts, |edge, amount| self.log_moment(edge, amount))
    }

    fn log_moment(&self, edge: usize, power: f64) -> [f64; 3] {
        let Some(counts) = &self.counts else {
            let log = self.log_estimate(edge);
            return [power * log, log, 0.0];
        };
        counts[edge].posterior(self.prior).log_moment(power)
    }

    /// `Σₜ size·(1 − exp Σₛ term)`, where `term(edge, amount)` also gives its first two derivatives.
    fn sum(&self, amounts: &[f64], term: impl Fn(usize, f64) -> [f64; 3] + Sync) -> Quadratic {
        let customers = self.customers().len();
        let block = |first: usize| {
            let end = customers.min(first + BLOCK);
            let size = self.span(end - 1).end - self.span(first).start;
            let (mut rows, mut entries) =
                (Vec::with_capacity(end - first), Vec::with_capacity(size));
            let (mut value, mut bends) = (0.0, Vec::with_capacity(size));
            for customer in first..end {
                let mut log_survival = 0.0;
                for edge in self.span(customer) {
                    let channel = self.edges[edge].channel;
                    let [log, slope, bend] = term(edge, amounts[channel as usize].max(0.0));
                    log_survival += log;
                    entries.push((channel, slope));
                    bends.push(bend);
                }
                let survival = f64::exp(log_survival);
                let won = if survival < 0.9 { 1.0 - survival } else { -f64::exp_m1(log_survival) };
                rows.push((self.sizes[customer] * survival, entries.len()));
                value += self.sizes[customer] * won;
            }
            (value, OuterProducts { rows, entries }, bends)
        };
        let blocks = parallel::map((0..customers).step_by(BLOCK), block);
        let (mut value, mut products) = (0.0, Vec::new());
        let (mut gradient, mut diagonal) = (vec![0.0; amounts.len()], vec![0.0; amounts.len()]);
        for (part, block, bends) in blocks {
            let mut bends = bends.iter();
            for (unwon, row) in block.iter() {
                for (&(channel, slope), bend) in row.iter().zip(&mut bends) {
                    gradient[channel as usize] -= unwon * slope;
                    diagonal[channel as usize] += unwon * bend;
                }
            }
            value += part;
            products.push(block);
        }
        Quadratic { value, height: value, gradient, diagonal, products }
    }
}
