//! Whether the unnamed columns of an edge list hold what they were read as: two nodes of one kind, and a weight.

use std::cmp::Ordering;
use std::collections::HashSet;

use im_graph::EdgeList;

use super::columns::{ANYONE, SOURCE, TARGET, WEIGHT, is_thing};
use super::matrix_frame::are_numbered;
use super::shape::{as_edges, as_lists};
use super::{CONVINCING_EDGES, Format, Found, Preamble};
use crate::table::{Interpretation, Table, as_integer, at, without};
use crate::text::{Fields, is_date, is_number};
use crate::{Error, Result};

/// Seconds from 1970 to the years 1980 and 2100.
const UNIX_TIMES: std::ops::Range<f64> = 3.15e8..4.1e9;

/// The badges of face-to-face contact studies report every 20 seconds.
const CONTACT_INTERVAL: u64 = 20;

/// Whether all `numbers` are Unix times in one unit, from seconds to nanoseconds.
fn are_unix_times(numbers: impl Iterator<Item = f64> + Clone) -> bool {
    let fits = |unit: &f64| numbers.clone().all(|time| UNIX_TIMES.contains(&(time / unit)));
    [1.0, 1e3, 1e6, 1e9].iter().any(fits)
}

/// Asks if the first column holds times or row numbers, and the next two the nodes.
pub(super) fn check_first_column(table: &Table, line: u64) -> Result<()> {
    let rows = table.sample();
    let is_named = table.heading(SOURCE).is_some_and(|name| SOURCE.answers_loosely_to(name));
    let is_label =
        |field: &str| !field.is_empty() && (!is_number(field) || field.parse::<u64>().is_ok());
    let is_open = !is_named && table.position(SOURCE) == Some(0) && table.heading(WEIGHT).is_none();
    if !is_open || rows.is_empty() || !rows.iter().all(|row| is_label(row.get(2))) {
        return Ok(());
    }
    let has_weights = rows.iter().all(|row| is_number(row.get(3)));
    let are_words = rows.iter().all(|row| !is_number(row.get(2)) && !is_number(row.get(1)));
    let has_fractions = has_weights && rows.iter().any(|row| !is_label(row.get(3)));
    if holds_times(&rows, 0) && !holds_times(&rows, 1) && !holds_times(&rows, 2) {
        Err(shifted(line, "times", false))
    } else if are_numbered(&rows) && (are_words || has_fractions && rows.len() > 2) {
        Err(shifted(line, "row numbers", has_weights))
    } else {
        Ok(())
    }
}

/// The question whether the first column holds `what`.
fn shifted(line: u64, what: &str, has_weights: bool) -> Error {
    let unshifted = ("edges in the first two", vec![at(SOURCE, 0), at(TARGET, 1)]);
    let doubt = format!("the first column could be {what}");
    Error::ambiguous(line, &doubt, &[as_shifted(has_weights), unshifted])
}

fn as_shifted(has_weights: bool) -> Interpretation {
    let weight = if has_weights { at(WEIGHT, 3) } else { without(WEIGHT) };
    ("edges after the first column", vec![at(SOURCE, 1), at(TARGET, 2), weight])
}

fn holds_times(rows: &[&Fields], column: usize) -> bool {
    let fields = rows.iter().map(|row| row.get(column));
    let ticks: Option<Vec<u64>> = fields.clone().map(|field| field.parse().ok()).collect();
    let are_ticks = ticks.is_some_and(|ticks| {
        ticks.len() >= CONVINCING_EDGES
            && ticks.is_sorted()
            && ticks.last() > ticks.first()
            && ticks.iter().all(|tick| tick % CONTACT_INTERVAL == 0)
    });
    are_ticks
        || fields.clone().all(is_date)
        || are_unix_times(fields.map(|field| field.parse().unwrap_or(0.0)))
}

/// Asks if the rows start with a list of nodes. NetInf writes each node's id and name, a blank line, and then the
/// edges between the ids. If the names are numbers too, only the blank line tells the two parts apart.
pub(super) fn check_no_node_list(edges: &EdgeList, above_gap: Option<usize>) -> Result<()> {
    let is_id = |node| edges.labels.get(node).and_then(as_integer).is_some();
    let rising = edges.pairs.windows(2).take_while(|two| two[0].0 < two[1].0 && is_id(two[1].0));
    let (nodes, rest) = edges.pairs.split_at(edges.pairs.len().min(rising.count() + 1));
    let is_listed = |node| nodes.binary_search_by_key(&node, |pair| pair.0).is_ok();
    let is_apart = above_gap == Some(nodes.len()) && nodes.is_sorted_by(|a, b| a.1 < b.1);
    let is_name = |node| !is_id(node) || is_apart && !is_listed(node);
    let is_list = 2 * nodes.iter().filter(|pair| is_name(pair.1)).count() > nodes.len().max(2)
        && !rest.is_empty()
        && rest.iter().all(|&(from, to)| is_listed(from) && is_listed(to));
    let doubt = "the first rows could list nodes, as in NetInf's networks; delete them if they do";
    if is_list { Err(Error::ambiguous(1, doubt, &[as_edges()])) } else { Ok(()) }
}

/// Asks if the headings or the ranges of the ids suggest two kinds of node, and an id occurs in both columns.
pub(super) fn check_one_mode(table: &Table, edges: &EdgeList, is_declared: bool) -> Result<()> {
    let left = table.heading(SOURCE).unwrap_or("column 1");
    let right = table.heading(TARGET).unwrap_or("column 2");
    // If two kinds of node are numbered separately, some row is likely to have the same id twice.
    let is_kind = |name: &str| {
        let is_known = [SOURCE, TARGET, ANYONE].iter().any(|end| end.answers_loosely_to(name));
        !is_known && name.to_lowercase().ends_with("id") && !name.contains(char::is_numeric)
    };
    let are_kinds = || match table.has_header() {
        true => is_kind(left) && is_kind(right),
        false => !is_declared && have_different_ranges(edges),
    };
    if is_thing(left) == is_thing(right)
        && !(edges.pairs.iter().any(|(a, b)| a == b) && are_kinds())
    {
        return Ok(());
    }
    let mut is_source = vec![false; edges.labels.len()];
    edges.pairs.iter().for_each(|&(from, _)| is_source[from as usize] = true);
    let shared = edges.pairs.iter().find(|&&(_, to)| is_source[to as usize]);
    let Some(label) = shared.and_then(|&(_, to)| edges.labels.get(to)) else { return Ok(()) };
    let doubt = format!("{label:?} occurs under both {left:?} and {right:?}");
    let ways = [Format::TwoMode.meaning("two kinds of node"), Format::EdgeList.meaning("one kind")];
    Err(Error::ambiguous(1, &doubt, &ways))
}

/// Whether the highest id of one column is far above that of the other, in a list that is long enough to tell.
fn have_different_ranges(EdgeList { labels, pairs, .. }: &EdgeList) -> bool {
    let id = |node| labels.get(node).and_then(as_integer).map(|id| id as f64);
    // The first line may count the nodes and edges.
    let highest = pairs.iter().skip(1).try_fold((0.0, 0.0), |(left, right), &(from, to)| {
        Some((id(from)?.max(left), id(to)?.max(right)))
    });
    // A list that always has the lower id on one side is of one kind of node.
    let has = |order| {
        pairs.iter().skip(1).any(|&(from, to)| id(from).partial_cmp(&id(to)) == Some(order))
    };
    pairs.len() >= 2 * labels.len()
        && has(Ordering::Less)
        && has(Ordering::Greater)
        && highest.is_some_and(|(left, right)| left.min(right) < 0.8 * left.max(right))
}

/// Drops a third column that holds times, or that is only a placeholder before KONECT's times.
pub(super) fn drop_if_no_weight(preamble: &Preamble, found: &mut Found) {
    let weights = &found.edges.weights;
    let note = match preamble.konect_weights.as_deref() {
        _ if weights.is_empty() => return,
        Some("positive") if weights.iter().all(|&weight| weight == 1.0) => {
            "the third column is no weight, since it is always 1"
        }
        Some(kind) if kind.contains("weighted") => return,
        _ if are_unix_times(weights.iter().copied()) => {
            "the third column holds Unix times, and is no weight"
        }
        _ => return,
    };
    found.notes.push(note.to_owned());
    found.edges.weights = Vec::new();
}

/// Asks if the weights look like nodes.
pub(super) fn check_are_no_nodes(edges: &EdgeList, line: u64) -> Result<()> {
    if are_neighbours(edges) {
        let ways = [as_lists(), as_edges(), as_shifted(false)];
        let doubt = "each node has one row, and the third column holds nodes too";
        Err(Error::ambiguous(line, doubt, &ways))
    } else if are_targets(edges) {
        Err(shifted(line, "row numbers", false))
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

/// Whether the first column is the index that pandas writes, so that the third holds the targets. A weighted
/// path also counts up in its first column, but then it does so in its second too.
fn are_targets(EdgeList { labels, pairs, weights }: &EdgeList) -> bool {
    let number = |node| labels.get(node)?.parse::<usize>().ok();
    let rows = || pairs.iter().enumerate();
    pairs.len() >= CONVINCING_EDGES
        && rows().all(|(row, &(from, _))| number(from) == Some(row))
        && 2 * rows().filter(|&(row, &(_, to))| number(to) == Some(row + 1)).count() < pairs.len()
        && weights.iter().all(|weight| weight.fract() == 0.0)
        && weights.iter().map(|weight| weight.to_bits()).collect::<HashSet<_>>().len() > 5
}
