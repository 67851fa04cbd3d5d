//! Connected components, with the direction of arcs ignored.

use crate::Graph;

/// Finds the weakly connected components, in time linear in the graph's size. Returns the component of each node,
/// and the size of each component. They are numbered in order of their lowest node.
///
/// ```
/// use im_graph::{Direction, Graph, components};
///
/// let graph = Graph::from_edges(Direction::Directed, 4, [(0, 1), (3, 1)])?;
/// assert_eq!(components(&graph), (vec![0, 0, 1, 0], vec![3, 1]));
/// # Ok::<(), im_graph::Error>(())
/// ```
pub fn components(graph: &Graph) -> (Vec<u32>, Vec<usize>) {
    // Union-find reads the arcs in order, and a search would jump between them. A parent is never above its child.
    let mut parents: Vec<u32> = graph.nodes().collect();
    for from in graph.nodes() {
        let mut own = root(&mut parents, from);
        for &to in graph.out_neighbors(from) {
            let other = root(&mut parents, to);
            parents[own.max(other) as usize] = own.min(other);
            own = own.min(other);
        }
    }
    let (mut membership, mut sizes) = (parents, Vec::new());
    for node in 0..membership.len() {
        let parent = membership[node] as usize;
        membership[node] = if parent == node { sizes.len() as u32 } else { membership[parent] };
        sizes.extend((parent == node).then_some(0));
        sizes[membership[node] as usize] += 1;
    }
    (membership, sizes)
}

/// Halves the path on the way.
fn root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}
