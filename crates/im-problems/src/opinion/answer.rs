//! New resistances, by the agents' labels.

use std::fmt;

use im_core::{Progress, Stop};
use im_files::{Frame, rounded};
use im_opinion::Agents;

use crate::report::Report;
use crate::{Amounts, Answer};

/// New resistances, with the evidence of their quality.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct OpinionAnswer {
    /// The weighted sum of opinions before the change.
    pub initial_value: f64,
    /// The same sum after it.
    pub value: f64,
    /// What the value counts, in words.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unit: String,
    /// The optimum without a budget, which no answer can pass, if it was found.
    pub bound: Option<f64>,
    /// The budget in force.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub budget: f64,
    /// The norm of the change.
    pub spent: f64,
    /// How many agents were changed.
    pub changed: usize,
    /// Every agent's new resistance, in the order of the nodes.
    pub resistance: Amounts,
    /// Whether nothing is proved but the bound.
    pub heuristic: bool,
    /// Whether a better answer may exist: this one is the best nearby, and short of the bound.
    #[cfg_attr(feature = "serde", serde(default))]
    pub local: bool,
    /// The distance from a stationary point; `None` for a norm below 1.
    pub stationarity: Option<f64>,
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
    /// The time taken, without reading.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    /// The agents before the change, in the order of the nodes. They are not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub agents: Option<Agents>,
    /// Their opinions after the change. They are not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub equilibrium: Vec<f64>,
    /// Their opinions before it, for the picture.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) initial_equilibrium: Vec<f64>,
    /// Each improvement, as the picture shows it. It is not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub trace: Vec<Progress>,
}

/// Whether a value is at the bound, to the digits that a report shows.
pub(super) fn reaches(value: f64, bound: Option<f64>) -> bool {
    bound.is_some_and(|bound| (value - bound).abs() <= 1e-5 * value.abs())
}

impl fmt::Display for OpinionAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut report = Report::default();
        report
            .line("agents", self.resistance.labels.len())
            .number("initial value", self.initial_value)
            .value(self.value, None, &self.unit)
            .bound(self.bound, "the best possible without a budget")
            .number("budget", self.budget)
            .number("spent", self.spent)
            .line("changed", self.changed);
        if let Some(agents) = &self.agents {
            let all = self.resistance.iter().zip(agents.resistances.iter().copied());
            let mut changes: Vec<_> = all
                .map(|((label, new), old)| (label, old, new))
                .filter(|(_, old, new)| old != new)
                .collect();
            changes.sort_by(|a, b| (b.2 - b.1).abs().total_cmp(&(a.2 - a.1).abs()));
            let line = |(label, old, new)| format!("{label}: {} to {}", rounded(old), rounded(new));
            report.shortlist("resistance", changes.into_iter().map(line));
        }
        // An answer that was saved without `local` loads with that unset.
        let is_optimal = !self.local && (self.agents.is_some() || reaches(self.value, self.bound));
        let evidence = match self.stationarity {
            _ if is_optimal => "optimal: it reaches the bound".to_owned(),
            Some(size) if !self.heuristic => {
                format!("only local: stationary to {size:.1e}, and the problem is not convex")
            }
            _ if self.stop == Stop::LocalOptimum => {
                "only local: a heuristic, which no single swap improves".to_owned()
            }
            _ => "only local: a heuristic, and only the bound is proved".to_owned(),
        };
        report
            .line("evidence", evidence)
            .method(&self.method, &self.algorithm)
            .line("iterations", self.iterations)
            .line("stop", self.stop);
        report.finish(self.seconds, &self.assumptions, f)
    }
}

/// The table reads back as the agents with their new resistances. That of a loaded answer has only those.
impl Answer for OpinionAnswer {
    fn table(&self) -> Frame {
        let Some(agents) = &self.agents else {
            return self.resistance.table(["agent", "resistance"]);
        };
        let columns = [
            ("opinion", &agents.opinions),
            ("resistance", &self.resistance.numbers),
            ("min_resistance", &agents.min_resistances),
            ("max_resistance", &agents.max_resistances),
            ("weight", &agents.weights),
            ("equilibrium", &self.equilibrium),
        ];
        let table = Frame::new().labels("agent", self.resistance.labels.iter());
        columns.into_iter().fold(table, |table, (heading, numbers)| {
            table.numbers(heading, numbers.iter().copied())
        })
    }
}
