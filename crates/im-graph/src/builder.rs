//! Graphs from records in memory, whatever the types of their labels and weights.

use im_core::Number;

use crate::assemble::{EdgeList, Rules};
use crate::{Direction, Error, Graph, Labels, NodeId, Repeats};

/// Builds a graph from edges in memory, with a choice of what to do with loops and repeats.
///
/// ```
/// use im_graph::{Direction, Graph, Repeats};
///
/// let calls = vec![(1001, 1002, 3), (1002, 1003, 1), (1001, 1002, 4)];
/// let graph = Graph::builder(Direction::Directed).repeats(Repeats::Sum).build(&calls)?;
/// assert!(graph.out_arcs(graph.node("1001")?).eq([(1, 7.0)]));
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct GraphBuilder {
    rules: Rules,
}

/// `(from, to)` or `(from, to, weight)`, owned or borrowed, with ends of the types `A` and `B` and any number as
/// the weight.
pub trait Edge<A, B> {
    /// The two ends, and the weight.
    fn into_parts(self) -> (A, B, Option<f64>);
}

impl<A, B> Edge<A, B> for (A, B) {
    fn into_parts(self) -> (A, B, Option<f64>) {
        (self.0, self.1, None)
    }
}

impl<A, B, W: Number> Edge<A, B> for (A, B, W) {
    fn into_parts(self) -> (A, B, Option<f64>) {
        (self.0, self.1, Some(self.2.to_f64()))
    }
}

impl<A, B, E: Clone + Edge<A, B>> Edge<A, B> for &E {
    fn into_parts(self) -> (A, B, Option<f64>) {
        self.clone().into_parts()
    }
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
        edges: impl IntoIterator<Item = impl Edge<NodeId, NodeId>>,
    ) -> Result<Self, Error> {
        Error::unless_indexable("nodes", node_count)?;
        let mut list = EdgeList { labels: Labels::numbered(node_count), ..EdgeList::default() };
        for (from, to, weight) in edges.into_iter().map(Edge::into_parts) {
            list.push(from, to, weight);
        }
        list.assemble(direction.into())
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

    /// A builder for edges between labels, which may be text or numbers.
    pub fn builder(direction: Direction) -> GraphBuilder {
        GraphBuilder { rules: direction.into() }
    }
}

impl GraphBuilder {
    im_core::setters! {
        /// What to do with repeated edges. The default is [`Repeats::Equal`].
        repeats(repeats: Repeats) => rules.repeats = repeats;
        /// Keeps arcs from a node to itself. By default they are dropped, and their node stays.
        keep_self_loops(keep_self_loops: bool) => rules.keep_self_loops = keep_self_loops;
    }

    /// Builds the graph. Nodes are numbered in order of first appearance.
    ///
    /// # Errors
    /// If a weight is negative or not finite, or repeats that must be equal differ.
    pub fn build<A: ToString, B: ToString>(
        &self,
        edges: impl IntoIterator<Item = impl Edge<A, B>>,
    ) -> Result<Graph, Error> {
        let mut list = EdgeList::default();
        for (from, to, weight) in edges.into_iter().map(Edge::into_parts) {
            let from = list.labels.intern(&from.to_string())?;
            let to = list.labels.intern(&to.to_string())?;
            list.push(from, to, weight);
        }
        list.assemble(self.rules)
    }
}
