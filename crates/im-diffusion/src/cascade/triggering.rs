//! The live arcs of a user's own triggering distribution.

use std::collections::HashMap;
use std::sync::Arc;

use im_core::NodeId;
use im_core::rng::{self, Stream};
use im_graph::Graph;

use super::pass::{Pass, Visit};

pub(super) type Distribution = dyn Fn(NodeId, &mut Stream, &mut [bool]) + Send + Sync;

/// The triggering sets drawn so far in a search, as a flag for each in-arc.
#[derive(Debug, Default)]
pub(super) struct Drawn {
    starts: HashMap<(u32, NodeId), usize>,
    flags: Vec<bool>,
}

impl Drawn {
    pub(super) fn clear(&mut self) {
        self.starts.clear();
        self.flags.clear();
    }
}

pub(super) struct Triggers {
    pub(super) graph: Graph,
    pub(super) distribution: Arc<Distribution>,
    pub(super) is_forward: bool,
}

impl Triggers {
    pub(super) fn follow(&self, frontier: &[Visit], pass: &mut Pass, drawn: &mut Drawn) {
        let Pass { worlds, hits, .. } = pass;
        let mut is_live = |lane: u32, node: NodeId, place: usize| {
            let start = *drawn.starts.entry((lane, node)).or_insert_with(|| {
                let start = drawn.flags.len();
                drawn.flags.resize(start + self.graph.in_degree(node), false);
                let mut rng = rng::stream(worlds[lane as usize].0, node.into());
                (self.distribution)(node, &mut rng, &mut drawn.flags[start..]);
                start
            });
            drawn.flags[start + place]
        };
        hits.clear();
        for &Visit { node, lane } in frontier {
            if self.is_forward {
                let live = self.graph.out_neighbors(node).iter().filter(|&&end| {
                    let place = self.graph.in_neighbors(end).partition_point(|&other| other < node);
                    is_live(lane, end, place)
                });
                hits.extend(live.map(|&node| Visit { node, lane }));
            } else {
                let sources = self.graph.in_neighbors(node).iter().enumerate();
                let live = sources.filter(|&(place, _)| is_live(lane, node, place));
                hits.extend(live.map(|(_, &node)| Visit { node, lane }));
            }
        }
    }
}
