//! Graphs from and to files.

mod adjacency_list;
mod attributes;
mod columns;
mod edge_list;
mod ends;
mod first_line;
mod foreign;
mod format;
mod found;
mod gexf;
mod gml;
mod graphml;
mod integer_labels;
mod json;
mod json_pairs;
mod matrix;
mod matrix_frame;
mod matrix_market;
mod meaning;
mod node_link;
mod node_names;
mod notations;
mod pajek;
mod pajek_vertex;
mod parse;
mod preamble;
mod reader;
mod roles;
mod shape;
mod third_column;
mod totals;
mod write;
mod xml;
mod xml_graph;

pub use format::Format;
pub use reader::{Loaded, Reader, read};
#[cfg(feature = "cascades")]
pub use write::write_learned;
pub use write::{check_labels, check_name, write, write_edge_list, write_graphml};

/// With fewer edges than this, a pattern in a file's first line or columns may be chance.
const CONVINCING_EDGES: usize = 10;
