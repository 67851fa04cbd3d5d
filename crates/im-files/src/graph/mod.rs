//! Graphs from and to files.
//!
//! [`Reader`] recognizes the [`Format`] from the content, and [`write`](fn@write) chooses it by the file's name.

mod adjacency_list;
mod attributes;
mod columns;
mod edge_list;
mod ends;
mod first_line;
mod foreign;
mod found;
mod gml;
mod integer_labels;
mod json;
mod matrix;
mod matrix_frame;
mod matrix_market;
mod node_link;
mod node_names;
mod pajek;
mod parse;
mod preamble;
mod reader;
mod roles;
mod shape;
mod totals;
mod write;
mod xml;
mod xml_graph;

pub use crate::format::Format;
pub(crate) use found::Found;
pub(crate) use preamble::Preamble;
pub use reader::{Loaded, Reader, read};
#[cfg(feature = "cascades")]
pub use write::write_learned;
pub use write::{check_labels, check_name, write, write_edge_list};

/// With fewer edges than this, a pattern in a file's first line or columns may be chance.
const CONVINCING_EDGES: usize = 10;
