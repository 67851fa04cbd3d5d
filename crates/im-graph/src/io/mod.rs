//! Graphs from and to files.

mod adjacency_list;
mod attributes;
mod columns;
mod delimited;
mod edge_list;
mod ends;
mod first_line;
mod format;
mod found;
mod gml;
mod graphml;
mod integer_labels;
mod matrix;
mod matrix_market;
mod pajek;
mod parse;
mod preamble;
mod reader;
mod shape;
mod third_column;
mod write;
mod xml;

pub use format::Format;
pub use reader::{Loaded, Reader, read};
pub use write::{check_graph_name, write, write_edge_list, write_graphml};

/// With fewer edges than this, a pattern in a file's first line or columns may be chance.
const CONVINCING_EDGES: usize = 10;
