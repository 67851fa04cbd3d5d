//! Ways to write edges and neighbours that would split into wrong labels if read as a table.

use im_table::text::{Fields, is_number};
use im_table::{Interpretation, Setting};

use super::Format;
use super::adjacency_list::split_at_colon;
use super::columns::{SOURCE, TARGET, WEIGHT, at, without};
use super::shape::{Clues, as_edges, as_lists};
use crate::Error;

/// `a -> b`
pub(super) fn arrows(clues: &Clues) -> Result<Option<Format>, Error> {
    let is_arrow = |row: &Fields| ["->", "-->", "=>", "→", "--", "-", "<->"].contains(&row.get(1));
    if !clues.sample.fields().all(|row| row.len() > 2 && is_arrow(row)) {
        return Ok(None);
    }
    let edges = Interpretation::new("edges", [at(SOURCE, 0), at(TARGET, 2), without(WEIGHT)]);
    let mut ways = vec![edges];
    if clues.sample.fields().all(|row| is_number(row.get(3))) {
        let columns = [at(SOURCE, 0), at(TARGET, 2), at(WEIGHT, 3)];
        ways.insert(0, Interpretation::new("edges with weights", columns));
    }
    if clues.sample.fields().any(|row| row.len() != 3) {
        ways.push(as_lists());
    }
    Err(clues.question("the second column holds arrows or dashes", ways))
}

/// `1::1193::5::978300760`, a user, an item, a rating and a time.
pub(super) fn double_colons(clues: &Clues) -> Result<Option<Format>, Error> {
    let is_rating = |row: &Fields| row.len() == 1 && row.get(0).split("::").count() > 2;
    if !clues.sample.fields().all(is_rating) {
        return Ok(None);
    }
    let mut ratings = Format::TwoMode.meaning("users, items and ratings");
    ratings.settings = vec![Setting::Delimiter(':'), at(TARGET, 2), at(WEIGHT, 4)];
    Err(clues.question("\"::\" stands between the fields", vec![ratings]))
}

/// `(1, 2)`
pub(super) fn tuples(clues: &Clues) -> Result<Option<Format>, Error> {
    let is_tuple = |row: &Fields| {
        row.get(0).starts_with(['(', '['])
            && !row.get(0).contains([')', ']'])
            && row.iter().last().is_some_and(|last| last.ends_with([')', ']']))
    };
    if clues.sample.fields().all(is_tuple) {
        return Err(Error::Unsupported("a list of tuples; save it as CSV, without the brackets"));
    }
    Ok(None)
}

/// `ann: bob, cy`
pub(super) fn colons(clues: &Clues) -> Result<Option<Format>, Error> {
    let has_colon = |row: &Fields| split_at_colon(row.get(0)).is_some();
    if clues.sample.rows.len() > 1
        && clues.sample.fields().all(has_colon)
        && clues.has_distinct_starts()
    {
        return Err(
            clues.question("each row has a colon after a node", vec![as_lists(), as_edges()])
        );
    }
    Ok(None)
}

/// `ann,bob,cy` among so many lone nodes that the comma was not taken for the delimiter.
pub(super) fn lone_nodes(clues: &Clues) -> Result<Option<Format>, Error> {
    let mut rows = clues.sample.fields();
    if rows.clone().all(|row| row.len() == 1) && rows.any(|row| row.get(0).contains([',', ';'])) {
        return Err(clues.question("many rows hold a single node", vec![as_lists()]));
    }
    Ok(None)
}

/// `ann,"bob,cy"`, where `bob` and `cy` have rows too.
pub(super) fn joined_neighbours(clues: &Clues) -> Result<Option<Format>, Error> {
    let has_row = |node: &str| clues.sample.fields().any(|row| row.get(0) == node);
    let is_list = |field: &str| {
        let nodes = field.split([',', ';']).map(|node| node.trim_matches([' ', '[', ']', '\'']));
        nodes.filter(|node| has_row(node)).count() > 1 && !has_row(field)
    };
    if clues.has_distinct_starts()
        && clues.sample.fields().filter(|row| is_list(row.get(1))).count() > 1
    {
        return Err(Error::Unsupported(
            "a list with several neighbours in one field; give each a field or a row of its own",
        ));
    }
    Ok(None)
}
