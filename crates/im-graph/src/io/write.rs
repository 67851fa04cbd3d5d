//! Edge lists that read back as the graph that was written.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::{Error, Graph};

/// Starts the comment that names a node without arcs. Other programs skip it.
pub(super) const ISOLATED: &str = "# Isolated node: ";

/// Writes an edge list to a file, gzipped if its name ends in `.gz`.
///
/// The file is replaced in one step, so a failure leaves an existing one as it was.
///
/// # Errors
/// As [`write_edge_list_to`], and if the file cannot be created.
pub fn write_edge_list(graph: &Graph, path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let written = replace(path, |file| {
        if path.extension().is_none_or(|extension| extension != "gz") {
            return write_edge_list_to(graph, file);
        }
        let mut encoder = GzEncoder::new(file, Compression::fast());
        write_edge_list_to(graph, &mut encoder)?;
        Ok(encoder.try_finish()?)
    });
    written.map_err(|error| match error {
        Error::Io(cause) => Error::File { action: "write", path: path.to_owned(), cause },
        other => other,
    })
}

/// Writes a tab-separated edge list under comments that declare its direction.
///
/// A symmetric graph lists each edge once, and weights appear if the graph has any.
///
/// ```
/// use im_graph::{Direction, Graph, write_edge_list_to};
///
/// let graph = Graph::from_labelled_edges(Direction::Directed, [("ana", "van Dam", 0.5)])?;
/// let mut text = Vec::new();
/// write_edge_list_to(&graph, &mut text)?;
/// assert!(text.ends_with(b"ana\t\"van Dam\"\t0.5\n"));
/// # Ok::<(), im_graph::Error>(())
/// ```
///
/// # Errors
/// If the stream fails, or a label is empty or holds a line break or a NUL.
pub fn write_edge_list_to(graph: &Graph, sink: impl Write) -> Result<(), Error> {
    let is_unwritable = |label: &&str| label.is_empty() || label.contains(['\n', '\r', '\0']);
    if let Some(label) = graph.labels().iter().find(is_unwritable) {
        let expected = "one line of text to go in an edge list";
        return Err(im_core::check::invalid("a label", format_args!("{label:?}"), expected).into());
    }
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    let symmetric = graph.is_symmetric();
    let edges = || graph.arcs().filter(|&(from, to, _)| !symmetric || from <= to);
    let label = |node| quoted(graph.label(node));

    writeln!(sink, "# {} graph", if symmetric { "Undirected" } else { "Directed" })?;
    writeln!(sink, "# Nodes: {} Edges: {}", graph.node_count(), edges().count())?;
    for node in graph.nodes().filter(|&node| graph.out_degree(node) + graph.in_degree(node) == 0) {
        writeln!(sink, "{ISOLATED}{}", label(node))?;
    }
    // The reader takes the first row after this comment as data, whatever it looks like.
    writeln!(sink, "{COLUMNS}{}", if graph.has_weights() { "\tweight" } else { "" })?;
    for (from, to, weight) in edges() {
        write!(sink, "{}\t{}", label(from), label(to))?;
        if graph.has_weights() {
            write!(sink, "\t{weight:?}")?;
        }
        sink.write_all(b"\n")?;
    }
    Ok(sink.flush()?)
}

/// Starts the comment that names the columns.
pub(super) const COLUMNS: &str = "# source\ttarget";

fn quoted(label: &str) -> Cow<'_, str> {
    let is_special = |c: char| c.is_whitespace() || "\",;|#%=\u{feff}".contains(c);
    if label.contains(is_special) {
        format!("\"{}\"", label.replace('"', "\"\"")).into()
    } else {
        label.into()
    }
}

/// Fills a temporary file beside `path`, and renames it once it is whole.
fn replace(path: &Path, fill: impl FnOnce(&File) -> Result<(), Error>) -> Result<(), Error> {
    // Renaming would replace a link or a device, and not write through it.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fill(&File::create(path)?);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let draft = tempfile::Builder::new()
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
    fill(draft.as_file())?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.persist(path).map_err(io::Error::from)?;
    Ok(())
}
