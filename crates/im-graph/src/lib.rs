//! Compact labelled graphs: generators, weights, centralities and seed heuristics.
//!
//! An arc `u -> v` always means "u influences v": v follows u, v listens to u. An undirected edge
//! is two arcs.
//!
//! ```
//! use im_graph::{Direction, Graph, Heuristic};
//!
//! let friends = [("ana", "ben"), ("ana", "cai"), ("ana", "dee"), ("dee", "eli")];
//! let graph = Graph::builder(Direction::Undirected).build(friends)?;
//! let seeds = Heuristic::SingleDiscount.pick(&graph, 2)?;
//! assert_eq!(graph.labels_of(&seeds), ["ana", "dee"]);
//! # Ok::<(), im_graph::Error>(())
//! ```

mod adjacency;
mod assemble;
mod audience;
mod builder;
pub mod centrality;
mod components;
#[cfg(feature = "convert")]
mod convert;
mod error;
pub mod generate;
mod graph;
mod heuristic;
mod labels;
mod meaning;
mod scheme;
mod weights;

pub use assemble::{Direction, EdgeList, Repeats};
pub use audience::SharedAudience;
pub use builder::{Edge, GraphBuilder};
pub use components::components;
pub use error::Error;
pub use graph::Graph;
pub use heuristic::Heuristic;
pub use im_core::NodeId;
pub use labels::{Labels, Lookalikes};
pub use meaning::WeightMeaning;
pub use scheme::WeightScheme;
#[cfg(feature = "convert")]
pub use {petgraph, sprs};
