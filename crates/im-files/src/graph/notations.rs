//! Ways to write edges and neighbours that would split into wrong labels if read as a table.

use super::Format;
use super::adjacency_list::split_at_colon;
use super::columns::{SOURCE, TARGET, WEIGHT, at, without};
use super::shape::{Clues, as_edges, as_lists};
use crate::Error;
use crate::error::refuse_if;
use crate::table::{Interpretation, Setting};
use crate::text::{Fields, is_number};

pub(super) fn check(clues: &Clues) -> Result<(), Error> {
    let checks = [arrows, double_colons, tuples, colons, lone_nodes, joined_neighbours];
    checks.iter().try_for_each(|check| check(clues))
}

/// `a -> b`
fn arrows(clues: &Clues) -> Result<(), Error> {
    let is_arrow = |row: &Fields| ["->", "-->", "=>", "→", "--", "-", "<->"].contains(&row.get(1));
    let has_arrows = clues.sample.fields().all(|row| row.len() > 2 && is_arrow(row));
    let edges =
        |meaning, weight| Interpretation::new(meaning, [at(SOURCE, 0), at(TARGET, 2), weight]);
    let has_weights = clues.sample.fields().all(|row| is_number(row.get(3)));
    let mut ways = Vec::from_iter(has_weights.then(|| edges("edges with weights", at(WEIGHT, 3))));
    ways.push(edges("edges", without(WEIGHT)));
    ways.extend(clues.sample.fields().any(|row| row.len() != 3).then(as_lists));
    clues.ask_if(has_arrows, "the second column holds arrows or dashes", &ways)
}

/// `1::1193::5::978300760`, a user, an item, a rating and a time.
fn double_colons(clues: &Clues) -> Result<(), Error> {
    let is_rating = |row: &Fields| row.len() == 1 && row.get(0).split("::").count() > 2;
    let mut ratings = Format::TwoMode.meaning("users, items and ratings");
    ratings.settings = vec![Setting::Delimiter(':'), at(TARGET, 2), at(WEIGHT, 4)];
    let are_ratings = clues.sample.fields().all(is_rating);
    clues.ask_if(are_ratings, "\"::\" stands between the fields", &[ratings])
}

/// `(1, 2)`
fn tuples(clues: &Clues) -> Result<(), Error> {
    let opens = |first: &str| first.starts_with(['(', '[']) && !first.contains([')', ']']);
    let is_tuple = |row: &Fields| opens(row.get(0)) && row.get(row.len() - 1).ends_with([')', ']']);
    let are_tuples = clues.sample.fields().all(is_tuple);
    refuse_if(are_tuples, "a list of tuples; save it as CSV, without the brackets")
}

/// `ann: bob, cy`
fn colons(clues: &Clues) -> Result<(), Error> {
    let has_colons = clues.sample.fields().all(|row| split_at_colon(row.get(0)).is_some());
    let are_lists = has_colons && clues.sample.rows.len() > 1 && clues.has_distinct_starts();
    clues.ask_if(are_lists, "each row has a colon after a node", &[as_lists(), as_edges()])
}

/// `ann,bob,cy` among so many lone nodes that the comma was not taken for the delimiter.
fn lone_nodes(clues: &Clues) -> Result<(), Error> {
    let are_whole = clues.sample.fields().all(|row| row.len() == 1);
    let has_marks = clues.sample.fields().any(|row| row.get(0).contains([',', ';']));
    clues.ask_if(are_whole && has_marks, "many rows hold a single node", &[as_lists()])
}

/// `ann,"bob,cy"`, where `bob` and `cy` have rows too.
fn joined_neighbours(clues: &Clues) -> Result<(), Error> {
    let has_row = |node: &str| clues.sample.fields().any(|row| row.get(0) == node);
    let is_list = |field: &str| {
        let nodes = field.split([',', ';']).map(|node| node.trim_matches([' ', '[', ']', '\'']));
        nodes.filter(|node| has_row(node)).count() > 1 && !has_row(field)
    };
    let lists = clues.sample.fields().filter(|row| is_list(row.get(1)));
    let kind = "a list with several neighbours in one field; give each a field or a row of its own";
    refuse_if(clues.has_distinct_starts() && lists.count() > 1, kind)
}
