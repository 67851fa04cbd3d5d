//! An allocation, by the channels' names.

use std::fmt;

use im_core::{Progress, Stop};
use im_files::{Frame, rounded};
use im_submodular::allocation::{Appraisal, Comparison, Edge};

use super::market::{Deal, Market};
use crate::report::Report;
use crate::sheet::{Digits, Sheet};
use crate::{Amounts, Answer, Error};

/// A split of the budget, with the evidence of its quality.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct AllocationAnswer {
    /// The amount for each channel that gets any. If the table has costs, it is money.
    pub allocation: Amounts,
    /// What each of those amounts costs.
    #[cfg_attr(feature = "serde", serde(default))]
    pub spend: Amounts,
    /// What each is expected to win, under any objective.
    #[cfg_attr(feature = "serde", serde(default))]
    pub results: Amounts,
    /// The table's word for what is won, such as `clicks`.
    #[cfg_attr(feature = "serde", serde(default))]
    pub outcome: String,
    /// The expected number of customers or results won; for a robust plan, in the worst case.
    pub value: f64,
    /// What the value counts, in words.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unit: String,
    /// No allowed plan has a higher value.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub bound: f64,
    /// What the amounts cost.
    pub spent: f64,
    /// If the table has costs: the value of the same budget, split as in the past.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub past_value: Option<f64>,
    /// The money for each channel in that split.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub past_split: Option<Amounts>,
    /// What each channel is expected to win in that split.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub past_results: Option<Amounts>,
    /// With a target: the budget that was found for it.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub budget: Option<f64>,
    /// With a target: no smaller budget reaches it.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub least_budget: Option<f64>,
    /// Whether more money buys nothing, so that part of the budget may be left unspent.
    #[cfg_attr(feature = "serde", serde(default))]
    pub saturated: bool,
    /// The successes and failures of the Beta prior, if the evidence is counts.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub prior: Option<[f64; 2]>,
    /// The value that the plan guarantees, if an adversary was set on it.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub worst_case: Option<f64>,
    /// What the adversary does, if asked for.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub adversary: Option<Vec<LoweredEdge>>,
    /// All three plans, if asked for.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub comparison: Option<ComparedPlans>,
    /// The method's name.
    #[cfg_attr(feature = "serde", serde(default))]
    pub method: String,
    /// What that was, if it is `auto`.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub algorithm: Option<String>,
    /// The solver's steps.
    pub iterations: u64,
    /// Why it ended.
    pub stop: Stop,
    /// The number of channels.
    #[cfg_attr(feature = "serde", serde(default))]
    pub channels: usize,
    /// The number of customers.
    #[cfg_attr(feature = "serde", serde(default))]
    pub customers: usize,
    /// The number of pairs of a channel and a customer.
    #[cfg_attr(feature = "serde", serde(default))]
    pub edges: usize,
    /// The time taken, without reading.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    /// With `plot`: some budgets and their values. It is not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub curve: Vec<(f64, f64)>,
    /// Each improvement of the value or the bound. It is not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub trace: Vec<Progress>,
}

/// A chance of success that the adversary lowers.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LoweredEdge {
    /// The channel.
    pub channel: String,
    /// The customer.
    pub customer: String,
    /// The chance as estimated.
    pub estimate: f64,
    /// The chance that the adversary chooses.
    pub probability: f64,
}

/// The plan for each objective.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ComparedPlans {
    /// The plan for the estimates.
    pub nominal: ComparedPlan,
    /// The plan for the mean over the posterior.
    pub expected: ComparedPlan,
    /// The plan for the worst case.
    pub robust: ComparedPlan,
}

/// One plan under all three objectives.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ComparedPlan {
    /// Its value if the estimates are right.
    pub nominal: f64,
    /// Its mean value over the posterior.
    pub expected: f64,
    /// The value that it guarantees.
    pub worst_case: f64,
    /// The bound under its own objective.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub bound: f64,
    /// Why its solver ended.
    pub stop: Stop,
    /// The amount for each channel that gets any.
    pub allocation: Amounts,
}

impl LoweredEdge {
    pub(super) fn list(market: &Market, failures: &[f64]) -> Vec<Self> {
        let instance = market.instance();
        let describe = |(edge, failure): (&Edge, &f64)| Self {
            channel: instance.channels().get(edge.channel).unwrap_or_default().to_owned(),
            customer: instance.customers().get(edge.customer).unwrap_or_default().to_owned(),
            estimate: market.chance(edge.channel, edge.failure),
            probability: market.chance(edge.channel, *failure),
        };
        let edges = instance.edges().iter().zip(failures);
        edges.filter(|&(edge, &failure)| failure > edge.failure).map(describe).collect()
    }
}

impl ComparedPlans {
    pub(super) fn new(deal: &Deal, all: &Comparison) -> Result<Self, Error> {
        let describe = |&Appraisal { ref plan, nominal, expected, worst_case, .. }: &_| {
            let (bound, stop) = (plan.bound, plan.stop);
            deal.allocation(&plan.amounts).map(|allocation| ComparedPlan {
                nominal,
                expected,
                worst_case,
                bound,
                stop,
                allocation,
            })
        };
        Ok(Self {
            nominal: describe(&all.nominal)?,
            expected: describe(&all.expected)?,
            robust: describe(&all.robust)?,
        })
    }

    /// The three with their names.
    pub fn named(&self) -> [(&'static str, &ComparedPlan); 3] {
        [("nominal", &self.nominal), ("expected", &self.expected), ("robust", &self.robust)]
    }
}

impl AllocationAnswer {
    /// The channels that get anything or did in the past, with the most money first.
    pub(crate) fn ranking(&self) -> Vec<&str> {
        Amounts::union([&self.spend, &self.allocation].into_iter().chain(&self.past_split))
    }

    /// `shows_all` keeps a column of money even if it repeats the amounts.
    fn sheet(&self, shows_all: bool) -> Sheet<'_> {
        let mut sheet = Sheet::new(self.ranking());
        sheet.text("channel", |name| name);
        let is_money = self.past_split.is_some();
        if shows_all || !is_money {
            sheet.numbers(
                "amount",
                &self.allocation,
                if is_money { Digits::Money } else { Digits::Exact },
            );
        }
        // An answer of format version 2 has only the amounts.
        if self.outcome.is_empty() {
            return sheet;
        }
        if shows_all || is_money || self.spend != self.allocation {
            sheet.numbers("spend", &self.spend, Digits::Money);
        }
        sheet.numbers(&self.outcome, &self.results, Digits::Estimate);
        if let Some(past_split) = &self.past_split {
            let heading = if shows_all { "past split" } else { "spend at the past split" };
            sheet.numbers(heading, past_split, Digits::Money);
        }
        sheet
    }
}

impl fmt::Display for AllocationAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { channels, customers, edges, .. } = self;
        let lowered = |LoweredEdge { channel, customer, estimate, probability }: &_| {
            let audience =
                if channel == customer { String::new() } else { format!(" on {customer}") };
            format!(
                "{channel}{audience}: {} in place of {}",
                rounded(*probability),
                rounded(*estimate)
            )
        };
        let audiences = match self.past_split.is_some() && channels == edges {
            true => String::new(),
            false => format!(", customers: {customers}, edges: {edges}"),
        };
        let found = |(budget, least)| {
            format!("{}, and less than {} cannot reach the target", rounded(budget), rounded(least))
        };
        let past = |value| format!("{} for the same budget, split as in the past", rounded(value));
        let mut report = Report::default();
        report
            .line("read", format_args!("channels: {channels}{audiences}"))
            .list("budget", self.budget.zip(self.least_budget).map(found))
            .sheet("allocation", &self.sheet(false))
            .value(self.value, None, &self.unit)
            .list("past split", self.past_value.map(past))
            .bound(Some(self.bound), "which no plan within the budget exceeds")
            .number("spent", self.spent)
            .number("worst case", self.worst_case)
            .list("adversary", self.adversary.iter().flatten().map(lowered));
        if let Some(plans) = &self.comparison {
            let rows = plans.named().map(|(name, plan)| {
                let [nominal, expected, worst] =
                    [plan.nominal, plan.expected, plan.worst_case].map(rounded);
                [name.to_owned(), nominal, expected, worst, plan.stop.to_string()]
            });
            report.grid(
                "comparison",
                ["plan", "nominal", "expected", "worst case", "stop"],
                rows.into_iter(),
            );
        }
        report
            .method(&self.method, &self.algorithm)
            .line("iterations", self.iterations)
            .line("stop", self.stop)
            .finish(self.seconds, &self.assumptions, f)
    }
}

impl Answer for AllocationAnswer {
    fn table(&self) -> Frame {
        self.sheet(true).table()
    }
}
