//! The learnt weights, and how far to trust them.

use std::time::Duration;

use im_core::{Progress, Stop};
use im_graph::Graph;

use super::Rule;
use crate::Error;

/// The result of [`Learn`](super::Learn). Its lists have an entry for each arc, in the order of [`Graph::arcs`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Learned {
    /// The graph, with the learnt weights.
    pub graph: Graph,
    /// The low and the high end of each weight's interval.
    pub intervals: Vec<[f64; 2]>,
    /// The share of the true weights that the intervals should hold.
    pub confidence: f64,
    /// The number of cascades in which each arc was tried.
    pub trials: Vec<u32>,
    /// The chance that a node turns active without any neighbour, in each window of a cascade.
    pub outside: f64,
    /// The `a` and `b` of the Beta prior of a typical arc; `None` for plain counting.
    pub prior: Option<[f64; 2]>,
    /// If the prior was fitted: how much its mean varies with either end of an arc, as a share of it.
    pub node_variation: Option<f64>,
    /// The best weight for all arcs alike. Under a threshold it is divided among the arcs into each node.
    pub baseline_weight: f64,
    /// How likely the log is.
    pub training: Likelihoods,
    /// How likely the cascades are that were held out.
    pub holdout: Option<Likelihoods>,
    /// If the prior was fitted: the log-likelihood that each half of the log gains over the single weight,
    /// when both are learnt from the other half. On a large log it is that of a sample of the nodes.
    pub validation_gain: Option<f64>,
    /// The steps of EM on the whole log.
    pub iterations: u64,
    /// The time taken.
    pub elapsed: Duration,
    /// Why the steps ended, or the limit that cut short the fit of the prior or of the single weight.
    pub stop: Stop,
    /// The objective after each step under the final prior.
    pub trace: Vec<Progress>,
    pub(super) rule: Rule,
}

/// The log-likelihood of some cascades under three sets of weights, each with its own chance of activation from
/// outside. The first nodes of each cascade are taken as given.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Likelihoods {
    /// Under the learnt weights.
    pub learned: f64,
    /// Under the best single weight.
    pub baseline: f64,
    /// Under plain counting. A failure of an arc of weight 1 is given the chance 10⁻⁹.
    pub counting: f64,
    /// The events that begin no cascade.
    pub activations: usize,
    /// Those of them that follow no active neighbour within the window.
    pub unexplained_events: usize,
    /// The events that were skipped because the graph lacks their node.
    pub unknown_events: usize,
}

impl Learned {
    /// Whether the weights are those of the linear threshold model.
    pub fn is_linear_threshold(&self) -> bool {
        self.rule == Rule::Threshold
    }

    /// The graph with all weights at the low ends of their intervals, and with all at the high ends.
    ///
    /// # Errors
    /// If the intervals were changed and no longer fit the graph.
    pub fn interval_ends(&self) -> Result<[Graph; 2], Error> {
        let at = |end: usize| {
            self.graph.with_arc_weights(self.intervals.iter().map(|ends| ends[end]).collect())
        };
        Ok([at(0)?, at(1)?])
    }
}
