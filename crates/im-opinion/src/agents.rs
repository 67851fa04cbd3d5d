//! What is known of each agent.

use std::borrow::Borrow;

use im_core::{PerNode, check};

use crate::Error;

/// The paper's usual bounds on a resistance.
pub(crate) const LOWEST: f64 = 0.001;
pub(crate) const HIGHEST: f64 = 0.999;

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
    /// Agents of weight 1, whose bounds are 0.001 and 0.999, widened to hold their resistance.
    ///
    /// Each list may be a vector, a slice, an iterator, or an ndarray array, row or view.
    pub fn new(
        opinions: impl IntoIterator<Item = impl Borrow<f64>>,
        resistances: impl IntoIterator<Item = impl Borrow<f64>>,
    ) -> Self {
        let resistances: Vec<f64> = resistances.into_iter().map(|own| *own.borrow()).collect();
        Self {
            opinions: opinions.into_iter().map(|own| *own.borrow()).collect(),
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

    fn check_one(&self, agent: usize, owner: &str) -> Result<(), im_core::Error> {
        let (opinion, weight) = (self.opinions[agent], self.weights[agent]);
        let is_opinion = (0.0..=1.0).contains(&opinion);
        check::that(is_opinion, format_args!("{owner}opinion"), opinion, "between 0 and 1")?;
        self.check_bounds(agent, owner)?;
        let is_weight = weight.is_finite() && weight >= 0.0;
        check::that(is_weight, format_args!("{owner}weight"), weight, "0 or more")
    }

    /// Checks one agent's resistance and its bounds. A message names them after their `owner`, such as "Ana's ".
    ///
    /// # Errors
    /// Unless `0 < min ≤ resistance ≤ max ≤ 1`.
    ///
    /// # Panics
    /// If there is no such agent.
    pub fn check_bounds(&self, agent: usize, owner: &str) -> Result<(), im_core::Error> {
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
    check::each("resistances", resistances, |name, value| {
        check::that(is_resistance(value), name, value, RESISTANCE_RANGE)
    })
}
