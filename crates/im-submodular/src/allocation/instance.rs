//! Channels, customers, and what is known of the edges between them.

use std::ops::Range;

use im_core::{Number, PerNode, check};
use im_graph::{Labels, Lookalikes};
use rayon::prelude::*;

use super::evidence::{Counts, Edge, Evidence, check_count, name_pair};
use crate::Error;

/// A bipartite network of channels and customers. The two sides have separate names, each numbered
/// in order of first appearance.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub(super) channels: Labels,
    pub(super) customers: Labels,
    pub(super) sizes: Vec<f64>,
    /// Sorted by customer, then by channel.
    pub(super) edges: Vec<Edge>,
    pub(super) offsets: Vec<usize>,
    /// `1 − x̂` and `1 − u` for each edge, with the digits that a failure probability near 1 lacks.
    pub(super) successes: Vec<[f64; 2]>,
    /// One for each edge, if the instance was made from counts.
    pub(super) counts: Option<Vec<Counts>>,
    pub(super) prior: Counts,
    pub(super) has_own_prior: bool,
}

impl Instance {
    /// An instance from `(channel, customer, successes, failures)`.
    ///
    /// With a uniform prior the failure probability is `Beta(1 + failures, 1 + successes)`. `x̂` is
    /// its mean, `σ²` its variance and `u` its 97.5% quantile. See also
    /// [`with_prior`](Self::with_prior).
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
        let (mut channels, mut customers) = (Labels::default(), Labels::default());
        let mut rows = Vec::new();
        for (channel, customer, first, second) in edges {
            let (channel, customer) = (channel.as_ref(), customer.as_ref());
            let evidence =
                evidence(first, second).map_err(|error| name_pair(error, channel, customer))?;
            let channel = channels.intern_by(channel, Lookalikes::Keep)?;
            let customer = customers.intern_by(customer, Lookalikes::Keep)?;
            rows.push(((customer, channel), evidence));
        }
        check::that(!rows.is_empty(), "the number of edges", 0, "at least 1")?;
        rows.par_sort_unstable_by_key(|&(ends, _)| ends);
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let (customer, channel) = pair[0].0;
            let channel = channels.get(channel).unwrap_or_default().to_owned();
            let customer = customers.get(customer).unwrap_or_default().to_owned();
            return Err(Error::RepeatedEdge { channel, customer });
        }
        let prior = Counts::UNIFORM_PRIOR;
        let (edges, successes) = rows
            .par_iter()
            .map(|&((customer, channel), evidence)| evidence.edge(channel, customer, prior))
            .unzip();
        let offsets = (0..=customers.len() as u32)
            .map(|first| rows.partition_point(|&((customer, _), _)| customer < first))
            .collect();
        Ok(Self {
            sizes: vec![1.0; customers.len()],
            channels,
            customers,
            edges,
            offsets,
            successes,
            counts: rows.iter().map(|(_, evidence)| evidence.as_counts()).collect(),
            prior,
            has_own_prior: false,
        })
    }

    /// Makes each customer a segment of this many people, who share its probabilities. The influence
    /// counts people, and the sizes are in the order of [`customers`](Self::customers).
    ///
    /// # Errors
    /// Unless there is one size between 0 and 1e15 for each customer.
    pub fn with_sizes(self, sizes: impl Into<PerNode>) -> Result<Self, Error> {
        let sizes = sizes.into();
        sizes.check("sizes", self.customers.len(), check_count)?;
        Ok(Self { sizes: sizes.to_vec(self.customers.len()), ..self })
    }

    /// The channels' names. Amounts, prices and caps are in this order.
    pub fn channels(&self) -> &Labels {
        &self.channels
    }

    /// The customers' names.
    pub fn customers(&self) -> &Labels {
        &self.customers
    }

    /// How many people each customer stands for. The default is 1.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// All edges, sorted by customer and then by channel.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Whether the instance came from counts, and so has a posterior to take expectations over.
    pub fn has_posterior(&self) -> bool {
        self.counts.is_some()
    }

    /// Where the edges of `customer` lie.
    pub(super) fn span(&self, customer: usize) -> Range<usize> {
        self.offsets[customer]..self.offsets[customer + 1]
    }
}
