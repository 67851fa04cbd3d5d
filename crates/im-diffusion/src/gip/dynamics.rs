//! The checked model: its bounds in every step, and the rule that ends a cascade.

use std::sync::Arc;

use im_core::{NodeId, PerNode, check};
use im_graph::Graph;

use crate::Error;

/// The longest cascade that a model may allow.
pub(super) const MAX_STEPS: usize = 10_000;

/// Numbers this close, relatively, are equal. Inputs land on thresholds all the time (0.1 + 0.1
/// against 0.2), and the order of summation must not decide such ties.
pub(super) const SLACK: f64 = 1e-9;

pub(super) type CustomBounds = dyn Fn(NodeId, usize) -> (f64, f64) + Send + Sync;

pub(super) enum Bounds {
    Paper {
        mean_weight: f64,
        lower_threshold: PerNode,
        upper_threshold: PerNode,
        lower_level: PerNode,
    },
    Custom(Arc<CustomBounds>),
}

pub(super) struct Dynamics {
    pub(super) graph: Graph,
    pub(super) bounds: Bounds,
    pub(super) seed_level: PerNode,
    /// `1 − γ`.
    pub(super) retention: f64,
    pub(super) cutoff: f64,
    pub(super) count_seeds: bool,
    /// Empty if they are all 1.
    pub(super) node_values: Vec<f64>,
    /// No cascade has more steps.
    pub(super) horizon: usize,
}

impl Dynamics {
    /// `(l, h)` of `node` in `step`, which is at least 1.
    pub(super) fn bounds_at(&self, node: NodeId, step: usize) -> (f64, f64) {
        match &self.bounds {
            Bounds::Custom(bounds) => bounds(node, step),
            Bounds::Paper { mean_weight, lower_threshold, upper_threshold, lower_level } => {
                let node = node as usize;
                let ratio = lower_threshold.get(node) * mean_weight;
                let decay = ratio.powi(step as i32 - 1);
                let lower = decay * ratio * lower_level.get(node);
                let upper = match upper_threshold.get(node) {
                    f64::INFINITY => f64::INFINITY,
                    threshold => decay * threshold * mean_weight * self.seed_level.get(node),
                };
                (lower.min(upper), upper)
            }
        }
    }

    /// Whether all nodes have the same bounds and the same level as seeds.
    pub(super) fn is_uniform(&self) -> bool {
        let Bounds::Paper { lower_threshold, upper_threshold, lower_level, .. } = &self.bounds
        else {
            return false;
        };
        [lower_threshold, upper_threshold, lower_level, &self.seed_level]
            .iter()
            .all(|option| option.uniform().is_some())
    }

    /// What a unit of this node's state is worth.
    #[inline(always)]
    pub(super) fn node_value(&self, node: NodeId) -> f64 {
        self.node_values.get(node as usize).copied().unwrap_or(1.0)
    }

    /// How much a state of `step` counts.
    pub(super) fn step_weight(&self, step: usize) -> f64 {
        self.retention.powi(step as i32)
    }

    /// Whether a discounted state with this sum of squares is followed by another step.
    pub(super) fn goes_on(&self, squares: f64) -> bool {
        squares.sqrt() > self.cutoff * (1.0 + SLACK)
    }

    /// What the state `x(0)` adds to the value.
    pub(super) fn seed_value(&self, seeds: &[NodeId]) -> f64 {
        let counted = self.seed_levels(seeds).zip(seeds).filter(|_| self.count_seeds);
        counted.fold(0.0, |sum, (level, &seed)| sum + level * self.node_value(seed))
    }

    /// The sum of squares of `x(0)`.
    pub(super) fn seed_squares(&self, seeds: &[NodeId]) -> f64 {
        self.seed_levels(seeds).map(|level| level * level).sum()
    }

    fn seed_levels(&self, seeds: &[NodeId]) -> impl Iterator<Item = f64> {
        seeds.iter().map(|&seed| self.seed_level.get(seed as usize))
    }

    /// Finds the first step that ends every cascade, and checks the bounds up to it.
    pub(super) fn with_horizon(mut self, max_steps: Option<usize>) -> Result<Self, Error> {
        for step in 1..=max_steps.unwrap_or(MAX_STEPS) {
            if self.ends_every_cascade(step) || Some(step) == max_steps {
                (1..=step).try_for_each(|step| self.check_bounds(step, self.graph.nodes()))?;
                self.horizon = step;
                return Ok(self);
            }
        }
        self.check_bounds(1, self.graph.nodes())?;
        Err(self.endless())
    }

    fn check_bounds(
        &self,
        step: usize,
        mut nodes: impl Iterator<Item = NodeId>,
    ) -> Result<(), im_core::Error> {
        let Bounds::Custom(bounds) = &self.bounds else { return Ok(()) };
        nodes.try_for_each(|node| {
            let (lower, upper) = bounds(node, step);
            check::that(
                lower.is_finite() && (0.0..=upper).contains(&lower),
                format_args!("the pair of bounds of node {node} in step {step}"),
                format_args!("({lower}, {upper})"),
                "ordered as 0 <= lower <= upper, with a finite lower one",
            )
        })
    }

    /// Whether even a state with every node at its cap falls below the cutoff.
    fn ends_every_cascade(&self, step: usize) -> bool {
        let weight = self.step_weight(step);
        let mut squares = 0.0;
        let falls_below = self.graph.nodes().all(|node| {
            squares += (weight * self.bounds_at(node, step).1).powi(2);
            !squares.is_nan() && !self.goes_on(squares)
        });
        self.retention == 0.0 || falls_below
    }

    fn endless(&self) -> Error {
        let mut cause = format!("the upper bounds stay above the cutoff for {MAX_STEPS} steps");
        if let Bounds::Paper { mean_weight, lower_threshold, .. } = &self.bounds {
            let growth =
                |node: NodeId| self.retention * lower_threshold.get(node as usize) * mean_weight;
            if let Some(node) = self.graph.nodes().find(|&node| growth(node) >= 1.0) {
                let whose = lower_threshold
                    .uniform()
                    .map_or(format!(" for node {node}"), |_| String::new());
                let growth = growth(node);
                cause = format!(
                    "(1 - discount) times the lower threshold times the mean weight is {growth:.4}{whose}, not below 1"
                );
            }
        }
        Error::EndlessCascade { cause }
    }
}
