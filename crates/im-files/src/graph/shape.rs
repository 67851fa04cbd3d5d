//! Whether delimited text is a list of edges, or a graph in another shape.

use super::columns::{SOURCE, TARGET, WEIGHT, without};
use super::matrix_frame::{Frame, are_distinct, is_zero};
use super::preamble::Preamble;
use super::{Format, notations};
use crate::Error;
use crate::error::refuse_if;
use crate::table::{Interpretation, ReadOptions};
use crate::text::{Fields, Sample, is_date, is_dictionary, is_number};

pub(super) struct Clues<'a> {
    pub(super) sample: &'a Sample,
    pub(super) options: &'a ReadOptions,
}

impl Clues<'_> {
    pub(super) fn format(&self, preamble: &Preamble, has_lists: bool) -> Result<Format, Error> {
        if preamble.declares_edges() || names_columns(self) {
            Ok(Format::EdgeList)
        } else if has_lists {
            Ok(Format::AdjacencyList)
        } else if is_matrix(self)? {
            Ok(Format::AdjacencyMatrix)
        } else {
            let checks = [margin, misplaced_names, incidence_matrix, notations::check, uneven_rows];
            checks.iter().try_for_each(|check| check(self)).map(|()| Format::EdgeList)
        }
    }

    pub(super) fn ask_if(
        &self,
        is_open: bool,
        doubt: &str,
        ways: &[Interpretation],
    ) -> Result<(), Error> {
        let line = self.sample.rows[0].0;
        if is_open { Err(Error::ambiguous(line, doubt, ways.to_vec())) } else { Ok(()) }
    }

    pub(super) fn has_distinct_starts(&self) -> bool {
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
    Interpretation::new("edges whose fields after the second are to be ignored", [without(WEIGHT)])
}

/// Whether the options or the header speak of an edge's columns.
fn names_columns(Clues { sample, options }: &Clues) -> bool {
    let names_ends = |row: &Fields| {
        [SOURCE, TARGET].iter().all(|end| row.iter().any(|name| end.answers_to(name)))
    };
    sample.rows.is_empty()
        || [SOURCE, TARGET, WEIGHT].iter().any(|&column| options.field_of(column).is_some())
        || sample.fields().take(3).any(names_ends)
}

/// A few rows of numbers may be square by chance, most of all three edges with weights.
fn is_matrix(clues: &Clues) -> Result<bool, Error> {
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
fn margin(clues: &Clues) -> Result<(), Error> {
    let rows = Vec::from_iter(clues.sample.fields().skip_while(|row| !is_number(row.get(0))));
    let width = rows.first().map_or(0, |row| row.len());
    let fits = |(at, row): (usize, &&Fields)| row.len() == width && is_zero(row.get(at));
    let is_near = width.min(rows.len()) >= 3 && width.abs_diff(rows.len()) == 1;
    let doubt = "the numbers could be a matrix with totals; delete the totals if they are";
    clues.ask_if(is_near && rows.iter().enumerate().all(fits), doubt, &[as_edges()])
}

/// A matrix whose names are in a later column would pass for an edge list.
fn misplaced_names(Clues { sample, .. }: &Clues) -> Result<(), Error> {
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
fn incidence_matrix(clues: &Clues) -> Result<(), Error> {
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
fn uneven_rows(clues: &Clues) -> Result<(), Error> {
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
    let edges = rows.iter().all(|(_, row)| row.len() >= 2).then(as_unweighted_edges);
    Err(Error::ambiguous(*line, &doubt, [as_lists()].into_iter().chain(edges)))
}

fn is_zero_or_one(cell: &str) -> bool {
    is_zero(cell) || cell.parse() == Ok(1.0)
}
