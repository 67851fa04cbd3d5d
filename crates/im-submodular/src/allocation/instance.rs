//! Channels, customers, and what is known of the edges between them.

use std::ops::Range;

use im_core::{Number, check};
use im_graph::Labels;
use rayon::prelude::*;

use super::beta::{Beta, Z_975};
use crate::Error;

/// Larger counts than this leave no digits for the uncertainty.
const MAX_COUNT: f64 = 1e15;

/// What is known of one channel's attempts on one customer, in terms of their *failure*.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Edge {
    /// The channel's position in [`Instance::channels`].
    pub channel: u32,
    /// The customer's position in [`Instance::customers`].
    pub customer: u32,
    /// `x̂`: the estimate of the failure probability.
    pub failure: f64,
    /// `u`: the highest that a D-norm adversary can make it.
    pub worst_failure: f64,
    /// `σ²`: its variance, which shapes the ellipsoid.
    pub variance: f64,
}

/// A bipartite network of channels and customers. The two sides have separate names, each numbered
/// in order of first appearance.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    channels: Labels,
    customers: Labels,
    /// Sorted by customer, then by channel.
    pub(super) edges: Vec<Edge>,
    offsets: Vec<usize>,
    /// `1 − x̂` and `1 − u` for each edge, with the digits that a failure probability near 1 lacks.
    pub(super) successes: Vec<[f64; 2]>,
    /// One for each edge, if the instance was made from counts.
    pub(super) posteriors: Option<Vec<Beta>>,
    pub(super) notes: Vec<String>,
}

/// What a row of input says.
#[derive(Clone, Copy)]
pub(super) enum Evidence {
    Counts(Beta),
    Estimate { probability: f64, lower: f64 },
}

impl Evidence {
    pub(super) fn counts(successes: f64, failures: f64) -> Result<Self, im_core::Error> {
        for (name, count) in [("successes", successes), ("failures", failures)] {
            check::that((0.0..=MAX_COUNT).contains(&count), name, count, "between 0 and 1e15")?;
        }
        Ok(Self::Counts(Beta { alpha: 1.0 + failures, beta: 1.0 + successes }))
    }

    pub(super) fn estimate(probability: f64, lower: f64) -> Result<Self, im_core::Error> {
        check::fraction("probability", probability)?;
        let range = format_args!("between 0 and the probability, {probability}");
        check::that((0.0..=probability).contains(&lower), "lower", lower, range)?;
        Ok(Self::Estimate { probability, lower })
    }

    fn edge(self, channel: u32, customer: u32) -> Edge {
        let (failure, worst_failure, variance) = match self {
            Self::Counts(beta) => {
                (beta.mean(), beta.upper_quantile().max(beta.mean()), beta.variance())
            }
            Self::Estimate { probability, lower } => {
                (1.0 - probability, 1.0 - lower, ((probability - lower) / Z_975).powi(2))
            }
        };
        Edge { channel, customer, failure, worst_failure, variance }
    }

    fn successes(self, edge: &Edge) -> [f64; 2] {
        match self {
            Self::Counts(Beta { alpha, beta }) => {
                let mean = beta / (alpha + beta);
                [mean, mean.min(1.0 - edge.worst_failure)]
            }
            Self::Estimate { probability, lower } => [probability, lower],
        }
    }
}

#[derive(Default)]
pub(super) struct Builder {
    channels: Labels,
    customers: Labels,
    /// `(customer, channel, evidence)`.
    rows: Vec<(u32, u32, Evidence)>,
}

impl Builder {
    pub(super) fn push(
        &mut self,
        channel: &str,
        customer: &str,
        evidence: Evidence,
    ) -> Result<(), im_graph::Error> {
        self.rows.push((
            self.customers.intern(customer)?,
            self.channels.intern(channel)?,
            evidence,
        ));
        Ok(())
    }

    pub(super) fn build(self) -> Result<Instance, Error> {
        let Self { channels, customers, mut rows } = self;
        check::that(!rows.is_empty(), "the number of edges", 0, "at least 1")?;
        rows.par_sort_unstable_by_key(|&(customer, channel, _)| (customer, channel));
        if let Some(pair) =
            rows.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1))
        {
            let name = |labels: &Labels, id| labels.get(id).unwrap_or_default().to_owned();
            return Err(Error::RepeatedEdge {
                channel: name(&channels, pair[0].1),
                customer: name(&customers, pair[0].0),
            });
        }
        let posterior = |&(.., evidence): &(_, _, _)| {
            if let Evidence::Counts(beta) = evidence { Some(beta) } else { None }
        };
        let posteriors = rows.iter().map(posterior).collect();
        let offsets = (0..=customers.len() as u32)
            .map(|customer| rows.partition_point(|row| row.0 < customer))
            .collect();
        let edges: Vec<Edge> = rows
            .par_iter()
            .map(|&(customer, channel, evidence)| evidence.edge(channel, customer))
            .collect();
        let successes = rows.iter().zip(&edges).map(|(row, edge)| row.2.successes(edge)).collect();
        Ok(Instance {
            channels,
            customers,
            edges,
            offsets,
            successes,
            posteriors,
            notes: Vec::new(),
        })
    }
}

impl Instance {
    /// An instance from `(channel, customer, successes, failures)`.
    ///
    /// With a uniform prior the failure probability is `Beta(1 + failures, 1 + successes)`. `x̂` is
    /// its mean, `σ²` its variance and `u` its 97.5% quantile.
    ///
    /// # Errors
    /// If there is no edge, a pair is repeated, or a count is negative or not a number.
    pub fn from_counts<L: AsRef<str>>(
        edges: impl IntoIterator<Item = (L, L, f64, f64)>,
    ) -> Result<Self, Error> {
        Self::from_rows(edges, Evidence::counts)
    }

    /// As [`from_counts`](Self::from_counts), for labels and counts of any type, such as integers.
    ///
    /// # Errors
    /// As [`from_counts`](Self::from_counts).
    pub fn from_observations(
        edges: impl IntoIterator<Item = (impl ToString, impl ToString, impl Number, impl Number)>,
    ) -> Result<Self, Error> {
        Self::from_counts(edges.into_iter().map(|(channel, customer, successes, failures)| {
            (channel.to_string(), customer.to_string(), successes.to_f64(), failures.to_f64())
        }))
    }

    /// An instance from `(channel, customer, probability, lower)`: an estimate of the chance of
    /// success, and the lower end of a 95% interval around it.
    ///
    /// `σ` is their difference over 1.96. There is no posterior, so the expected influence is the
    /// nominal one.
    ///
    /// # Errors
    /// If there is no edge, a pair is repeated, or not `0 ≤ lower ≤ probability ≤ 1`.
    pub fn from_estimates<L: AsRef<str>>(
        edges: impl IntoIterator<Item = (L, L, f64, f64)>,
    ) -> Result<Self, Error> {
        Self::from_rows(edges, Evidence::estimate)
    }

    fn from_rows<L: AsRef<str>>(
        edges: impl IntoIterator<Item = (L, L, f64, f64)>,
        evidence: fn(f64, f64) -> Result<Evidence, im_core::Error>,
    ) -> Result<Self, Error> {
        let mut builder = Builder::default();
        for (channel, customer, first, second) in edges {
            let (channel, customer) = (channel.as_ref(), customer.as_ref());
            let evidence = evidence(first, second).map_err(|error| match error {
                im_core::Error::InvalidParameter { name, value, expected } => check::invalid(
                    format_args!("{name} of {channel:?} -> {customer:?}"),
                    value,
                    expected,
                ),
                other => other,
            })?;
            builder.push(channel, customer, evidence)?;
        }
        builder.build()
    }

    /// The channels' names. Amounts, prices and caps are in this order.
    pub fn channels(&self) -> &Labels {
        &self.channels
    }

    /// The customers' names.
    pub fn customers(&self) -> &Labels {
        &self.customers
    }

    /// All edges, sorted by customer and then by channel.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Whether the instance came from counts, and so has a posterior to take expectations over.
    pub fn has_posterior(&self) -> bool {
        self.posteriors.is_some()
    }

    /// Decisions that were made in reading the instance, as sentences for a report.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Where the edges of `customer` lie.
    pub(super) fn span(&self, customer: usize) -> Range<usize> {
        self.offsets[customer]..self.offsets[customer + 1]
    }
}
