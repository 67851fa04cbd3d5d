//! The table of evidence: an export with costs, or the paper's table of channels and customers.

use std::borrow::Cow;

use im_core::Prior;
use im_files::{Evidence, Source, rounded};
use im_graph::Repeats;
use im_submodular::allocation::Instance;

use super::problem::AllocationProblem;
use crate::Error;
use crate::error::require;
use crate::input::Reading;

pub(super) fn read(
    source: &Source,
    problem: &AllocationProblem,
    reading: &mut Reading,
) -> Result<Evidence, Error> {
    let are_summed = match problem.files.repeats {
        Some(Repeats::Sum) => true,
        None | Some(Repeats::Equal) => false,
        Some(_) => return Err(Error::invalid("repeats", "counts can only be added up, with sum")),
    };
    let has_prices = problem.channels.is_some() || !problem.prices.is_empty();
    let evidence = Evidence::read(
        source,
        are_summed,
        has_prices,
        &reading.open(source, &Evidence::columns())?,
    )?;
    reading.assumptions.extend_from_slice(match &evidence {
        Evidence::Trials(_, notes) => notes,
        Evidence::Export(export) => &export.notes,
    });
    Ok(evidence)
}

/// The instance under the user's prior, else under one that it was given before, else under a fitted one.
pub(super) fn with_prior<'i>(
    mut instance: Cow<'i, Instance>,
    prior: Option<Prior>,
    reading: &mut Reading,
) -> Result<Cow<'i, Instance>, Error> {
    require(
        prior.is_none() || instance.has_posterior(),
        "prior",
        "counts of successes, but the table is read as probabilities",
    )?;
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
