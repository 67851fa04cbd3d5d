//! Graph files that read back as the graph that was written.

use std::borrow::Cow;
use std::io::{BufWriter, Write};
use std::path::Path;

use im_core::check;
use im_graph::{Graph, Labels, NodeId, WeightMeaning};

use super::columns::{APOSTROPHE, GUARD, MODEL, TYPE};
use crate::Result;
use crate::frame::Plain;
use crate::save::{check_plain_name, extension, inert, needs_guard, replace_file};

/// Starts the comment that names a node without arcs. Other programs skip it.
pub(super) const ISOLATED: &str = "# Isolated node: ";
/// The same before a delimiter, for a label that a spreadsheet would otherwise cut into cells.
pub(super) const ISOLATED_CELL: &str = "# Isolated node:";
/// Starts the comment that names the columns.
pub(super) const COLUMNS: &str = "# source\ttarget";

/// GraphML, CSV, and the usual names of an edge list.
#[rustfmt::skip]
const EXTENSIONS: [&str; 15] = [
    "graphml", "xml", "csv", "tsv", "tab", "edges", "edge", "edgelist", "elist", "el", "wel", "edg",
    "list", "links", "graph",
];

/// The name of a further column, and its number for each place in [`Graph::arcs`].
type ArcColumn<'a> = (&'a str, &'a dyn Fn(usize) -> f64);

/// Writes a graph as GraphML if the name ends in `.graphml` or `.xml`, as a comma-separated edge list if it
/// ends in `.csv`, and otherwise as a tab-separated one. A further `.gz` compresses it.
///
/// In `.csv`, `.tsv` and `.tab`, a label that a spreadsheet would run as a formula gets an apostrophe in front.
/// A column `guard` then tells the reader to take it off. A learnt graph has a column `model`, and a
/// graph of retweets that and its `chance`.
///
/// A failure leaves an existing file as it was.
///
/// # Errors
/// If the name is that of another format, the file cannot be written, or the format cannot
/// hold a label.
pub fn write(graph: &Graph, path: impl AsRef<Path>) -> Result<()> {
    let Some(chances) = graph.chances() else { return write_with(graph, &[], path) };
    let chances = Vec::from_iter(chances.arcs().map(|arc| arc.2));
    write_with(graph, &[(WeightMeaning::CHANCE, &|arc| chances[arc])], path)
}

/// [Writes](fn@write) learnt weights, with the further columns `low`, `high` and `trials`.
///
/// # Errors
/// As [`write`](fn@write).
#[cfg(feature = "cascades")]
pub fn write_learned(learned: &im_diffusion::Learned, path: impl AsRef<Path>) -> Result<()> {
    let end =
        |arc: usize, end: usize| learned.intervals.get(arc).map_or(f64::NAN, |ends| ends[end]);
    let trials = |arc: usize| learned.trials.get(arc).map_or(f64::NAN, |&count| count.into());
    let columns: [ArcColumn; 3] =
        [("low", &|arc| end(arc, 0)), ("high", &|arc| end(arc, 1)), ("trials", &trials)];
    write_with(&learned.graph, &columns, path)
}

/// As [`write`](fn@write), with further columns after the weight. Each arc then has a row of its own.
fn write_with(graph: &Graph, columns: &[ArcColumn], path: impl AsRef<Path>) -> Result<()> {
    check_name(path.as_ref())?;
    match extension(path.as_ref()).as_str() {
        "graphml" | "xml" => replace_file(path, |sink| write_xml(graph, columns, sink)),
        "csv" => replace_file(path, |sink| write_rows(graph, columns, ',', true, sink)),
        "tsv" | "tab" => replace_file(path, |sink| write_rows(graph, columns, '\t', true, sink)),
        _ => replace_file(path, |sink| write_rows(graph, columns, '\t', false, sink)),
    }
}

/// Refuses a name that promises a format which [`write`](fn@write) does not give.
///
/// # Errors
/// For such a name.
pub fn check_name(path: &Path) -> Result<()> {
    if EXTENSIONS.contains(&extension(path).as_str()) {
        return Ok(());
    }
    check_plain_name(path, "that of an edge list or GraphML, such as txt, csv or graphml")
}

/// Writes a tab-separated edge list under comments that declare its direction.
///
/// A symmetric graph lists each edge once, and weights appear if the graph has any.
///
/// ```
/// use im_files::graph::write_edge_list;
/// use im_graph::{Direction, Graph};
///
/// let graph = Graph::builder(Direction::Directed).build([("ana", "van Dam", 0.5)])?;
/// let mut text = Vec::new();
/// write_edge_list(&graph, &mut text)?;
/// assert!(text.ends_with(b"ana\t\"van Dam\"\t0.5\n"));
/// # Ok::<(), im_files::Error>(())
/// ```
///
/// # Errors
/// If the stream fails, or a label is empty or holds a line break or a NUL.
pub fn write_edge_list(graph: &Graph, sink: impl Write) -> Result<()> {
    write_rows(graph, &[], '\t', false, sink)
}

fn write_rows(
    graph: &Graph,
    columns: &[ArcColumn],
    delimiter: char,
    is_for_spreadsheets: bool,
    sink: impl Write,
) -> Result<()> {
    check_format_holds(graph.labels(), false)?;
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    let is_symmetric = columns.is_empty() && graph.is_symmetric();
    let direction = if is_symmetric { "Undirected" } else { "Directed" };
    let is_csv = delimiter == ',';
    let is_guarded = is_for_spreadsheets && graph.labels().iter().any(needs_guard);
    let label = |node| match graph.label(node) {
        label if is_guarded && needs_guard(label) => inert(label).into(),
        label => quoted(label),
    };
    if !is_csv {
        let edge_count = edges(graph, is_symmetric).count();
        writeln!(sink, "# {direction} graph")?;
        writeln!(sink, "# Nodes: {} Edges: {edge_count}", graph.node_count())?;
    }
    for node in graph.nodes().filter(|&node| graph.out_degree(node) + graph.in_degree(node) == 0) {
        match graph.label(node) {
            label if is_for_spreadsheets && label.contains(delimiter) => {
                writeln!(sink, "{ISOLATED_CELL}{delimiter}{}", inert(label))?;
            }
            label => writeln!(sink, "{ISOLATED}{}", quoted(label))?,
        }
    }
    let constants = [
        // Few readers of CSV know comments, so Gephi's column tells the direction.
        is_csv.then_some((TYPE.name, direction)),
        is_guarded.then_some((GUARD.name, APOSTROPHE)),
        graph.weight_meaning().and_then(WeightMeaning::model).map(|model| (MODEL.name, model)),
    ];
    let (names, cells): (Vec<_>, Vec<_>) = constants.into_iter().flatten().unzip();
    let field = |text: &str| format!("{delimiter}{text}");
    let further: String = number_names(graph, columns).chain(names).map(field).collect();
    writeln!(sink, "{}{further}", if is_csv { "source,target" } else { COLUMNS })?;
    let end = String::from_iter(cells.into_iter().map(field)) + "\n";
    for (arc, (from, to, weight)) in edges(graph, is_symmetric).enumerate() {
        write!(sink, "{}{delimiter}{}", label(from), label(to))?;
        if graph.has_weights() {
            write!(sink, "{delimiter}{weight:?}")?;
        }
        for (_, number) in columns {
            write!(sink, "{delimiter}{}", Plain(number(arc)))?;
        }
        sink.write_all(end.as_bytes())?;
    }
    Ok(sink.flush()?)
}

fn write_xml(graph: &Graph, columns: &[ArcColumn], sink: impl Write) -> Result<()> {
    check_format_holds(graph.labels(), true)?;
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    let is_symmetric = columns.is_empty() && graph.is_symmetric();
    // A parser would read these characters as spaces.
    let keep_blanks =
        |id: Cow<str>| id.replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;");
    let ids = Vec::from_iter(graph.labels().iter().map(quick_xml::escape::escape).map(keep_blanks));

    writeln!(sink, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(sink, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for name in number_names(graph, columns) {
        writeln!(sink, r#"  <key id="{name}" for="edge" attr.name="{name}" attr.type="double"/>"#)?;
    }
    let model = graph.weight_meaning().and_then(WeightMeaning::model);
    let weight_key = weight_name(graph);
    if model.is_some() {
        writeln!(sink, r#"  <key id="model" for="edge" attr.name="model" attr.type="string"/>"#)?;
    }
    let direction = if is_symmetric { "undirected" } else { "directed" };
    writeln!(sink, r#"  <graph edgedefault="{direction}">"#)?;
    ids.iter().try_for_each(|id| writeln!(sink, r#"    <node id="{id}"/>"#))?;
    for (arc, (from, to, weight)) in edges(graph, is_symmetric).enumerate() {
        write!(sink, r#"    <edge source="{}" target="{}""#, ids[from as usize], ids[to as usize])?;
        if graph.has_weights() {
            write!(sink, r#"><data key="{weight_key}">{weight:?}</data>"#)?;
            for (name, number) in columns {
                write!(sink, r#"<data key="{name}">{}</data>"#, Plain(number(arc)))?;
            }
            if let Some(model) = model {
                write!(sink, r#"<data key="model">{model}</data>"#)?;
            }
            writeln!(sink, "</edge>")?;
        } else {
            writeln!(sink, "/>")?;
        }
    }
    writeln!(sink, "  </graph>\n</graphml>")?;
    Ok(sink.flush()?)
}

fn number_names<'a>(graph: &Graph, columns: &[ArcColumn<'a>]) -> impl Iterator<Item = &'a str> {
    let weight = graph.has_weights().then(|| weight_name(graph));
    weight.into_iter().chain(columns.iter().map(|column| column.0))
}

/// Under any other name, weights that are all 1 would be read back as none.
fn weight_name(graph: &Graph) -> &'static str {
    let is_probability = graph.weight_meaning() == Some(WeightMeaning::Probability);
    if is_probability && graph.uniform_weight() == Some(1.0) { "probability" } else { "weight" }
}

fn edges(graph: &Graph, is_symmetric: bool) -> impl Iterator<Item = (NodeId, NodeId, f64)> {
    graph.arcs().filter(move |&(from, to, _)| !is_symmetric || from <= to)
}

/// Refuses labels that the format of this name cannot hold.
///
/// # Errors
/// For the first such label.
pub fn check_labels(labels: &Labels, path: &Path) -> Result<()> {
    check_format_holds(labels, matches!(extension(path).as_str(), "graphml" | "xml"))
}

fn check_format_holds(labels: &Labels, is_xml: bool) -> Result<()> {
    let is_barred = |c: char| match is_xml {
        true => (c < ' ' && !"\t\n\r".contains(c)) || "\u{fffe}\u{ffff}".contains(c),
        false => "\n\r\0".contains(c),
    };
    let expected = match is_xml {
        true => "text without control characters to go in XML",
        false => "one line of text to go in an edge list",
    };
    match labels.iter().find(|label| label.is_empty() || label.contains(is_barred)) {
        Some(label) => Err(check::invalid("a label", format_args!("{label:?}"), expected).into()),
        None => Ok(()),
    }
}

fn quoted(label: &str) -> Cow<'_, str> {
    let is_special =
        |c: char| c.is_whitespace() || c.is_control() || "\",;|#%={}\u{feff}".contains(c);
    if label.contains(is_special) {
        format!("\"{}\"", label.replace('"', "\"\"")).into()
    } else {
        label.into()
    }
}
