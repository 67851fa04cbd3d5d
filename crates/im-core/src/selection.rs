//! What every optimizer of seed sets returns.

use std::time::Duration;

use crate::{Monitor, NodeId, Progress, Stop};

/// A seed set, with what is known of its quality and what it cost to find.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Selection {
    /// The best set found.
    pub seeds: Vec<NodeId>,
    /// Its value.
    pub value: f64,
    /// The standard error of the value, if that is an estimate from samples.
    pub std_error: Option<f64>,
    /// The value after each seed, if the method picks them one at a time; otherwise empty.
    pub prefix_values: Vec<f64>,
    /// A share of the optimum that the set reaches, if the method proves one.
    pub guarantee: Option<f64>,
    /// A value that no allowed set exceeds, if the method has one.
    pub bound: Option<f64>,
    /// `Some(d)` if the set was proved a d-local maximum: no exchange of up to `d / 2` seeds for
    /// allowed candidates improves it.
    pub proved_distance: Option<usize>,
    /// How many sets were evaluated, or reverse-reachable sets sampled.
    pub evaluations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// Each improvement, in order.
    pub trace: Vec<Progress>,
}

impl Selection {
    /// The answer of the run that `monitor` watched, as yet without evidence of quality.
    pub fn new(seeds: Vec<NodeId>, value: f64, stop: Stop, monitor: Monitor) -> Self {
        Self {
            seeds,
            value,
            std_error: None,
            prefix_values: Vec::new(),
            guarantee: None,
            bound: None,
            proved_distance: None,
            evaluations: monitor.work(),
            elapsed: monitor.elapsed(),
            stop,
            trace: monitor.into_trace(),
        }
    }
}
