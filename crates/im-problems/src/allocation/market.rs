//! What is for sale in the user's units, and the solver's problem for any budget.

use std::borrow::Cow;

use im_core::check;
use im_files::{Evidence, Export, Totals, rounded, say};
use im_submodular::allocation::{Allocate, Instance};

use super::channels::Channels;
use super::evidence::{self, with_prior};
use super::problem::AllocationProblem;
use super::rates::Rates;
use crate::error::{require, unsuitable};
use crate::input::Reading;
use crate::{Amounts, Error, Input};

/// By default, a channel may grow to this many times its past spend.
const MAX_GROWTH: f64 = 3.0;

/// The report points it out if the prior moves a plan's results by more than this share.
const NOTABLE: f64 = 0.05;

/// How money becomes results.
enum Response<'i> {
    /// An amount is that many attempts on each customer, and has a price.
    Attempts { instance: Cow<'i, Instance>, prices: Vec<f64> },
    /// Results are in proportion to money.
    Linear(Rates),
}

/// What a table with costs says of past spending.
struct Past {
    spends: Vec<f64>,
    total: f64,
    /// Each channel's results for one unit of money, unless it has a new price.
    rates: Vec<Option<f64>>,
    is_held: Vec<bool>,
    max_growth: f64,
}

pub(super) struct Market<'i> {
    response: Response<'i>,
    channels: Channels,
    past: Option<Past>,
    /// What the value counts.
    pub(super) outcome: String,
}

/// The solver's problem for one budget. Its amounts are in the solver's units.
pub(super) struct Deal<'m> {
    pub(super) instance: Cow<'m, Instance>,
    pub(super) budget: f64,
    prices: Vec<f64>,
    minimums: Vec<f64>,
    caps: Vec<f64>,
    /// The amounts that split the budget as in the past, if the table has costs.
    pub(super) past_split: Option<Vec<f64>>,
}

impl<'i> Market<'i> {
    pub(super) fn new(
        problem: &'i AllocationProblem,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let instance =
            match problem.table.as_ref().ok_or_else(|| unsuitable("a table is needed"))? {
                Input::Memory(instance) => Cow::Borrowed(instance),
                Input::Source(source) => match evidence::read(source, problem, reading)? {
                    Evidence::Trials(instance, _) => Cow::Owned(instance),
                    Evidence::Export(export) => {
                        let channels = Channels::new(&export.channels, problem, reading)?;
                        return Self::of_export(export, channels, problem, reading);
                    }
                },
            };
        require(problem.max_growth.is_none(), "max_growth", "a table with a column of costs")?;
        let instance = with_prior(instance, problem.prior, reading)?;
        let channels = Channels::new(instance.channels(), problem, reading)?;
        Ok(Self::of_edges(instance, channels, reading))
    }

    fn of_edges(instance: Cow<'i, Instance>, channels: Channels, reading: &mut Reading) -> Self {
        let has_sizes = instance.sizes().iter().any(|&size| size != 1.0);
        let has_prices = channels.prices.iter().any(Option::is_some);
        let mut prices: Vec<f64> =
            channels.prices.iter().map(|price| price.unwrap_or(1.0)).collect();
        if has_sizes {
            prices = unit_prices(&instance, |channel, _| prices[channel as usize]);
        }
        reading.assume(match (has_sizes, has_prices) {
            (false, false) => "the budget counts attempts, and not money: an amount of 1 is one attempt on each of the channel's customers",
            (false, true) => "an amount of 1 is one attempt on each of the channel's customers, and costs its price",
            (true, false) => "the budget counts impressions, and not money: an amount of 1 is one for each person whom the channel reaches",
            (true, true) => "a price is for one impression, and an amount of 1 is one for each person whom the channel reaches",
        });
        let mut terms = channels.minimums.iter().zip(&prices);
        if terms.any(|(&minimum, &price)| minimum > 0.0 && price != 1.0) {
            reading.assume("min and cap are amounts; min_spend and max_spend are money");
        }
        let outcome = "customers".to_owned();
        Self { response: Response::Attempts { instance, prices }, channels, past: None, outcome }
    }

    fn of_export(
        export: Export,
        channels: Channels,
        options: &AllocationProblem,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let max_growth = options.max_growth.unwrap_or(MAX_GROWTH);
        if max_growth.is_nan() || max_growth < 1.0 {
            return Err(Error::out_of_range("max_growth", max_growth, "1 or more"));
        }
        for (name, price) in export.channels.iter().zip(&channels.prices) {
            price.map_or(Ok(()), |price| {
                check::positive(&format!("the price of {name:?}"), price)
            })?;
        }
        let response = if export.edges.is_empty() {
            reading.assume("results grow in proportion to money");
            Response::Linear(Rates::new(&export, &channels.prices, options.prior, reading)?)
        } else {
            let instance = with_prior(Cow::Owned(audiences(&export)?), options.prior, reading)?;
            let pooled: Totals = export.totals.iter().copied().sum();
            let prices = unit_prices(&instance, |channel, customer| {
                let audience =
                    instance.customers().get(customer).and_then(|name| export.audiences.find(name));
                let paid = audience.and_then(|audience| export.edges[&(channel, audience)].price());
                let usual = export.totals[channel as usize].price().or(pooled.price());
                channels.prices[channel as usize].or(paid).or(usual).unwrap_or(1.0)
            });
            Response::Attempts { instance, prices }
        };
        if max_growth.is_finite() {
            let growth = rounded(max_growth);
            reading.assume(say!(
                "no channel gets over {growth} times its past spend, or its past share of a larger budget \
                 (see {max_growth})"; max_growth
            ));
        }
        let spends: Vec<f64> = export.totals.iter().map(|totals| totals.cost).collect();
        let rate = |(totals, price): (&Totals, &Option<f64>)| {
            price
                .is_none()
                .then(|| if totals.cost > 0.0 { totals.results / totals.cost } else { 0.0 })
        };
        let rates = export.totals.iter().zip(&channels.prices).map(rate).collect();
        let total = spends.iter().sum();
        let past = Past { total, spends, rates, is_held: export.is_held, max_growth };
        Ok(Self { response, channels, past: Some(past), outcome: export.outcome })
    }

    /// What the table's channels have spent, if it says so. Amounts are then money.
    pub(super) fn past_total(&self) -> Option<f64> {
        self.past.as_ref().map(|past| past.total)
    }

    /// What a reader who checks a plan against the table should know. `results` are those that it expects.
    pub(super) fn notes(&self, spend: &Amounts, results: f64) -> Vec<String> {
        let Some(past) = &self.past else { return Vec::new() };
        let growth = spend.total() / past.total;
        let extrapolation = (growth > MAX_GROWTH).then(|| {
            format!("past rates are taken to hold at {} times all past spend", rounded(growth))
        });
        let own_rate = |name| past.rates[self.instance().channels().find(name)? as usize];
        let plain: Option<f64> =
            spend.iter().map(|(name, money)| Some(money * own_rate(name)?)).sum();
        let is_linear = matches!(self.response, Response::Linear(_));
        let is_far = |plain: &f64| is_linear && (plain - results).abs() > NOTABLE * results;
        let shrinkage = plain.filter(is_far).map(|plain| {
            format!(
                "at each channel's own past rate the plan wins {}; the prior discounts the luck of \
                 channels with few results",
                rounded(plain)
            )
        });
        extrapolation.into_iter().chain(shrinkage).collect()
    }

    /// The channels, customers and edges. Sizes are those of a [deal](Self::deal).
    pub(super) fn instance(&self) -> &Instance {
        match &self.response {
            Response::Attempts { instance, .. } => instance,
            Response::Linear(rates) => &rates.instance,
        }
    }

    pub(super) fn prior(&self) -> Option<[f64; 2]> {
        match &self.response {
            Response::Attempts { instance, .. } => instance.prior(),
            Response::Linear(rates) => rates.prior,
        }
    }

    /// The chance of success that the user knows an edge by, for a `failure` of the solver's.
    pub(super) fn chance(&self, channel: u32, failure: f64) -> f64 {
        match &self.response {
            Response::Attempts { .. } => 1.0 - failure,
            Response::Linear(rates) => {
                let rate = rates.channels[channel as usize];
                rate.per_impression * (1.0 - failure) / rate.chance
            }
        }
    }

    /// The least budget that pays for all minimums.
    pub(super) fn least_budget(&self) -> f64 {
        let count = self.channels.prices.len();
        let least =
            |channel: usize, price: f64| price * self.channels.range(channel, price).start();
        match (&self.past, &self.response) {
            (None, Response::Attempts { prices, .. }) => {
                (0..count).map(|at| least(at, prices[at])).sum()
            }
            _ => (0..count).map(|channel| least(channel, 1.0)).sum(),
        }
    }

    pub(super) fn deal(&self, budget: f64) -> Result<Deal<'_>, Error> {
        check::that((0.0..=1e100).contains(&budget), "budget", budget, "between 0 and 1e100")?;
        let spends = self.past.as_ref().map(|past| past.ranges(&self.channels, budget));
        let (instance, prices) = match &self.response {
            Response::Attempts { instance, prices } => (Cow::Borrowed(&**instance), prices.clone()),
            Response::Linear(rates) => {
                // A unit is all that the channel can get, so that no amount exceeds 1.
                let unit =
                    |&(_, most): &(f64, f64)| Some(most.min(budget)).filter(|&unit| unit > 0.0);
                let units: Vec<f64> =
                    spends.iter().flatten().map(|range| unit(range).unwrap_or(1.0)).collect();
                (Cow::Owned(rates.instance(&units)?), units)
            }
        };
        let range = |(channel, &price): (usize, &f64)| match &spends {
            Some(spends) => (spends[channel].0 / price, spends[channel].1 / price),
            None => self.channels.range(channel, price).into_inner(),
        };
        for (name, (least, most)) in instance.channels().iter().zip(spends.iter().flatten()) {
            let name = format_args!("the minimum of {name:?}");
            check::that(least <= most, name, least, format_args!("at most its cap, {most}"))?;
        }
        let (minimums, caps) = prices.iter().enumerate().map(range).unzip();
        let past_split = self.past.as_ref().map(|past| {
            past.spends
                .iter()
                .zip(&prices)
                .map(|(spend, price)| spend * (budget / past.total) / price)
                .collect()
        });
        Ok(Deal { instance, budget, prices, minimums, caps, past_split })
    }
}

impl Past {
    /// The least and the most money for each channel. A minimum overrules the limit on growth.
    fn ranges(&self, channels: &Channels, budget: f64) -> Vec<(f64, f64)> {
        let scale = budget / self.total;
        let spare = (budget
            - (0..self.spends.len()).map(|at| *channels.range(at, 1.0).start()).sum::<f64>())
        .max(0.0);
        let range = |(channel, &spend): (usize, &f64)| {
            let (least, most) = channels.range(channel, 1.0).into_inner();
            let (floor, ceiling) = match self.is_held[channel] {
                true => (spend * spare / self.total, spend * spare / self.total),
                false if spend == 0.0 => (0.0, 0.0),
                false => (0.0, self.max_growth * scale.max(1.0) * spend),
            };
            (least.max(floor.min(most)), most.min(ceiling.max(least)))
        };
        self.spends.iter().enumerate().map(range).collect()
    }
}

impl Deal<'_> {
    pub(super) fn solver<'a>(&self) -> Allocate<'a> {
        Allocate::new(self.budget).prices(&self.prices).minimums(&self.minimums).caps(&self.caps)
    }

    /// Whether the channels cannot take the whole budget.
    pub(super) fn is_capped(&self) -> bool {
        let most: f64 = self.caps.iter().zip(&self.prices).map(|(cap, price)| cap * price).sum();
        most < (1.0 - 1e-9) * self.budget
    }

    /// What the solver's `amounts` cost on each channel.
    pub(super) fn spend(&self, amounts: &[f64]) -> Result<Amounts, Error> {
        self.by_channel(amounts.iter().zip(&self.prices).map(|(amount, price)| amount * price))
    }

    /// The solver's `amounts` in the user's unit.
    pub(super) fn allocation(&self, amounts: &[f64]) -> Result<Amounts, Error> {
        match self.past_split {
            Some(_) => self.spend(amounts),
            None => self.by_channel(amounts.iter().copied()),
        }
    }

    /// What each channel is expected to win.
    pub(super) fn results(&self, amounts: &[f64]) -> Result<Amounts, Error> {
        self.by_channel(self.instance.influence_by_channel(amounts)?.into_iter())
    }

    fn by_channel(&self, numbers: impl Iterator<Item = f64>) -> Result<Amounts, Error> {
        Amounts::ranked(self.instance.channels().iter().zip(numbers))
    }
}

/// What one impression on each person of a channel costs, if one impression on an edge costs `price`.
fn unit_prices(instance: &Instance, price: impl Fn(u32, u32) -> f64) -> Vec<f64> {
    let mut prices = vec![0.0; instance.channels().len()];
    let mut people = prices.clone();
    for edge in instance.edges() {
        let size = instance.sizes()[edge.customer as usize];
        prices[edge.channel as usize] += size * price(edge.channel, edge.customer);
        people[edge.channel as usize] += size;
    }
    // A channel that reaches nobody wins nothing at any price.
    prices
        .iter()
        .zip(people)
        .map(|(&price, people)| if people > 0.0 { price } else { 1.0 })
        .collect()
}

/// The instance of an export that gives the sizes of its audiences.
fn audiences(export: &Export) -> Result<Instance, Error> {
    let name = |labels: &'_ im_graph::Labels, id| labels.get(id).unwrap_or_default().to_owned();
    let edges = export.edges.iter().map(|(&(channel, audience), totals)| {
        let failures = (totals.trials - totals.results).max(0.0);
        (
            name(&export.channels, channel),
            name(&export.audiences, audience),
            totals.results,
            failures,
        )
    });
    let instance = Instance::from_counts(edges)?;
    let size = |name| export.audiences.find(name).and_then(|id| export.sizes[id as usize]);
    let sizes: Vec<f64> =
        instance.customers().iter().map(|name| size(name).unwrap_or(1.0)).collect();
    Ok(instance.with_sizes(sizes)?)
}
