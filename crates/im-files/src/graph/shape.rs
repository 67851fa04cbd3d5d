//! Whether delimited text is a list of edges, or a graph in another shape.

use super::adjacency_list::split_at_colon;
use super::columns::{SOURCE, TARGET, WEIGHT};
use super::matrix_frame::{Frame, are_distinct, is_zero};
use super::{Format, Preamble};
use crate::error::{Error, Result, refuse_if};
use crate::table::{Interpretation, ReadOptions, Setting, at, without};
use crate::text::{Fields, Sample, is_date, is_dictionary, is_number};

pub(super) struct Clues<'a> {
    pub(super) sample: &'a Sample,
    pub(super) options: &'a ReadOptions,
}

impl Clues<'_> {
    pub(super) fn format(&self, preamble: &Preamble, has_lists: bool) -> Result<Format> {
        if preamble.declares_edges() || names_columns(self) {
            Ok(Format::EdgeList)
        } else if has_lists {
            Ok(Format::AdjacencyList)
        } else if is_matrix(self)? {
            Ok(Format::AdjacencyMatrix)
        } else {
            let checks = [margin, misplaced_names, incidence_matrix, notations, uneven_rows];
            checks.iter().try_for_each(|check| check(self)).map(|()| Format::EdgeList)
        }
    }

    fn ask_if(&self, is_open: bool, doubt: &str, ways: &[Interpretation]) -> Result<()> {
        let line = self.sample.rows[0].0;
        if is_open { Err(Error::ambiguous(line, doubt, ways)) } else { Ok(()) }
    }

    fn has_distinct_starts(&self) -> bool {
        are_distinct(self.sample.fields().map(|row| row.get(0)))
    }
}

pub(super) fn as_lists() -> Interpretation {
    Format::AdjacencyList.meaning("a node and its neighbours in each row")
}

pub(super) fn as_edges() -> Interpretation {
    Format::EdgeList.meaning("an edge in each row")
}

pub(super) fn as_unweighted_edges() -> Interpretation {
    ("edges whose fields after the second are to be ignored", vec![without(WEIGHT)])
}

/// Whether the options or the header speak of an edge's columns.
fn names_columns(Clues { sample, options }: &Clues) -> bool {
    let names_ends = |row: &Fields| {
        [SOURCE, TARGET].iter().all(|end| row.iter().any(|name| end.answers_to(name)))
    };
    sample.rows.is_empty()
        || options.places_any(&[SOURCE, TARGET, WEIGHT])
        || sample.fields().take(3).any(names_ends)
}

/// A few rows of numbers may be square by chance, most of all three edges with weights.
fn is_matrix(clues: &Clues) -> Result<bool> {
    let Some(frame) = Frame::of(clues.sample, clues.options) else { return Ok(false) };
    let size = if frame.is_square() { frame.size } else { 0 };
    let is_loop = |(row, column, cell)| row == column && is_number(cell) && !is_zero(cell);
    let is_typical =
        !frame.cells().any(is_loop) || frame.cells().all(|(_, _, cell)| is_zero_or_one(cell));
    let is_sure = frame.is_named() || size >= 5 && is_typical;
    let is_likely = size >= 4 || size == 3 && (is_typical || frame.ends_in_total());
    let ways = [Format::AdjacencyMatrix.meaning("an adjacency matrix"), as_edges()];
    clues.ask_if(is_likely && !is_sure, "the numbers form a square", &ways).map(|()| is_sure)
}

/// A square of numbers with an empty diagonal and one more row or column may be a matrix with totals.
fn margin(clues: &Clues) -> Result<()> {
    let rows = Vec::from_iter(clues.sample.fields().skip_while(|row| !is_number(row.get(0))));
    let width = rows.first().map_or(0, |row| row.len());
    let fits = |(at, row): (usize, &&Fields)| row.len() == width && is_zero(row.get(at));
    let is_near = width.min(rows.len()) >= 3 && width.abs_diff(rows.len()) == 1;
    let doubt = "the numbers could be a matrix with totals; delete the totals if they are";
    clues.ask_if(is_near && rows.iter().enumerate().all(fits), doubt, &[as_edges()])
}

/// A matrix whose names are in a later column would pass for an edge list.
fn misplaced_names(Clues { sample, .. }: &Clues) -> Result<()> {
    let (header, rows) = (&sample.rows[0].1, sample.fields().skip(1));
    let is_heading = |name: &str| !is_number(name) && header.iter().any(|own| own == name);
    let holds_names = |at: usize| rows.clone().all(|row| is_heading(row.get(at)));
    let is_matrix = rows.clone().count() > 2
        && rows.clone().all(|row| row.iter().filter(|cell| !is_number(cell)).count() == 1)
        && (1..=header.len())
            .any(|at| holds_names(at) && are_distinct(rows.clone().map(|row| row.get(at))));
    let kind = "a matrix whose rows are named in a later column; make that column the first";
    refuse_if(is_matrix, kind)
}

/// Its columns may be nodes of another kind or edges, so it is not read.
fn incidence_matrix(clues: &Clues) -> Result<()> {
    let sample = clues.sample;
    let (header, rows) = (&sample.rows[0].1, sample.fields().skip(1));
    let cells = rows.clone().flat_map(|row| row.iter().skip(1));
    let has_numbered_rows = rows.clone().all(|row| is_number(row.get(0)));
    let is_headed = header.get(0).is_empty()
        || !header.iter().any(is_number)
        || has_numbered_rows && !is_number(header.get(0));
    let has_named_rows = header.get(0).is_empty() && !rows.clone().any(|row| is_number(row.get(0)));
    let is_labelled = is_headed
        && clues.has_distinct_starts()
        && cells.clone().all(|cell| is_zero_or_one(cell) || has_named_rows && is_number(cell));
    let is_bare = sample.fields().flat_map(Fields::iter).all(is_zero_or_one);
    let is_incidence = (is_labelled || is_bare)
        && sample.rows.len() > 2
        && header.len() > if has_named_rows { 2 } else { 3 }
        && rows.clone().all(|row| row.len() <= header.len());
    let kind = "an incidence matrix, whose rows and columns stand for different things; save it with \
                a row for each edge";
    refuse_if(is_incidence, kind)
}

/// The rows of an adjacency list differ in length, start with different nodes, and hold only nodes.
fn uneven_rows(clues: &Clues) -> Result<()> {
    let sample = clues.sample;
    // A short first row may be a title, or the counts of nodes and edges.
    let skipped = usize::from(sample.rows.len() > 2 && sample.rows[0].1.len() < 3);
    let (rows, width) = (&sample.rows[skipped..], sample.rows[skipped].1.len());
    let Some((line, odd)) = rows.iter().find(|(_, row)| row.len() != width) else {
        return Ok(());
    };
    let mut fields = rows.iter().flat_map(|(_, row)| row.iter());
    let is_index = |field: &str| field.parse::<u64>().is_ok();
    let is_word = |field: &str| !(is_number(field) || is_date(field) || is_dictionary(field));
    let are_nodes = fields.clone().all(is_index) || fields.all(is_word);
    if !are_nodes || !clues.has_distinct_starts() || rows.iter().all(|(_, row)| row.len() < 3) {
        return Ok(());
    }
    let doubt = format!(
        "it has {} fields and the row above has {width}, as in an adjacency list, or in an edge \
         list whose labels hold the delimiter and need quotes",
        odd.len()
    );
    let mut ways = vec![as_lists()];
    ways.extend(rows.iter().all(|(_, row)| row.len() >= 2).then(as_unweighted_edges));
    Err(Error::ambiguous(*line, &doubt, &ways))
}

fn is_zero_or_one(cell: &str) -> bool {
    is_zero(cell) || cell.parse() == Ok(1.0)
}

/// Catches ways to write edges and neighbours that would split into wrong labels if read as a table.
fn notations(clues: &Clues) -> Result<()> {
    let checks = [arrows, double_colons, tuples, colons, lone_nodes, joined_neighbours];
    checks.iter().try_for_each(|check| check(clues))
}

/// `a -> b`
fn arrows(clues: &Clues) -> Result<()> {
    let is_arrow = |row: &Fields| ["->", "-->", "=>", "→", "--", "-", "<->"].contains(&row.get(1));
    let has_arrows = clues.sample.fields().all(|row| row.len() > 2 && is_arrow(row));
    let edges = |meaning, weight| (meaning, vec![at(SOURCE, 0), at(TARGET, 2), weight]);
    let has_weights = clues.sample.fields().all(|row| is_number(row.get(3)));
    let mut ways = Vec::from_iter(has_weights.then(|| edges("edges with weights", at(WEIGHT, 3))));
    ways.push(edges("edges", without(WEIGHT)));
    ways.extend(clues.sample.fields().any(|row| row.len() != 3).then(as_lists));
    clues.ask_if(has_arrows, "the second column holds arrows or dashes", &ways)
}

/// `1::1193::5::978300760`, a user, an item, a rating and a time.
fn double_colons(clues: &Clues) -> Result<()> {
    let is_rating = |row: &Fields| row.len() == 1 && row.get(0).split("::").count() > 2;
    let mut ratings = Format::TwoMode.meaning("users, items and ratings");
    ratings.1.extend([Setting::Delimiter(':'), at(TARGET, 2), at(WEIGHT, 4)]);
    let are_ratings = clues.sample.fields().all(is_rating);
    clues.ask_if(are_ratings, "\"::\" stands between the fields", &[ratings])
}

/// `(1, 2)`
fn tuples(clues: &Clues) -> Result<()> {
    let opens = |first: &str| first.starts_with(['(', '[']) && !first.contains([')', ']']);
    let is_tuple = |row: &Fields| opens(row.get(0)) && row.get(row.len() - 1).ends_with([')', ']']);
    let are_tuples = clues.sample.fields().all(is_tuple);
    refuse_if(are_tuples, "a list of tuples; save it as CSV, without the brackets")
}

/// `ann: bob, cy`
fn colons(clues: &Clues) -> Result<()> {
    let has_colons = clues.sample.fields().all(|row| split_at_colon(row.get(0)).is_some());
    let are_lists = has_colons && clues.sample.rows.len() > 1 && clues.has_distinct_starts();
    clues.ask_if(are_lists, "each row has a colon after a node", &[as_lists(), as_edges()])
}

/// `ann,bob,cy` among so many lone nodes that the comma was not taken for the delimiter.
fn lone_nodes(clues: &Clues) -> Result<()> {
    let are_whole = clues.sample.fields().all(|row| row.len() == 1);
    let has_marks = clues.sample.fields().any(|row| row.get(0).contains([',', ';']));
    clues.ask_if(are_whole && has_marks, "many rows hold a single node", &[as_lists()])
}

/// `ann,"bob,cy"`, where `bob` and `cy` have rows too.
fn joined_neighbours(clues: &Clues) -> Result<()> {
    let has_row = |node: &str| clues.sample.fields().any(|row| row.get(0) == node);
    let is_list = |field: &str| {
        let nodes = field.split([',', ';']).map(|node| node.trim_matches([' ', '[', ']', '\'']));
        nodes.filter(|node| has_row(node)).count() > 1 && !has_row(field)
    };
    let lists = clues.sample.fields().filter(|row| is_list(row.get(1)));
    let kind = "a list with several neighbours in one field; give each a field or a row of its own";
    refuse_if(clues.has_distinct_starts() && lists.count() > 1, kind)
}
