//! What a process is defined on: points, and squared Euclidean distances between them.

use std::fmt::Debug;

use im_core::{Error, NodeId, check};
use im_graph::Graph;

/// Points with Euclidean distances. A point is a slice of items.
pub(crate) trait Space: Debug + Send + Sync {
    /// A coordinate, or a member.
    type Item;

    /// How many parts a squared distance is the sum of. Each has a length scale of its own.
    fn parts(&self) -> usize {
        1
    }

    /// Appends the parts of the squared distance between two checked points.
    fn distance(&self, a: &[Self::Item], b: &[Self::Item], parts: &mut Vec<f64>);

    /// The same for each of `others`. A whole row takes one virtual call.
    fn distances(&self, point: &[Self::Item], others: &[Vec<Self::Item>], parts: &mut Vec<f64>) {
        others.iter().for_each(|other| self.distance(point, other, parts));
    }

    /// Refuses what is not a point.
    fn check(&self, point: &[Self::Item]) -> Result<(), Error>;
}

/// Vectors of real numbers.
#[derive(Debug)]
pub(crate) struct Vectors {
    pub(crate) dimension: usize,
    pub(crate) is_isotropic: bool,
}

impl Space for Vectors {
    type Item = f64;

    fn parts(&self) -> usize {
        if self.is_isotropic { 1 } else { self.dimension }
    }

    fn distance(&self, a: &[f64], b: &[f64], parts: &mut Vec<f64>) {
        let squares = a.iter().zip(b).map(|(x, y)| (x - y).powi(2));
        if self.is_isotropic { parts.push(squares.sum()) } else { parts.extend(squares) }
    }

    fn check(&self, point: &[f64]) -> Result<(), Error> {
        check::length("a point", point.len(), self.dimension)?;
        check::each("point", point, check::finite)
    }
}

/// Sets of nodes. Each node has a footprint, and a set is the vector that counts how many of its members'
/// footprints hold each node. The vectors are never formed, nor any matrix over all nodes.
///
/// ```
/// use im_gp::{GaussianProcess, Sets};
/// use im_graph::{Direction, Graph};
///
/// // Nodes 0 and 1 have the same followers, so what holds for one says something of the other.
/// let graph = Graph::from_edges(Direction::Directed, 6, [(0, 2), (0, 3), (1, 2), (1, 3), (4, 5)])?;
/// let posterior = GaussianProcess::on_sets(Sets::neighborhoods(&graph)).run([&[0]], &[1.0])?;
/// assert!(posterior.predict([1])?.mean > 4.0 * posterior.predict([4])?.mean);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sets {
    pub(crate) node_count: usize,
    pub(crate) graph: Option<Graph>,
}

impl Sets {
    /// A footprint is the node alone, so the squared distance is the number of nodes that the sets do
    /// not share.
    pub fn overlap(node_count: usize) -> Self {
        Self { node_count, graph: None }
    }

    /// A footprint is the node and those that it influences, so sets with the same audience are close.
    pub fn neighborhoods(graph: &Graph) -> Self {
        Self { node_count: graph.node_count(), graph: Some(graph.clone()) }
    }

    pub(crate) fn footprint(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let audience = self.graph.as_ref().map_or(&[][..], |graph| graph.out_neighbors(node));
        audience.iter().copied().filter(move |&other| other != node).chain([node])
    }
}

impl Space for Sets {
    type Item = NodeId;

    fn distance(&self, a: &[NodeId], b: &[NodeId], parts: &mut Vec<f64>) {
        let mut marks: Vec<(NodeId, f64)> = Vec::new();
        for (own, other, sign) in [(a, b, 1.0), (b, a, -1.0)] {
            let unshared = own.iter().filter(|member| !other.contains(member));
            marks.extend(
                unshared.flat_map(|&member| self.footprint(member)).map(|node| (node, sign)),
            );
        }
        marks.sort_by_key(|mark| mark.0);
        let difference = |run: &[(NodeId, f64)]| run.iter().map(|mark| mark.1).sum::<f64>();
        parts.push(marks.chunk_by(|x, y| x.0 == y.0).map(|run| difference(run).powi(2)).sum());
    }

    fn check(&self, point: &[NodeId]) -> Result<(), Error> {
        check::node_set("the set", point, self.node_count)
    }
}
