//! The reverse-reachable sets of all targets in some whole worlds.

use crate::NodeSets;

/// What [`ReverseSampler::sketch`](crate::ReverseSampler::sketch) returns. Targets that have the same set
/// share one entry, whose weight is the sum of their values.
///
/// The weight that some seeds meet, over the number of worlds, estimates their spread.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Sketch {
    /// For each node, the weight of the sets that consist of it alone.
    pub alone: Vec<f64>,
    /// The other sets, each without repeats.
    pub sets: NodeSets,
    /// One for each of them.
    pub weights: Vec<f64>,
}
