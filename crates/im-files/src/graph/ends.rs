//! Whether the first two columns of an edge list, which no known heading names, are nodes of one kind.

use im_graph::EdgeList;

use super::columns::{SOURCE, TARGET, WEIGHT, at, without};
use super::first_line::ANYONE;
use super::matrix_frame::are_numbered;
use super::shape::as_edges;
use super::{CONVINCING_EDGES, Format};
use crate::Error;
use crate::table::{Column, Interpretation, Table, as_integer};
use crate::text::{Fields, is_date, is_number};

/// Seconds from 1970 to the years 1980 and 2100.
const UNIX_TIMES: std::ops::Range<f64> = 3.15e8..4.1e9;

/// The badges of face-to-face contact studies report every 20 seconds.
const CONTACT_INTERVAL: u64 = 20;

/// What people are linked to in a two-mode network.
#[rustfmt::skip]
const THING: Column = Column::label("item").or(&[
    "ad", "album", "article", "artist", "board", "book", "business", "channel", "class", "club",
    "committee", "community", "company", "course", "doc", "document", "event", "film", "forum",
    "game", "genre", "group", "hashtag", "meeting", "movie", "organisation", "organization",
    "page", "paper", "place", "post", "product", "project", "repo", "school", "skill", "song",
    "story", "tag", "team", "thread", "topic", "track", "tweet", "venue", "video", "word",
]);

pub(super) fn is_thing(heading: &str) -> bool {
    THING.answers_loosely_to(heading)
}

/// Whether all `numbers` are Unix times in one unit, from seconds to nanoseconds.
pub(super) fn are_unix_times(numbers: impl Iterator<Item = f64> + Clone) -> bool {
    let fits = |unit: &f64| numbers.clone().all(|time| UNIX_TIMES.contains(&(time / unit)));
    [1.0, 1e3, 1e6, 1e9].iter().any(fits)
}

/// Asks if the first column holds times or row numbers, and the next two the nodes.
pub(super) fn check_first_column(table: &Table, line: u64) -> Result<(), Error> {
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
pub(super) fn shifted(line: u64, what: &str, has_weights: bool) -> Error {
    let unshifted = Interpretation::new("edges in the first two", [at(SOURCE, 0), at(TARGET, 1)]);
    let doubt = format!("the first column could be {what}");
    Error::ambiguous(line, &doubt, [as_shifted(has_weights), unshifted])
}

pub(super) fn as_shifted(has_weights: bool) -> Interpretation {
    let weight = if has_weights { at(WEIGHT, 3) } else { without(WEIGHT) };
    Interpretation::new("edges after the first column", [at(SOURCE, 1), at(TARGET, 2), weight])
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

/// NetInf and its successors list each node's id and name, and below a blank line the edges between the ids. Only
/// that line shows that numbers are names.
pub(super) fn check_no_node_list(edges: &EdgeList, above_gap: Option<usize>) -> Result<(), Error> {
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
    if is_list { Err(Error::ambiguous(1, doubt, [as_edges()])) } else { Ok(()) }
}

/// Asks if the headings name two kinds of node, and an id occurs under both.
pub(super) fn check_one_mode(table: &Table, edges: &EdgeList) -> Result<(), Error> {
    let (Some(left), Some(right)) = (table.heading(SOURCE), table.heading(TARGET)) else {
        return Ok(());
    };
    // Two kinds that count their ids separately tie some id to itself by chance.
    let is_kind = |name: &str| {
        let is_known = [SOURCE, TARGET, ANYONE].iter().any(|end| end.answers_loosely_to(name));
        !is_known && name.to_lowercase().ends_with("id") && !name.contains(char::is_numeric)
    };
    let has_loops = is_kind(left) && is_kind(right) && edges.pairs.iter().any(|(a, b)| a == b);
    if is_thing(left) == is_thing(right) && !has_loops {
        return Ok(());
    }
    let mut is_source = vec![false; edges.labels.len()];
    edges.pairs.iter().for_each(|&(from, _)| is_source[from as usize] = true);
    let shared = edges.pairs.iter().find(|&&(_, to)| is_source[to as usize]);
    let Some(label) = shared.and_then(|&(_, to)| edges.labels.get(to)) else { return Ok(()) };
    let doubt = format!("{label:?} occurs under both {left:?} and {right:?}");
    let ways = [Format::TwoMode.meaning("two kinds of node"), Format::EdgeList.meaning("one kind")];
    Err(Error::ambiguous(1, &doubt, ways))
}
