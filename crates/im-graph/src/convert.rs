//! Conversions to and from petgraph and sprs.

use std::borrow::Borrow;
use std::ops::Deref;

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use sprs::{CsMat, CsMatBase, SpIndex};

use crate::{Direction, EdgeList, Error, Graph, Labels, NodeId};

impl Graph {
    /// Converts any petgraph graph. `weight` gives each edge's weight, or
    /// `None` throughout for a graph without weights.
    ///
    /// Nodes are labelled by their indices, and numbered in that order. Ids and indices differ only where a
    /// `StableGraph` has lost nodes; [`petgraph_nodes`](Self::petgraph_nodes) maps ids back in either case.
    ///
    /// ```
    /// use im_graph::{Graph, petgraph::graph::UnGraph};
    ///
    /// let ties = UnGraph::<(), f32>::from_edges([(0, 1, 0.5), (1, 2, 0.25)]);
    /// let graph = Graph::from_petgraph(&ties, |&trust| Some(trust.into()))?;
    /// assert_eq!((graph.arc_count(), graph.total_weight()), (4, 1.5));
    /// # Ok::<(), im_graph::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`from_edges`](Self::from_edges), and if only some edges have a weight, or two are
    /// parallel. [`Graph::builder`] takes a rule for merging those.
    pub fn from_petgraph<G>(
        graph: G,
        mut weight: impl FnMut(&G::EdgeWeight) -> Option<f64>,
    ) -> Result<Self, Error>
    where
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
    {
        Error::unless_indexable("nodes", graph.node_bound())?;
        let nodes = Self::petgraph_nodes(graph);
        let indices = nodes.iter().map(|&node| graph.to_index(node));
        let mut ids = vec![0; graph.node_bound()];
        indices.clone().zip(0..).for_each(|(index, id)| ids[index] = id);
        let labels = if nodes.len() == ids.len() {
            Labels::numbered(nodes.len())
        } else {
            Labels::distinct(indices.map(|index| index.to_string()))?
        };
        let mut list = EdgeList { labels, ..EdgeList::default() };
        for edge in graph.edge_references() {
            let [from, to] = [edge.source(), edge.target()].map(|end| ids[graph.to_index(end)]);
            list.push(from, to, weight(edge.weight()));
        }
        let direction =
            if graph.is_directed() { Direction::Directed } else { Direction::Undirected };
        let converted = list.assemble(direction.into())?;
        let listed = graph.edge_references().filter(|edge| edge.source() != edge.target()).count();
        let parallel = listed - converted.arc_count() / direction.arcs_per_edge();
        let expected = "0; Graph::builder merges them by a rule of your choice";
        im_core::check::that(parallel == 0, "the number of parallel edges", parallel, expected)?;
        Ok(converted)
    }

    /// The caller's own node for each id of the graph that [`from_petgraph`](Self::from_petgraph) gives.
    ///
    /// ```
    /// use im_graph::{Graph, Heuristic, petgraph::stable_graph::StableDiGraph};
    ///
    /// let mut own = StableDiGraph::<&str, ()>::new();
    /// let [gone, fan, star] = ["gone", "fan", "star"].map(|name| own.add_node(name));
    /// own.add_edge(star, fan, ());
    /// own.remove_node(gone);
    /// let seeds = Heuristic::Degree.pick(&Graph::from_petgraph(&own, |_| None)?, 1)?;
    /// assert_eq!(Graph::petgraph_nodes(&own)[seeds[0] as usize], star);
    /// # Ok::<(), im_graph::Error>(())
    /// ```
    pub fn petgraph_nodes<G: IntoNodeIdentifiers + NodeIndexable>(graph: G) -> Vec<G::NodeId> {
        let mut nodes: Vec<_> = graph.node_identifiers().collect();
        nodes.sort_unstable_by_key(|&node| graph.to_index(node));
        nodes
    }

    /// A directed petgraph graph with this graph's labels and one edge for each arc. Arcs without
    /// weights get 1, and a model built after converting back takes that as their weight.
    pub fn to_petgraph(&self) -> petgraph::graph::DiGraph<String, f64> {
        let mut graph = petgraph::Graph::with_capacity(self.node_count(), self.arc_count());
        for label in self.labels.iter() {
            graph.add_node(label.to_owned());
        }
        graph.extend_with_edges(self.arcs());
        graph
    }

    /// Converts a square matrix, owned, borrowed or a view, whose entry `(u, v)` is the weight of `u -> v`. The diagonal is
    /// dropped.
    ///
    /// # Errors
    /// If the matrix is not square, or an entry is negative or not finite.
    pub fn from_sprs<I, P, Offsets, Indices, Data>(
        matrix: impl Borrow<CsMatBase<f64, I, Offsets, Indices, Data, P>>,
    ) -> Result<Self, Error>
    where
        I: SpIndex,
        P: SpIndex,
        Offsets: Deref<Target = [P]>,
        Indices: Deref<Target = [I]>,
        Data: Deref<Target = [f64]>,
    {
        let matrix = matrix.borrow();
        let (rows, columns) = matrix.shape();
        let shape = format_args!("{rows} by {columns}");
        im_core::check::that(rows == columns, "the matrix", shape, "square")?;
        let arcs = matrix
            .iter()
            .map(|(&weight, (from, to))| (from.index() as NodeId, to.index() as NodeId, weight));
        Self::from_edges(Direction::Directed, rows, arcs)
    }

    /// The weight matrix in compressed rows: entry `(u, v)` is the weight of `u -> v`. Arcs without
    /// weights get 1, and a model built after converting back takes that as their weight.
    pub fn to_sprs(&self) -> CsMat<f64> {
        let widen = |indices: &[u32]| indices.iter().map(|&index| index as usize).collect();
        let shape = (self.node_count(), self.node_count());
        let weights = self.arcs().map(|(_, _, weight)| weight).collect();
        CsMat::new(shape, widen(&self.out.offsets), widen(&self.out.neighbors), weights)
    }
}
