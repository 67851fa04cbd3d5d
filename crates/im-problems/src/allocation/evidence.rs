//! The table of evidence: an export with costs, or the paper's table of channels and customers.

use std::borrow::Cow;
use std::path::Path;

use im_core::Prior;
use im_graph::Repeats;
use im_submodular::allocation::Instance;
use im_table::text::{Fields, Records, is_number};
use im_table::{Column, Field, Interpretation, Setting, Table};

use super::export::Export;
use super::export::columns::{self, COST};
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::report::rounded;
use crate::{Error, Input};

/// Take the places of columns that the user says are not there.
const NO_CUSTOMER: Column = Column::optional("customer");
const NO_COST: Column = Column::only_by_name("cost");

/// A heading with one of these words may hold what a channel costs.
const MONEY_WORDS: [&str; 8] =
    ["cost", "costs", "spend", "spent", "price", "cpm", "cpc", "investment"];

pub(super) enum Evidence<'i> {
    Edges(Cow<'i, Instance>),
    Export(Export),
}

impl<'i> Evidence<'i> {
    /// `has_prices` tells whether the user gives prices apart from the table.
    pub(super) fn new(
        input: &'i Input<Instance>,
        has_prices: bool,
        repeats: Option<Repeats>,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let evidence = match input {
            Input::File(path) => read(path, has_prices, repeats, reading).map_err(with_advice)?,
            Input::Memory(instance) => Self::Edges(Cow::Borrowed(instance)),
        };
        reading.assumptions.extend_from_slice(match &evidence {
            Self::Edges(instance) => instance.notes(),
            Self::Export(export) => &export.notes,
        });
        Ok(evidence)
    }
}

/// The instance under the user's prior, else under one that it was given before, else under a fitted one.
pub(super) fn with_prior<'i>(
    mut instance: Cow<'i, Instance>,
    prior: Option<Prior>,
    reading: &mut Reading,
) -> Result<Cow<'i, Instance>, Error> {
    let refusal = "--prior needs counts of successes, but the table is read as probabilities";
    ensure(prior.is_none() || instance.has_posterior(), refusal)?;
    let lacks_prior = instance.has_posterior() && !instance.has_own_prior();
    let prior = prior.or(lacks_prior.then_some(Prior::Fit));
    if let Some(prior) = prior {
        instance = Cow::Owned(instance.into_owned().with_prior(prior)?);
    }
    if let Some([successes, failures]) = instance.prior() {
        let origin = match prior {
            Some(Prior::Fit) => "the fitted prior",
            _ if [successes, failures] == [1.0, 1.0] => "the uniform prior",
            _ => "the prior",
        };
        let mean = successes / (successes + failures);
        let [successes, failures, mean] = [successes, failures, mean].map(rounded);
        reading
            .assume(format!("{origin} Beta({successes}, {failures}), whose mean rate is {mean}"));
    }
    Ok(instance)
}
