//! Compact labelled graphs: files, generators, weights, centralities, communities and seed heuristics.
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
pub mod generate;
mod graph;
mod heuristic;
mod io;
mod louvain;
mod meaning;
mod weights;

pub use assemble::{Direction, Edge, Repeats};
pub use audience::SharedAudience;
pub use builder::{GraphBuilder, LabelledEdge};
pub use components::{Components, components};
pub use graph::Graph;
pub use heuristic::Heuristic;
pub use im_core::NodeId;
pub use im_table::{Error, Labels, replace_file};
pub use io::{
    ArcColumn, Edges, Format, Loaded, Reader, check_graph_labels, check_graph_name, read, write,
    write_edge_list, write_graphml, write_with,
};
pub use louvain::{Communities, Louvain};
pub use meaning::WeightMeaning;
pub use weights::WeightScheme;
pub use {petgraph, sprs};

/// The tables of [`im_table`], under a second path.
pub mod table {
    pub use im_table::{
        Cell, Column, Decimal, Encoding, Field, Interpretation, Limit, Lookalikes, ReadOptions,
        Row, Setting, Table, write_csv,
    };
}
