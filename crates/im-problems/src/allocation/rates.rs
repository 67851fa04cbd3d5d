//! Channels whose results grow in proportion to their money, as an instance for the solver.
//!
//! The solver's influence is `size·(1 − (1 − p)^y)`. For a tiny `p` and `y ≤ 1`, that exceeds `size·p·y` by at
//! most `p/2` of itself. So each channel gets a large audience of its own, and a Beta law for `p` that has a tiny
//! mean and the relative spread of the channel's posterior. Every objective and bound of the solver then applies.

use std::borrow::Cow;

use im_core::Prior;
use im_files::{Export, Totals, rounded, say};
use im_submodular::allocation::Instance;

use super::evidence::with_prior;
use crate::Error;
use crate::error::ensure;
use crate::input::Reading;

/// The largest mean of `p`.
const CHANCE: f64 = 1e-5;

/// The solver's limit on a size.
const MOST_PEOPLE: f64 = 1e15;

/// Fewer results than the first make a rate no less sure in practice, and more than the second no surer.
const EVIDENCE: (f64, f64) = (1e-3, 1e9);

/// A channel keeps its own rate, less this many results, if that is so many times the pooled rate.
const LUCKY_RESULTS: f64 = 2.0;
const OUTLYING: f64 = 3.0;

/// What is expected of one channel.
#[derive(Clone, Copy)]
pub(super) struct Rate {
    /// The mean results of an impression, or without impressions of one unit of money.
    pub(super) per_impression: f64,
    /// The mean results for one unit of money.
    pub(super) per_money: f64,
    /// The mean of `p`.
    pub(super) chance: f64,
}

pub(super) struct Rates {
    pub(super) channels: Vec<Rate>,
    pub(super) prior: Option<[f64; 2]>,
    /// Its sizes are still 1.
    pub(super) instance: Instance,
}

impl Rates {
    /// `prices` are those of one impression, where the user gives them.
    pub(super) fn new(
        export: &Export,
        prices: &[Option<f64>],
        prior: Option<Prior>,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let telling = |(&totals, &is_held): (&Totals, &bool)| {
            if totals.cost > 0.0 && !is_held { totals } else { Totals::default() }
        };
        let past: Vec<Totals> = export.totals.iter().zip(&export.is_held).map(telling).collect();
        let pooled: Totals = past.iter().copied().sum();
        let has_impressions = past.iter().all(|totals| totals.cost == 0.0 || totals.trials > 0.0);
        let is_prior_given = matches!(prior, Some(Prior::Beta(..)));
        let refusal = say!("a price or a {prior} is for one impression, but not every channel that spent money \
                       has impressions"; prior = "A,B");
        ensure(has_impressions || !is_prior_given && prices.iter().all(Option::is_none), refusal)?;

        // Cheap impressions bring fewer results, so a fitted prior compares equal parts of the money.
        let part = (!is_prior_given).then(|| trial_price(&past, pooled));
        reading.assumptions.extend(
            part.map(|part| format!("for the prior, each {} of money is a trial", rounded(part))),
        );
        let trials = |totals: &Totals| {
            part.map_or(totals.trials, |part| totals.cost / part).max(totals.results)
        };
        let names = || export.channels.iter();
        let counts = names()
            .zip(&past)
            .map(|(name, totals)| (name, name, totals.results, trials(totals) - totals.results));
        let prior = with_prior(Cow::Owned(Instance::from_counts(counts)?), prior, reading)?.prior();
        let [successes, failures] = prior.unwrap_or([1.0; 2]);

        let mean = |totals: &Totals| {
            let mean = (successes + totals.results) / (successes + failures + trials(totals));
            // The fitted prior's tail is too thin for a channel of another kind, far above the rest.
            let cautious = (totals.results - LUCKY_RESULTS) / trials(totals);
            let is_outlying =
                !is_prior_given && cautious > OUTLYING * pooled.results / trials(&pooled);
            if is_outlying { mean.max(cautious) } else { mean }
        };

        let (mut channels, mut laws) = (Vec::new(), Vec::new());
        for (channel, (name, totals)) in names().zip(&past).enumerate() {
            let per_trial = mean(totals);
            let past_price =
                totals.price().or(pooled.price()).filter(|_| has_impressions).unwrap_or(1.0);
            let per_impression = part.map_or(per_trial, |part| per_trial * past_price / part);
            let per_money = per_impression / prices[channel].unwrap_or(past_price);
            let shape = (successes + totals.results).clamp(EVIDENCE.0, EVIDENCE.1);
            let others = shape.max(1.0) / CHANCE;
            channels.push(Rate {
                per_impression,
                per_money: if export.is_held[channel] { 0.0 } else { per_money },
                chance: shape / (shape + others),
            });
            laws.push((name, name, shape, others));
        }
        let instance = Instance::from_counts(laws)?.with_prior(Prior::Beta(1e-30, 1e-30))?;
        Ok(Self { channels, prior, instance })
    }

    /// The instance in which one unit of each channel costs `units`.
    pub(super) fn instance(&self, units: &[f64]) -> Result<Instance, Error> {
        let size = |(rate, unit): (&Rate, &f64)| rate.per_money * unit / rate.chance;
        let sizes: Vec<f64> = self.channels.iter().zip(units).map(size).collect();
        let refusal = "the budget is too large: one channel alone would win billions of results";
        ensure(sizes.iter().all(|&size| size <= MOST_PEOPLE), refusal)?;
        Ok(self.instance.clone().with_sizes(sizes)?)
    }
}

/// The money that counts as one trial: the mean price of an impression, if that is known and leaves every
/// channel with many more trials than results.
fn trial_price(past: &[Totals], pooled: Totals) -> f64 {
    let cheapest_result =
        past.iter().map(|totals| totals.cost / totals.results).fold(f64::INFINITY, f64::min);
    let price = pooled.price().filter(|&price| 2.0 * price <= cheapest_result);
    price.unwrap_or(cheapest_result / 1000.0).max(pooled.cost / 1e14)
}
