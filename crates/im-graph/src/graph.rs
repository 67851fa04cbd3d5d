//! The graph that every model and optimizer works on.

use std::ops::Range;
use std::sync::Arc;

use im_core::check;

use crate::adjacency::Adjacency;
use crate::weights::{Row, Weights};
use crate::{Error, Labels, NodeId, WeightMeaning};

/// An immutable directed graph with a label on every node and a weight on every arc.
///
/// Both the out-arcs and the in-arcs of a node are one slice away, in ascending order of the
/// neighbour. An arc takes four bytes in each direction, and a symmetric graph stores only one
/// direction. Clones share their storage, so they are cheap.
///
/// Weights are finite and not negative; a graph without weights reports 1 for each arc. An id that
/// is not a node has no arcs and an empty label.
///
/// ```
/// use im_graph::{Direction, Graph};
///
/// let graph = Graph::from_edges(Direction::Directed, 3, [(0, 1, 0.5), (2, 1, 0.25)])?;
/// assert_eq!(graph.in_neighbors(1), [0, 2]);
/// assert_eq!(graph.total_weight(), 0.75);
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Graph {
    pub(crate) labels: Arc<Labels>,
    pub(crate) out: Arc<Adjacency>,
    /// The same allocation as `out` exactly when every arc has a reverse.
    pub(crate) into: Arc<Adjacency>,
    pub(crate) weights: Weights,
    pub(crate) meaning: Option<WeightMeaning>,
    pub(crate) chances: Option<Arc<Graph>>,
}

impl Graph {
    /// The same graph with other labels.
    ///
    /// # Errors
    /// Unless there is one label for each node.
    pub fn with_labels(&self, labels: Labels) -> Result<Self, Error> {
        check::length("the list of labels", labels.len(), self.node_count())?;
        Ok(Self { labels: Arc::new(labels), ..self.clone() })
    }

    /// The graph with every arc turned round, for data in which `u -> v` means "u follows v".
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self {
            labels: Arc::clone(&self.labels),
            out: Arc::clone(&self.into),
            into: Arc::clone(&self.out),
            weights: self.reversed_weights(),
            meaning: self.meaning,
            chances: self.chances().map(|chances| Arc::new(chances.reversed())),
        }
    }

    /// The same graph, whose weights, if it has any, are known to stand for this. New weights forget it.
    #[must_use]
    pub fn with_weight_meaning(self, meaning: impl Into<Option<WeightMeaning>>) -> Self {
        Self { meaning: meaning.into().filter(|_| self.has_weights()), ..self }
    }

    /// What the weights are known to stand for.
    pub fn weight_meaning(&self) -> Option<WeightMeaning> {
        self.meaning
    }

    /// The same graph, whose weights count retweets, with the chance of a retweet along each of its
    /// [`arcs`](Self::arcs). New weights forget them.
    ///
    /// # Errors
    /// As [`with_arc_weights`](Self::with_arc_weights).
    pub fn with_chances(self, chances: Vec<f64>) -> Result<Self, Error> {
        let chances =
            self.with_arc_weights(chances)?.with_weight_meaning(WeightMeaning::Probability);
        Ok(Self {
            chances: Some(Arc::new(chances)),
            meaning: Some(WeightMeaning::Retweets),
            ..self
        })
    }

    /// The same arcs, weighted by the chances that were [given](Self::with_chances).
    pub fn chances(&self) -> Option<&Self> {
        self.chances.as_deref()
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.out.node_count()
    }

    /// The number of arcs. An undirected edge counts twice.
    pub fn arc_count(&self) -> usize {
        self.out.neighbors.len()
    }

    /// All node ids.
    pub fn nodes(&self) -> Range<NodeId> {
        0..self.node_count() as NodeId
    }

    /// The nodes that `node` influences.
    #[inline]
    pub fn out_neighbors(&self, node: NodeId) -> &[NodeId] {
        self.out.row(node)
    }

    /// The nodes that influence `node`.
    #[inline]
    pub fn in_neighbors(&self, node: NodeId) -> &[NodeId] {
        self.into.row(node)
    }

    /// The number of nodes that `node` influences.
    #[inline]
    pub fn out_degree(&self, node: NodeId) -> usize {
        self.out.span(node).len()
    }

    /// The number of nodes that influence `node`.
    #[inline]
    pub fn in_degree(&self, node: NodeId) -> usize {
        self.into.span(node).len()
    }

    /// The nodes that `node` influences, each with the arc's weight.
    #[inline]
    pub fn out_arcs(&self, node: NodeId) -> impl ExactSizeIterator<Item = (NodeId, f64)> {
        let row = match &self.weights {
            Weights::Unit => Row::Same(1.0),
            Weights::Uniform(weight) => Row::Same(*weight),
            Weights::ByTarget(weights) => Row::ByNeighbor(weights),
            Weights::PerArc { out, .. } => Row::ByPosition(&out[self.out.span(node)]),
        };
        row.along(self.out.row(node))
    }

    /// The nodes that influence `node`, each with the arc's weight.
    #[inline]
    pub fn in_arcs(&self, node: NodeId) -> impl ExactSizeIterator<Item = (NodeId, f64)> {
        let row = match &self.weights {
            Weights::Unit => Row::Same(1.0),
            Weights::Uniform(weight) => Row::Same(*weight),
            Weights::ByTarget(weights) => Row::Same(*weights.get(node as usize).unwrap_or(&0.0)),
            Weights::PerArc { into, .. } => Row::ByPosition(&into[self.into.span(node)]),
        };
        row.along(self.into.row(node))
    }

    /// Whether weights were given, by a file, a list of edges or a scheme.
    pub fn has_weights(&self) -> bool {
        !matches!(self.weights, Weights::Unit)
    }

    /// The weight that all arcs share, if they are known to share one.
    pub fn uniform_weight(&self) -> Option<f64> {
        match self.weights {
            Weights::Unit => Some(1.0),
            Weights::Uniform(weight) => Some(weight),
            Weights::ByTarget(_) | Weights::PerArc { .. } => None,
        }
    }

    /// The sum of the weights of all arcs.
    pub fn total_weight(&self) -> f64 {
        match self.uniform_weight() {
            Some(weight) => weight * self.arc_count() as f64,
            None => self.arcs().fold(0.0, |total, (_, _, weight)| total + weight),
        }
    }

    fn reversed_weights(&self) -> Weights {
        match &self.weights {
            Weights::PerArc { out, into } => {
                Weights::PerArc { out: Arc::clone(into), into: Arc::clone(out) }
            }
            Weights::ByTarget(_) => {
                let weights = self.nodes().flat_map(|node| self.in_arcs(node)).map(|arc| arc.1);
                Weights::per_arc(&self.into, weights.collect())
            }
            same_everywhere => same_everywhere.clone(),
        }
    }

    /// Every arc as `(from, to, weight)`, in ascending order.
    pub fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, f64)> {
        self.nodes().flat_map(|from| self.out_arcs(from).map(move |(to, w)| (from, to, w)))
    }

    /// Whether every arc has a reverse of the same weight.
    pub fn is_symmetric(&self) -> bool {
        Arc::ptr_eq(&self.out, &self.into)
            && (self.uniform_weight().is_some()
                || self.nodes().all(|node| self.out_arcs(node).eq(self.in_arcs(node))))
    }

    /// The labels of all nodes.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The label of `node`.
    pub fn label(&self, node: NodeId) -> &str {
        self.labels.get(node).unwrap_or_default()
    }

    /// The labels of `nodes`.
    pub fn labels_of(&self, nodes: &[NodeId]) -> Vec<&str> {
        nodes.iter().map(|&node| self.label(node)).collect()
    }

    /// The node with this label.
    ///
    /// # Errors
    /// If there is none.
    pub fn node(&self, label: &str) -> Result<NodeId, Error> {
        self.labels.find(label).ok_or_else(|| Error::UnknownLabel(label.to_owned()))
    }

    /// The set of nodes with these labels, in the order given.
    ///
    /// # Errors
    /// If a label is unknown or repeated.
    pub fn nodes_of(
        &self,
        labels: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<NodeId>, Error> {
        Labels::distinct(labels)?.iter().map(|label| self.node(label)).collect()
    }
}

/// Graphs are equal when they have the same labels, in order, and the same arcs and weights.
impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.labels == other.labels && self.arcs().eq(other.arcs())
    }
}
