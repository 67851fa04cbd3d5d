//! Seeded random graphs, undirected and labelled `0..nodes`, each in time linear in its size.
//!
//! Every option has a default that gives a mean degree near 10.
//!
//! ```
//! use im_graph::generate::BarabasiAlbert;
//!
//! let graph = BarabasiAlbert::new(1000).edges_per_node(3).rng_seed(7).generate()?;
//! assert_eq!(graph.node_count(), 1000);
//! # Ok::<(), im_graph::Error>(())
//! ```

mod barabasi_albert;
mod block_model;
mod lfr;
mod watts_strogatz;

pub use barabasi_albert::BarabasiAlbert;
pub use block_model::BlockModel;
pub use lfr::Lfr;
pub use watts_strogatz::WattsStrogatz;

use im_core::memory;

use crate::assemble::EdgeList;
use crate::{Direction, Error, Graph, Labels, NodeId};

type Pairs = Vec<(NodeId, NodeId)>;

/// What a node takes at the peak of a generator, with its label.
const NODE_BYTES: f64 = 40.0;

fn check_nodes(nodes: usize, least: usize) -> Result<(), Error> {
    im_core::check::count("nodes", nodes, least, u32::MAX as usize - 1)?;
    let too_large = Error::TooLarge { what: "nodes", count: nodes as u64 };
    memory::fits(NODE_BYTES * nodes as f64).then_some(()).ok_or(too_large)
}

/// Room for the edges expected, or an error if they cannot fit at `edge_bytes` each.
fn reserve(nodes: usize, edges: f64, edge_bytes: f64) -> Result<Pairs, Error> {
    let arcs = (edges as usize).saturating_mul(2);
    Error::unless_indexable("arcs", arcs)?;
    let fits = memory::fits(NODE_BYTES * nodes as f64 + edge_bytes * edges);
    let too_large = Error::TooLarge { what: "arcs", count: arcs as u64 };
    fits.then(|| Pairs::with_capacity(arcs / 2)).ok_or(too_large)
}

fn finish(nodes: usize, pairs: Pairs) -> Result<Graph, Error> {
    EdgeList { labels: Labels::numbered(nodes), pairs, weights: Vec::new() }
        .assemble(Direction::Undirected.into())
}

/// The same key for both orders of an edge's ends.
fn unordered(u: NodeId, v: NodeId) -> (NodeId, NodeId) {
    (u.min(v), u.max(v))
}
