//! Graphs from and to files.

mod attributes;
mod columns;
mod edge_list;
mod first_line;
mod format;
mod found;
mod gml;
mod graphml;
mod integer_labels;
mod matrix_market;
mod pajek;
mod preamble;
mod reader;
mod replace;
mod third_column;
mod write;
mod xml;

use std::path::Path;

pub use format::Format;
pub use reader::{Loaded, Reader, read};
pub use replace::replace_file;
pub use write::{write, write_edge_list, write_graphml};

/// The extension before any `.gz`, in lower case.
fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}
