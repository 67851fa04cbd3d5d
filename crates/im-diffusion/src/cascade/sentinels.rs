//! Where a reverse search ends: at a sentinel, or one step before it.
//!
//! By the time a search follows the arcs into a node, its queue is several times as long as when it found that
//! node. Where arcs are independent, those from the sentinels are therefore tossed at once, and left out later.

use im_core::NodeId;
use im_graph::Graph;

use super::draws::Draw;

pub(super) struct Sentinels<'a> {
    graph: &'a Graph,
    nodes: Vec<NodeId>,
    looks_ahead: bool,
    /// For each node, the chance that a search ends there.
    chances: Vec<f32>,
}

impl<'a> Sentinels<'a> {
    /// `None` if no node of the graph is among `nodes`.
    pub(super) fn new(graph: &'a Graph, nodes: &[NodeId], looks_ahead: bool) -> Option<Self> {
        let mut nodes = nodes.to_vec();
        nodes.retain(|&node| (node as usize) < graph.node_count());
        nodes.sort_unstable();
        nodes.dedup();
        nodes.first()?;
        let mut chances = vec![0.0; graph.node_count()];
        for (node, weight) in
            nodes.iter().filter(|_| looks_ahead).flat_map(|&node| graph.out_arcs(node))
        {
            chances[node as usize] = either(chances[node as usize], weight);
        }
        nodes.iter().for_each(|&node| chances[node as usize] = 1.0);
        Some(Self { graph, nodes, looks_ahead, chances })
    }

    /// The nodes that a search must not enter, because their arcs have had their toss.
    pub(super) fn barred(&self) -> &[NodeId] {
        if self.looks_ahead { &self.nodes } else { &[] }
    }

    /// Whether a search that does not look ahead ends at `node`.
    #[inline]
    pub(super) fn holds(&self, node: NodeId) -> bool {
        self.chances[node as usize] == 1.0
    }

    #[inline]
    pub(super) fn ends_at(&self, node: NodeId, world: Draw) -> bool {
        toss(node, world) < f64::from(self.chances[node as usize])
    }

    /// The sentinel that reaches `end`, unless that is one itself.
    pub(super) fn behind(&self, end: NodeId, world: Draw) -> Option<NodeId> {
        self.nodes.binary_search(&end).err()?;
        let (sources, mut chance) = (self.graph.in_neighbors(end), 0.0);
        self.nodes.iter().copied().find(|sentinel| {
            let arc =
                sources.binary_search(sentinel).ok().and_then(|at| self.graph.in_arcs(end).nth(at));
            chance = either(chance, arc.map_or(0.0, |arc| arc.1));
            toss(end, world) < f64::from(chance)
        })
    }
}

fn either(chance: f32, weight: f64) -> f32 {
    (f64::from(chance) + (1.0 - f64::from(chance)) * weight) as f32
}

/// The kernels number a node's draws from 0, and so never meet this one.
#[inline]
fn toss(node: NodeId, world: Draw) -> f64 {
    world.child(node).child(u64::MAX / 2).unit()
}
