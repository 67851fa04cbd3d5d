//! The nodes whose audience overlaps that of a set.

use crate::{Graph, NodeId};

/// Ranks nodes by how much of a set's audience they share. Under thresholds, those are the nodes that
/// complete what the set only starts.
///
/// A listener counts by the root of its own audience. A query takes time in proportion to the arcs within
/// two steps of the set, whatever the graph's size.
///
/// ```
/// use im_graph::{Direction, Graph, SharedAudience};
///
/// let graph = Graph::from_edges(Direction::Directed, 6, [(0, 4), (0, 5), (1, 4), (2, 4), (2, 5), (3, 0)])?;
/// assert_eq!(SharedAudience::new(&graph).top(&[0], 3, |_| true), [2, 1]);
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SharedAudience {
    graph: Graph,
    /// Both are all zero between queries.
    is_listener: Vec<bool>,
    scores: Vec<f32>,
}

impl SharedAudience {
    /// Makes room for queries on `graph`.
    pub fn new(graph: &Graph) -> Self {
        let count = graph.node_count();
        Self { graph: graph.clone(), is_listener: vec![false; count], scores: vec![0.0; count] }
    }

    /// Up to `count` allowed nodes outside `set` that share some of its audience, the most first.
    pub fn top(
        &mut self,
        set: &[NodeId],
        count: usize,
        is_allowed: impl Fn(NodeId) -> bool,
    ) -> Vec<NodeId> {
        let (graph, mut scored) = (&self.graph, Vec::new());
        let listeners = || set.iter().flat_map(|&seed| graph.out_neighbors(seed));
        for &listener in listeners() {
            if std::mem::replace(&mut self.is_listener[listener as usize], true) {
                continue;
            }
            let weight = (1.0 + graph.out_degree(listener) as f32).sqrt();
            for &node in graph.in_neighbors(listener) {
                if self.scores[node as usize] == 0.0 {
                    scored.push(node);
                }
                self.scores[node as usize] += weight;
            }
        }
        listeners().for_each(|&listener| self.is_listener[listener as usize] = false);
        for &seed in set.iter().filter(|seed| graph.nodes().contains(seed)) {
            self.scores[seed as usize] = 0.0;
        }
        let take = |node: NodeId| (std::mem::take(&mut self.scores[node as usize]), node);
        let mut best: Vec<_> = scored.into_iter().map(take).collect();
        best.retain(|&(score, node)| score > 0.0 && is_allowed(node));
        let order = |a: &(f32, NodeId), b: &(f32, NodeId)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        if count < best.len() {
            best.select_nth_unstable_by(count, order);
            best.truncate(count);
        }
        best.sort_unstable_by(order);
        best.into_iter().map(|entry| entry.1).collect()
    }
}
