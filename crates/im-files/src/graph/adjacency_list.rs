//! Adjacency lists: each row has a node, and then the nodes that its arcs lead to.

use std::collections::HashSet;

use im_graph::{Labels, NodeId};

use super::{Found, Preamble};
use crate::error::{Error, Result, ensure, refuse_if};
use crate::text::{Fields, Lines, Records, Splitter, is_dictionary};

const SAMPLED_LINES: usize = 1000;
const ONE_ROW_EACH: &str = "NetworkX writes one for each node; if labels hold the delimiter, a # or a line \
                            break, save the graph as GraphML";

/// The delimiter under which most neighbours have rows of their own, or else the one least likely in a label. The
/// rules for tables do not apply, since most rows may hold a single node.
pub(super) fn delimiter(lines: &mut Lines) -> Result<char> {
    let sample = lines.peek_data(SAMPLED_LINES)?;
    let merit = |&mark: &char| {
        let mut splitter = Splitter::new(mark.into());
        let split = |(_, line): &(u64, String)| {
            splitter.split(line);
            splitter.fields.clone()
        };
        let rows: Vec<Fields> = sample.iter().map(split).collect();
        let nodes: HashSet<&str> = rows.iter().map(|row| row.get(0)).collect();
        let neighbours: HashSet<&str> = rows.iter().flat_map(|row| row.iter().skip(1)).collect();
        // Blanks also split `a, b, c`, and leave the commas in its labels.
        let leaves_marks = nodes.iter().chain(&neighbours).any(|node| node.ends_with([',', ';']));
        let percent = (100 * neighbours.intersection(&nodes).count()).checked_div(neighbours.len());
        percent.map(|percent| (!leaves_marks, percent.max(50)))
    };
    // The last of equals wins.
    Ok([' ', ',', '|', ';', '\t'].into_iter().max_by_key(merit).unwrap_or(' '))
}

pub(super) fn parse(mut records: Records, preamble: &Preamble, found: &mut Found) -> Result<()> {
    if records.lines.options.header == Some(true) {
        records.advance()?;
    } else {
        records.check_last_comment()?;
    }
    let is_neighbour = |field: &&str| !["", ":", "->", "-->", "=>", "→", "--"].contains(field);
    let has_colons = records.sample.fields().all(|row| split_at_colon(row.get(0)).is_some());
    let (mut starts, mut first_lines) = (Vec::new(), Vec::new());
    while let Some(line) = records.advance()? {
        let row = records.fields();
        let is_multiline = row.iter().skip(1).any(is_dictionary);
        refuse_if(is_multiline, "a multiline adjacency list; save it as an edge list or GraphML")?;
        let parts = split_at_colon(row.get(0)).filter(|_| has_colons);
        let (label, after_colon) = parts.unwrap_or((row.get(0), ""));
        ensure!(!label.is_empty(), line, "the node is missing");
        let opens_list = after_colon.starts_with('[') || row.get(1).starts_with('[');
        let kind = "an adjacency list with brackets; save it without them";
        refuse_if(has_colons && opens_list, kind)?;
        let from = found.node(label)?;
        for neighbour in [after_colon].into_iter().chain(row.iter().skip(1)).filter(is_neighbour) {
            let to = found.node(neighbour)?;
            found.edge((from, to), None, None)?;
        }
        starts.push(from);
        first_lines.resize(found.edges.labels.len(), line);
    }
    if preamble.is_adjacency_list {
        check_rows(&found.edges.labels, &starts, &first_lines)?;
    }
    found.notes.extend(records.notes());
    Ok(())
}

/// No choice of comment marks tells NetworkX's own comments from rows about hashtags.
pub(super) fn explain(error: Error, preamble: &Preamble) -> Error {
    let kind =
        "an adjacency list with both comments and labels that start like them; save it as GraphML";
    match error {
        Error::AmbiguousComment { .. } if preamble.is_adjacency_list => Error::Unsupported(kind),
        error => error,
    }
}

/// The node in `ann:` or `ann: bob`, and what follows it.
pub(super) fn split_at_colon(field: &str) -> Option<(&str, &str)> {
    let parts = field.strip_suffix(':').map(|node| (node, "")).or(field.split_once(": "));
    parts.map(|(node, rest)| (node.trim_end(), rest.trim_start()))
}

/// NetworkX quotes no label, but gives each node one row. Labels that fell apart break that rule.
fn check_rows(labels: &Labels, starts: &[NodeId], first_lines: &[u64]) -> Result<()> {
    let mut counts = vec![0_usize; labels.len()];
    starts.iter().for_each(|&node| counts[node as usize] += 1);
    for ((label, count), &line) in labels.iter().zip(counts).zip(first_lines) {
        ensure!(count == 1, line, "{label:?} starts {count} rows, but {ONE_ROW_EACH}");
    }
    Ok(())
}
