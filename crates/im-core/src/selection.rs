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
    /// A value that no allowed set exceeds, if the method has one.
    pub bound: Option<f64>,
    /// `Some(d)` if the set was proved a d-local maximum: no exchange of up to `d / 2` seeds for
    /// allowed candidates improves it.
    pub proved_distance: Option<usize>,
    /// How many sets were evaluated.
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
            bound: None,
            proved_distance: None,
            evaluations: monitor.work(),
            elapsed: monitor.elapsed(),
            stop,
            trace: monitor.into_trace(),
        }
    }
}
