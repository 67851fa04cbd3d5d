//! Compact labelled graphs: generators, weights, centralities, communities and seed heuristics.
//!
//! An arc `u -> v` always means "u influences v": v follows u, v listens to u. An undirected edge
//! is two arcs.
//!
//! ```
//! use im_graph::{Direction, Graph, Heuristic};
//!
//! let friends = [("ana", "ben"), ("ana", "cai"), ("ana", "dee"), ("dee", "eli")];
//! let graph = Graph::from_labelled_edges(Direction::Undirected, friends)?;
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
mod convert;
mod error;
pub mod generate;
mod graph;
mod heuristic;
mod labels;
mod louvain;
mod meaning;
mod weights;

pub use assemble::{Direction, Edge, EdgeList, Repeats};
pub use audience::SharedAudience;
pub use builder::{GraphBuilder, LabelledEdge};
pub use components::{Components, components};
pub use error::Error;
pub use graph::Graph;
pub use heuristic::Heuristic;
pub use im_core::NodeId;
pub use labels::{Labels, Lookalikes};
pub use louvain::{Communities, Louvain};
pub use meaning::WeightMeaning;
pub use weights::WeightScheme;
pub use {petgraph, sprs};
