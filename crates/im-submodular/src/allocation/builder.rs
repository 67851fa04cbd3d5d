//! Rows of evidence, gathered into an instance.

use im_core::check;
use im_graph::{Labels, Lookalikes};
use rayon::prelude::*;

use super::beta::{Beta, Z_975};
use super::{Edge, Instance};
use crate::Error;

/// Larger counts than this leave no digits for the uncertainty.
pub(super) const MAX_COUNT: f64 = 1e15;

pub(super) fn check_count(name: &str, count: f64) -> Result<(), im_core::Error> {
    check::that((0.0..=MAX_COUNT).contains(&count), name, count, "between 0 and 1e15")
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

    /// The edge, and its entry in [`Instance::successes`].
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

    fn as_counts(self) -> Option<Counts> {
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

struct Record {
    channel: u32,
    customer: u32,
    evidence: Evidence,
}

impl Record {
    fn key(&self) -> (u32, u32) {
        (self.customer, self.channel)
    }
}

#[derive(Default)]
pub(super) struct Builder {
    channels: Labels,
    customers: Labels,
    records: Vec<Record>,
}

impl Builder {
    pub(super) fn push(
        &mut self,
        channel: &str,
        customer: &str,
        evidence: Evidence,
    ) -> Result<(), Error> {
        let channel = self.channels.intern_by(channel, Lookalikes::Keep)?;
        let customer = self.customers.intern_by(customer, Lookalikes::Keep)?;
        self.records.push(Record { channel, customer, evidence });
        Ok(())
    }

    pub(super) fn build(mut self) -> Result<Instance, Error> {
        check::that(!self.records.is_empty(), "the number of edges", 0, "at least 1")?;
        self.records.par_sort_unstable_by_key(Record::key);
        if let Some(pair) = self.records.windows(2).find(|pair| pair[0].key() == pair[1].key()) {
            let (channel, customer) = self.names(&pair[0]);
            return Err(Error::RepeatedEdge { channel, customer });
        }
        let Self { channels, customers, records } = self;
        let prior = Counts::UNIFORM_PRIOR;
        let (edges, successes) = records
            .par_iter()
            .map(|record| record.evidence.edge(record.channel, record.customer, prior))
            .unzip();
        let offsets = (0..=customers.len() as u32)
            .map(|customer| records.partition_point(|record| record.customer < customer))
            .collect();
        Ok(Instance {
            sizes: vec![1.0; customers.len()],
            channels,
            customers,
            edges,
            offsets,
            successes,
            counts: records.iter().map(|record| record.evidence.as_counts()).collect(),
            prior,
            has_own_prior: false,
        })
    }

    fn names(&self, record: &Record) -> (String, String) {
        let name = |labels: &Labels, id| labels.get(id).unwrap_or_default().to_owned();
        (name(&self.channels, record.channel), name(&self.customers, record.customer))
    }
}
