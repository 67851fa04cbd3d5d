//! What is known of each agent, from vectors or from a table.

use std::io::Read;
use std::path::Path;

use im_core::{IntoVec, PerNode, check};
use im_graph::Labels;
use im_table::{Column, Row, Table};

use crate::Error;

/// The paper's usual bounds on a resistance.
pub(crate) const LOWEST: f64 = 0.001;
pub(crate) const HIGHEST: f64 = 0.999;

pub(crate) const AGENT: Column =
    Column::label("agent").or(&["node", "id", "name", "label", "user"]);
pub(crate) const OPINION: Column =
    Column::required("opinion").or(&["innate opinion", "innate", "s"]);
const RESISTANCE: Column = Column::required("resistance").or(RESISTANCE_SYNONYMS);
pub(crate) const RESISTANCE_SYNONYMS: &[&str] = &["alpha", "stubbornness"];
pub(crate) const MIN: Column =
    Column::optional("min_resistance").or(&["min", "lower", "lower bound"]);
pub(crate) const MAX: Column =
    Column::optional("max_resistance").or(&["max", "upper", "upper bound"]);
pub(crate) const WEIGHT: Column = Column::optional("weight").or(&["importance"]);

/// One entry for each node of a network. The model checks them when it is built.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
#[must_use]
pub struct Agents {
    /// Innate opinions in `[0, 1]` (s).
    pub opinions: Vec<f64>,
    /// Initial resistances in `(0, 1]` (α).
    pub resistances: Vec<f64>,
    /// The lowest resistance that each may be given (l).
    pub min_resistances: Vec<f64>,
    /// The highest (u).
    pub max_resistances: Vec<f64>,
    /// How much each opinion counts in the objective; 0 or more.
    pub weights: Vec<f64>,
}

impl Agents {
    /// The columns that [`from_table`](Self::from_table) reads: `agent`, `opinion`, `resistance`,
    /// and optionally `min_resistance`, `max_resistance` and `weight`.
    pub const COLUMNS: &[Column] = &[AGENT, OPINION, RESISTANCE, MIN, MAX, WEIGHT];

    /// Agents of weight 1, whose bounds are 0.001 and 0.999, widened to hold their resistance.
    pub fn new<K, L>(opinions: impl IntoVec<f64, K>, resistances: impl IntoVec<f64, L>) -> Self {
        let resistances: Vec<f64> = resistances.into_list();
        Self {
            opinions: opinions.into_list(),
            min_resistances: resistances.iter().map(|own| own.min(LOWEST)).collect(),
            max_resistances: resistances.iter().map(|own| own.max(HIGHEST)).collect(),
            weights: vec![1.0; resistances.len()],
            resistances,
        }
    }

    /// Sets the lowest and the highest resistances.
    pub fn bounds(self, min: impl Into<PerNode>, max: impl Into<PerNode>) -> Self {
        Self { min_resistances: self.listed(min), max_resistances: self.listed(max), ..self }
    }

    /// Sets how much each opinion counts.
    pub fn weights(self, weights: impl Into<PerNode>) -> Self {
        Self { weights: self.listed(weights), ..self }
    }

    /// Reads a file with one row for each of `labels`.
    ///
    /// # Errors
    /// If the file is unreadable, or as [`from_table`](Self::from_table).
    pub fn read(path: impl AsRef<Path>, labels: &Labels) -> Result<Self, Error> {
        Self::from_table(&mut Table::open(path, Self::COLUMNS)?, labels)
    }

    /// As [`read`](Self::read), from any stream.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_from(source: impl Read, labels: &Labels) -> Result<Self, Error> {
        Self::from_table(&mut Table::from_reader(source, Self::COLUMNS)?, labels)
    }

    /// Reads a table with [these columns](Self::COLUMNS) and one row for each of `labels`.
    ///
    /// # Errors
    /// If a row is malformed or out of range, or an agent is unknown, repeated or missing.
    pub fn from_table(table: &mut Table, labels: &Labels) -> Result<Self, Error> {
        let mut agents = Self::new(vec![0.0; labels.len()], vec![1.0; labels.len()]);
        let mut is_listed = vec![false; labels.len()];
        while let Some(row) = table.next_row_about(AGENT, labels)? {
            let agent = row.distinct_node(AGENT, labels, "the network", &mut is_listed)? as usize;
            agents.read_row(agent, &row)?;
        }
        let mut missing = labels.iter().zip(is_listed).filter(|(_, is_listed)| !is_listed);
        match missing.next() {
            Some((label, _)) => {
                Err(Error::MissingAgents { label: label.to_owned(), count: 1 + missing.count() })
            }
            None => Ok(agents),
        }
    }

    pub(crate) fn check(&self, count: usize) -> Result<(), Error> {
        check::length("opinions", self.opinions.len(), count)?;
        check::length("resistances", self.resistances.len(), count)?;
        check::length("min_resistances", self.min_resistances.len(), count)?;
        check::length("max_resistances", self.max_resistances.len(), count)?;
        check::length("weights", self.weights.len(), count)?;
        if let Some(agent) = (0..count).find(|&agent| self.check_one(agent, "").is_err()) {
            self.check_one(agent, &format!("agent {agent}'s "))?;
        }
        Ok(check::positive("the sum of the agents' weights", self.weights.iter().sum())?)
    }

    fn read_row(&mut self, agent: usize, row: &Row) -> Result<(), im_graph::Error> {
        let resistance = row.number(RESISTANCE)?;
        self.opinions[agent] = row.number(OPINION)?;
        self.resistances[agent] = resistance;
        self.min_resistances[agent] = row.optional_number(MIN)?.unwrap_or(resistance.min(LOWEST));
        self.max_resistances[agent] = row.optional_number(MAX)?.unwrap_or(resistance.max(HIGHEST));
        self.weights[agent] = row.optional_number(WEIGHT)?.unwrap_or(1.0);
        self.check_one(agent, "").map_err(|error| row.error(error))
    }

    fn check_one(&self, agent: usize, owner: &str) -> Result<(), im_core::Error> {
        let (opinion, weight) = (self.opinions[agent], self.weights[agent]);
        let is_opinion = (0.0..=1.0).contains(&opinion);
        check::that(is_opinion, format_args!("{owner}opinion"), opinion, "between 0 and 1")?;
        self.check_bounds(agent, owner)?;
        let is_weight = weight.is_finite() && weight >= 0.0;
        check::that(is_weight, format_args!("{owner}weight"), weight, "0 or more")
    }

    pub(crate) fn check_bounds(&self, agent: usize, owner: &str) -> Result<(), im_core::Error> {
        let (min, max) = (self.min_resistances[agent], self.max_resistances[agent]);
        let own = self.resistances[agent];
        let require = |holds, name: &str, value: f64, range: std::fmt::Arguments| {
            check::that(holds, format_args!("{owner}{name}"), value, range)
        };
        for (name, value) in [("resistance", own), ("min_resistance", min), ("max_resistance", max)]
        {
            require(is_resistance(value), name, value, format_args!("{RESISTANCE_RANGE}"))?;
        }
        require(min <= max, "min_resistance", min, format_args!("at most max_resistance, {max}"))?;
        let bounds = format_args!("between its bounds, {min} and {max}");
        require((min..=max).contains(&own), "resistance", own, bounds)
    }

    fn listed(&self, values: impl Into<PerNode>) -> Vec<f64> {
        match values.into() {
            PerNode::Each(values) => values.to_vec(),
            same => same.to_vec(self.opinions.len()),
        }
    }
}

const RESISTANCE_RANGE: &str = "above 0 and at most 1";

fn is_resistance(value: f64) -> bool {
    value > 0.0 && value <= 1.0
}

pub(crate) fn check_resistances(resistances: &[f64], count: usize) -> Result<(), im_core::Error> {
    check::length("resistances", resistances.len(), count)?;
    check::each("resistances", resistances, check_resistance)
}

pub(crate) fn check_resistance(name: &str, value: f64) -> Result<(), im_core::Error> {
    check::that(is_resistance(value), name, value, RESISTANCE_RANGE)
}
