//! Connected components, with the direction of arcs ignored.

use crate::Graph;

/// The weakly connected components of a graph, numbered in order of their lowest node.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Components {
    /// The component of each node.
    pub membership: Vec<u32>,
    /// The number of nodes in each component.
    pub sizes: Vec<usize>,
}

/// Finds the weakly connected components, in time linear in the graph's size.
///
/// ```
/// use im_graph::{Direction, Graph, components};
///
/// let graph = Graph::from_edges(Direction::Directed, 4, [(0, 1), (3, 1)])?;
/// assert_eq!(components(&graph).sizes, [3, 1]);
/// # Ok::<(), im_graph::Error>(())
/// ```
pub fn components(graph: &Graph) -> Components {
    const UNSEEN: u32 = u32::MAX;
    let mut membership = vec![UNSEEN; graph.node_count()];
    let mut sizes = Vec::new();
    let mut pending = Vec::new();
    for root in graph.nodes() {
        if membership[root as usize] != UNSEEN {
            continue;
        }
        let (component, mut size) = (sizes.len() as u32, 0);
        membership[root as usize] = component;
        pending.push(root);
        while let Some(node) = pending.pop() {
            size += 1;
            for &next in graph.out_neighbors(node).iter().chain(graph.in_neighbors(node)) {
                if membership[next as usize] == UNSEEN {
                    membership[next as usize] = component;
                    pending.push(next);
                }
            }
        }
        sizes.push(size);
    }
    Components { membership, sizes }
}
