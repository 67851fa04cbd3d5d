//! How weights are stored and read.

use std::sync::Arc;

use crate::NodeId;
use crate::adjacency::Adjacency;

/// The weights of a graph, in the least space that describes them.
#[derive(Debug, Clone)]
pub(crate) enum Weights {
    Unit,
    Uniform(f64),
    /// All in-arcs of a node share one weight.
    ByTarget(Arc<Vec<f64>>),
    PerArc {
        out: Arc<Vec<f64>>,
        into: Arc<Vec<f64>>,
    },
}

impl Weights {
    /// Stores weights given in the order of `adjacency`'s arcs.
    pub(crate) fn per_arc(adjacency: &Adjacency, out: Vec<f64>) -> Self {
        match out.first() {
            Some(&first) if out.iter().any(|&weight| weight != first) => {
                let into = Some(adjacency.transpose_values(&out)).filter(|into| *into != out);
                let out = Arc::new(out);
                Self::PerArc { into: into.map_or_else(|| Arc::clone(&out), Arc::new), out }
            }
            Some(&first) => Self::Uniform(first),
            None => Self::Unit,
        }
    }
}

/// The weights along one node's arcs.
#[derive(Clone, Copy)]
pub(crate) enum Row<'a> {
    Same(f64),
    ByNeighbor(&'a [f64]),
    ByPosition(&'a [f64]),
}

impl Row<'_> {
    #[inline]
    pub(crate) fn along(
        self,
        neighbors: &[NodeId],
    ) -> impl ExactSizeIterator<Item = (NodeId, f64)> {
        neighbors.iter().enumerate().map(move |(position, &neighbor)| match self {
            Self::Same(weight) => (neighbor, weight),
            Self::ByNeighbor(weights) => (neighbor, weights[neighbor as usize]),
            Self::ByPosition(weights) => (neighbor, weights[position]),
        })
    }
}
