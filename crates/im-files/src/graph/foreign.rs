//! Graph formats in text that are not read, so that they are refused by their names.
//!
//! Several would pass for edge lists. Each test asks for more than a first word, which could be a
//! label.

use crate::text::is_number;
use crate::{Error, Result};

/// A format that is not read.
struct Foreign {
    extensions: &'static [&'static str],
    is_shown_by: fn(&Start) -> bool,
    refusal: &'static str,
}

macro_rules! foreign {
    ($($name:literal, $extensions:expr, $test:expr;)*) => {
        &[$(Foreign {
            extensions: &$extensions,
            is_shown_by: $test,
            refusal: concat!($name, ", which is not read; export it as GraphML or an edge list"),
        }),*]
    };
}

const FORMATS: &[Foreign] = foreign! {
    "GDF", ["gdf"], |start| start.text.starts_with("nodedef>");
    "LEDA", ["leda", "gw", "lgr"], |start| start.data().next() == Some(&["leda.graph"]);
    "Tulip's TLP", ["tlp"], |start| start.text.starts_with("(tlp \"");
    "Netdraw's VNA", ["vna"], is_vna;
    "UCINET DL", ["dl"], is_dl;
    "DOT (Graphviz)", ["dot", "gv"], is_dot;
    "DIMACS", ["dimacs", "col", "clq", "gr"], is_dimacs;
    "graph6 or sparse6", ["g6", "s6", "d6", "graph6", "sparse6"], is_graph6;
    "LGL", ["lgl"], is_lgl;
    "Cytoscape's SIF", ["sif"], |start| start.is_named && start.data().any(|row| row.len() > 2);
    "TGF", ["tgf"], |start| start.is_named && start.rows.iter().any(|row| row == &["#"]);
    "METIS", ["metis"], |start| start.is_named && start.data().any(|row| row.len() != 2);
    "a Python pickle", ["pickle", "pkl", "gpickle"], |_| false;
    "R data (RDS)", ["rds", "rda", "rdata"], |_| false;
    "a MATLAB file", ["mat"], |_| false;
};

/// The start of a text.
struct Start<'t> {
    /// In lower case.
    text: &'t str,
    /// The words of each whole line that has any, in lower case.
    rows: &'t [Vec<&'t str>],
    as_written: &'t str,
    /// Whether the file has the format's extension.
    is_named: bool,
}

impl<'t> Start<'t> {
    /// The rows that are no comments.
    fn data(&self) -> impl Iterator<Item = &'t [&'t str]> {
        self.rows.iter().filter(|row| !row[0].starts_with(['#', '%'])).map(Vec::as_slice)
    }
}

/// Refuses a text whose `head` shows one of the formats.
pub(super) fn check(head: &[u8], extension: &str) -> Result<()> {
    let head = String::from_utf8_lossy(head);
    let head = head.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    // The last line may be cut short.
    let as_written = head.rsplit_once('\n').map_or(head, |(whole, _)| whole);
    let text = &as_written.to_lowercase();
    let rows = text.split(['\n', '\r']).map(|line| Vec::from_iter(line.split_whitespace()));
    let rows = &Vec::from_iter(rows.filter(|row| !row.is_empty()));
    let is_shown = |format: &&Foreign| {
        let is_named = format.extensions.contains(&extension);
        !rows.is_empty() && (format.is_shown_by)(&Start { text, rows, as_written, is_named })
    };
    FORMATS.iter().find(is_shown).map_or(Ok(()), |format| Err(Error::Unsupported(format.refusal)))
}

/// Adds the format that the `extension` stands for to the `error` of a text that is no edge list.
pub(super) fn explain(error: Error, extension: &str) -> Error {
    match (error, FORMATS.iter().find(|format| format.extensions.contains(&extension))) {
        (Error::Malformed { line, problem } | Error::Column { line, problem }, Some(format)) => {
            Error::malformed(line, format!("{problem}; by its name the file is {}", format.refusal))
        }
        (error, _) => error,
    }
}

fn is_vna(start: &Start) -> bool {
    matches!(start.rows[0][..], ["*node" | "*tie", "data" | "properties"])
}

/// `DL N = 5`, on one line or two.
fn is_dl(start: &Start) -> bool {
    let text: String = start.text.split(|c: char| c.is_whitespace() || c == ',').collect();
    ["dln=", "dlnr=", "dlnc=", "dlnm=", "dlformat="].iter().any(|first| text.starts_with(first))
}

/// `digraph name {`, perhaps after comments. NetworkX ends an edge with `{}` or `{'weight': 1}`.
fn is_dot(start: &Start) -> bool {
    let text = start.text.strip_prefix("/*").and_then(|comment| comment.split_once("*/"));
    let lines = text.map_or(start.text, |(_, code)| code).lines().map(str::trim);
    let code: Vec<&str> =
        lines.filter(|line| !line.starts_with("//") && !line.starts_with('#')).collect();
    let code = code.join(" ");
    let Some((heading, body)) = code.split_once('{') else { return false };
    let heading = heading.trim_start().trim_start_matches("strict ");
    let (kind, name) = heading.split_once(' ').unwrap_or((heading, ""));
    let name = name.trim();
    let is_one_name = !name.contains(' ') || (name.starts_with('"') && name.ends_with('"'));
    matches!(kind, "graph" | "digraph") && is_one_name && !body.starts_with(['}', '\''])
}

/// `p edge 5 7` after comments that start with `c`.
fn is_dimacs(start: &Start) -> bool {
    let problems = ["edge", "edges", "col", "sp", "max", "min", "asn", "mat", "tw"];
    let first = start.data().find(|row| row[0] != "c");
    matches!(first, Some(&["p", problem, nodes, edges])
        if problems.contains(&problem) && is_number(nodes) && is_number(edges))
}

/// Every line is one word of the characters from `?` to `~`. In graph6 the first of them gives the
/// number of nodes, and each other one six entries of the matrix's upper triangle.
fn is_graph6(start: &Start) -> bool {
    let is_code = |bytes: &[u8]| bytes.iter().all(|byte| (b'?'..=b'~').contains(byte));
    let is_graph = |line: &str| match line.trim().as_bytes() {
        [b':' | b'&' | b'~', rest @ ..] => is_code(rest),
        line @ [first, rest @ ..] if is_code(line) => {
            let nodes = usize::from(first - b'?');
            rest.len() == (nodes * nodes.saturating_sub(1) / 2).div_ceil(6)
        }
        _ => false,
    };
    let headers = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];
    headers.iter().any(|header| start.text.starts_with(header))
        || start.as_written.lines().all(is_graph)
}

/// `# node`, then a line for each neighbour, perhaps with a weight. An edge list with short comments
/// has the same shape, so something must tell them apart.
fn is_lgl(start: &Start) -> bool {
    let is_fraction = |word: &str| word.contains('.') && is_number(word);
    let mut neighbours = Vec::new();
    let (mut lone, mut fractions, mut has_known_heading) = (0, 0, false);
    for row in start.rows {
        match row[..] {
            ["#", node] => has_known_heading |= neighbours.contains(&node),
            [node] if !node.contains([',', ';', '|', '#']) => {
                neighbours.push(node);
                lone += 1;
            }
            [node, weight] if is_number(weight) && !node.ends_with([',', ';', '|']) => {
                neighbours.push(node);
                fractions += usize::from(is_fraction(weight) && !is_number(node));
            }
            _ => return false,
        }
    }
    let is_no_edge_list = !neighbours.is_empty() && [lone, fractions].contains(&neighbours.len());
    start.rows[0][0] == "#" && (start.is_named || has_known_heading || is_no_edge_list)
}
