//! What is known of one edge: counts of outcomes, or an estimate.

use im_core::check;

use super::beta::{Beta, Z_975};

/// Larger counts than this leave no digits for the uncertainty.
pub(super) const MAX_COUNT: f64 = 1e15;

pub(super) fn check_count(name: &str, count: f64) -> Result<(), im_core::Error> {
    check::that((0.0..=MAX_COUNT).contains(&count), name, count, "between 0 and 1e15")
}

/// What is known of one channel's attempts on one customer, in terms of their *failure*.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Edge {
    /// The channel's position in [`Instance::channels`](super::Instance::channels).
    pub channel: u32,
    /// The customer's position in [`Instance::customers`](super::Instance::customers).
    pub customer: u32,
    /// `x̂`: the estimate of the failure probability.
    pub failure: f64,
    /// `u`: the highest that a D-norm adversary can make it.
    pub worst_failure: f64,
    /// `σ²`: its variance, which shapes the ellipsoid.
    pub variance: f64,
}

/// Outcomes that were observed, or that a Beta prior is worth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Counts {
    pub(super) successes: f64,
    pub(super) failures: f64,
}

impl Counts {
    pub(super) const UNIFORM_PRIOR: Self = Self { successes: 1.0, failures: 1.0 };

    pub(super) fn trials(self) -> f64 {
        self.successes + self.failures
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            successes: self.successes + other.successes,
            failures: self.failures + other.failures,
        }
    }

    /// The law of the failure probability.
    pub(super) fn posterior(self, prior: Self) -> Beta {
        let Self { successes, failures } = self.plus(prior);
        Beta { alpha: failures, beta: successes }
    }
}

/// What a row of input says.
#[derive(Clone, Copy)]
pub(super) enum Evidence {
    Counts(Counts),
    Estimate { probability: f64, lower: f64 },
}

impl Evidence {
    pub(super) fn counts(successes: f64, failures: f64) -> Result<Self, im_core::Error> {
        check_count("successes", successes)?;
        check_count("failures", failures)?;
        Ok(Self::Counts(Counts { successes, failures }))
    }

    pub(super) fn estimate(probability: f64, lower: f64) -> Result<Self, im_core::Error> {
        check::fraction("probability", probability)?;
        let range = format_args!("between 0 and the probability, {probability}");
        check::that((0.0..=probability).contains(&lower), "lower", lower, range)?;
        Ok(Self::Estimate { probability, lower })
    }

    /// The edge, and `1 − x̂` and `1 − u` to full precision.
    pub(super) fn edge(self, channel: u32, customer: u32, prior: Counts) -> (Edge, [f64; 2]) {
        match self {
            Self::Counts(counts) => {
                let law = counts.posterior(prior);
                let failure = law.mean();
                let worst_failure = law.upper_quantile().max(failure);
                let variance = law.variance();
                let success = law.beta / (law.alpha + law.beta);
                let edge = Edge { channel, customer, failure, worst_failure, variance };
                (edge, [success, success.min(1.0 - worst_failure)])
            }
            Self::Estimate { probability, lower } => {
                let failure = 1.0 - probability;
                let worst_failure = 1.0 - lower;
                let variance = ((probability - lower) / Z_975).powi(2);
                (Edge { channel, customer, failure, worst_failure, variance }, [probability, lower])
            }
        }
    }

    pub(super) fn as_counts(self) -> Option<Counts> {
        if let Self::Counts(counts) = self { Some(counts) } else { None }
    }
}

/// Adds the pair to an error about one of its numbers.
pub(super) fn name_pair(error: im_core::Error, channel: &str, customer: &str) -> im_core::Error {
    match error {
        im_core::Error::InvalidParameter { name, value, expected } => {
            check::invalid(format_args!("{name} of {channel:?} -> {customer:?}"), value, expected)
        }
        other => other,
    }
}
