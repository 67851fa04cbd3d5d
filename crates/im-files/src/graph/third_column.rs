//! A third column without a name, which was read as weights and may hold something else.

use std::collections::HashSet;

use im_graph::EdgeList;

use super::found::Found;
use super::preamble::Preamble;
use super::{CONVINCING_EDGES, ends, shape};
use crate::Error;

/// Drops the weights if they are times, or only keep the place before KONECT's times.
pub(super) fn drop_if_no_weight(preamble: &Preamble, found: &mut Found) {
    let weights = &found.edges.weights;
    let note = match preamble.konect_weights.as_deref() {
        _ if weights.is_empty() => return,
        Some("positive") if weights.iter().all(|&weight| weight == 1.0) => {
            "the third column is no weight, since it is always 1"
        }
        Some(kind) if kind.contains("weighted") => return,
        _ if ends::are_unix_times(weights.iter().copied()) => {
            "the third column holds Unix times, and is no weight"
        }
        _ => return,
    };
    found.notes.push(note.to_owned());
    found.edges.weights = Vec::new();
}

/// Asks if the weights look like nodes.
pub(super) fn check_are_no_nodes(edges: &EdgeList, line: u64) -> Result<(), Error> {
    if are_neighbours(edges) {
        let ways = [shape::as_lists(), shape::as_edges(), ends::as_shifted(false)];
        let doubt = "each node has one row, and the third column holds nodes too";
        Err(Error::ambiguous(line, doubt, ways))
    } else if are_targets(edges) {
        Err(ends::shifted(line, "row numbers", false))
    } else {
        Ok(())
    }
}

/// In an adjacency list whose rows are equally long, each node starts one row, and many end one.
fn are_neighbours(EdgeList { labels, pairs, weights }: &EdgeList) -> bool {
    if pairs.len() != labels.len() || pairs.len() < 3 {
        return false;
    }
    let sources: HashSet<_> = pairs.iter().filter_map(|&(from, _)| labels.get(from)).collect();
    let thirds: HashSet<_> = weights.iter().map(f64::to_string).collect();
    sources.len() == pairs.len()
        && 2 * thirds.len() > pairs.len()
        && thirds.iter().all(|third| sources.contains(third.as_str()))
}

/// pandas writes its index even without a header. A path with weights also counts its rows, but so does
/// its second column.
fn are_targets(EdgeList { labels, pairs, weights }: &EdgeList) -> bool {
    let number = |node| labels.get(node)?.parse::<usize>().ok();
    let rows = || pairs.iter().enumerate();
    pairs.len() >= CONVINCING_EDGES
        && rows().all(|(row, &(from, _))| number(from) == Some(row))
        && 2 * rows().filter(|&(row, &(_, to))| number(to) == Some(row + 1)).count() < pairs.len()
        && weights.iter().all(|weight| weight.fract() == 0.0)
        && weights.iter().map(|weight| weight.to_bits()).collect::<HashSet<_>>().len() > 5
}
