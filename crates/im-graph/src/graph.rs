//! The graph that every model and optimizer works on.

use std::ops::Range;
use std::sync::Arc;

use im_core::check;

use crate::adjacency::Adjacency;
use crate::assemble::{EdgeList, Rules};
use crate::weights::Weights;
use crate::{Direction, Edge, Error, Labels, NodeId, WeightMeaning};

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
    /// Builds a graph on the nodes `0..node_count`, labelled by their numbers.
    ///
    /// Edges are `(from, to)` or `(from, to, weight)`. Self-loops are dropped and repeats merged.
    ///
    /// # Errors
    /// If an end is not a node, a weight is negative or not finite, or repeats differ in weight.
    pub fn from_edges(
        direction: Direction,
        node_count: usize,
        edges: impl IntoIterator<Item = impl Into<Edge<NodeId>>>,
    ) -> Result<Self, Error> {
        Error::unless_indexable("nodes", node_count)?;
        let mut list = EdgeList { labels: Labels::numbered(node_count), ..EdgeList::default() };
        for Edge { from, to, weight } in edges.into_iter().map(Into::into) {
            list.push(from, to, weight);
        }
        list.assemble(direction.into())
    }

    /// Builds a graph from edges between labels, numbering nodes in order of first appearance.
    /// [`builder`](Self::builder) also takes labels that are not text, and can sum repeats.
    ///
    /// # Errors
    /// As [`from_edges`](Self::from_edges).
    pub fn from_labelled_edges<L: AsRef<str>>(
        direction: Direction,
        edges: impl IntoIterator<Item = impl Into<Edge<L>>>,
    ) -> Result<Self, Error> {
        let mut list = EdgeList::default();
        for Edge { from, to, weight } in edges.into_iter().map(Into::into) {
            let (from, to) = (list.labels.intern(from.as_ref())?, list.labels.intern(to.as_ref())?);
            list.push(from, to, weight);
        }
        list.assemble(direction.into())
    }

    /// The same graph with other labels.
    ///
    /// # Errors
    /// Unless there is one label for each node.
    pub fn with_labels(&self, labels: Labels) -> Result<Self, Error> {
        check::length("the list of labels", labels.len(), self.node_count())?;
        Ok(Self { labels: Arc::new(labels), ..self.clone() })
    }

    /// The same arcs among a larger or reordered set of labels, so that several graphs can share
    /// their node ids.
    ///
    /// # Errors
    /// If one of this graph's labels is not in `labels`.
    pub fn embedded(&self, labels: &Labels) -> Result<Self, Error> {
        if *labels == *self.labels {
            return Ok(self.clone());
        }
        let id = |label| labels.find(label).ok_or_else(|| Error::UnknownLabel(label.to_owned()));
        let ids = self.labels.iter().map(id).collect::<Result<Vec<_>, _>>()?;
        let mut list = EdgeList { labels: labels.clone(), ..EdgeList::default() };
        for (from, to, weight) in self.arcs() {
            list.push(ids[from as usize], ids[to as usize], self.has_weights().then_some(weight));
        }
        let graph = list.assemble(Rules { keep_self_loops: true, ..Direction::Directed.into() })?;
        Ok(graph.with_weight_meaning(self.meaning))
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
