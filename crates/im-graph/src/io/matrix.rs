//! Adjacency matrices as text. The cell in row `i` and column `j` is the arc `i -> j`, unless it is 0
//! or empty.

use std::collections::HashSet;

use im_table::text::{
    Fields, Notation, Records, Sample, is_missing_value, is_number, is_same_name,
};
use im_table::{Field, ReadOptions};

use super::columns::WEIGHT;
use super::found::Found;
use crate::{Direction, Error, NodeId};

/// Where a matrix has its names.
pub(super) struct Frame {
    has_header: bool,
    pub(super) has_row_names: bool,
    pub(super) size: usize,
}

impl Frame {
    pub(super) fn of(sample: &Sample, options: &ReadOptions) -> Option<Self> {
        let first = sample.fields().next()?;
        let width = sample.fields().map(Fields::len).max()?;
        let starts_with_name = |row: &Fields| !is_zero(row.get(0)) && !is_number(row.get(0));
        let mut seen = HashSet::new();
        let could_number_columns =
            first.iter().all(|name| seen.insert(name) && !name.contains('.'))
                && first.len() > 2
                && (first.get(0).is_empty() || sample.rows.len() != width || !sample.is_whole);
        let has_words = first.iter().skip(1).any(|name| !name.is_empty() && !is_number(name));
        let has_header = options.header.unwrap_or(has_words || could_number_columns);
        let has_row_names = sample.fields().skip(1).any(starts_with_name)
            || has_header && (first.get(0).is_empty() || first.len() < width)
            || has_header && sample.is_whole && sample.rows.len() == width;
        Some(Self { has_header, has_row_names, size: width - usize::from(has_row_names) })
    }

    pub(super) fn rows<'s>(&self, sample: &'s Sample) -> impl Iterator<Item = &'s Fields> + Clone {
        sample.fields().skip(usize::from(self.has_header))
    }

    pub(super) fn cells<'r>(&self, row: &'r Fields) -> impl Iterator<Item = &'r str> {
        row.iter().skip(usize::from(self.has_row_names))
    }

    pub(super) fn cell<'r>(&self, row: &'r Fields, column: usize) -> &'r str {
        row.get(column + usize::from(self.has_row_names))
    }

    /// The header's names. R has no heading above the names of the rows.
    fn names<'s>(&self, sample: &'s Sample) -> Vec<&'s str> {
        let header = sample.fields().take(usize::from(self.has_header));
        header.flat_map(|row| row.iter().skip(row.len().saturating_sub(self.size))).collect()
    }

    /// Whether the sample is a square of numbers, or the top of one.
    pub(super) fn fits(&self, sample: &Sample) -> bool {
        let (names, count) = (self.names(sample), self.rows(sample).count());
        let is_named = |at: usize, name: &str| {
            names.contains(&name) || names.get(at).is_none_or(|other| is_heading_of(other, name))
        };
        let is_row = |(at, row): (usize, &Fields)| {
            let is_cell = |(column, cell)| {
                column == at && is_blank_diagonal(cell) || is_zero(cell) || is_number(cell)
            };
            self.cells(row).enumerate().all(is_cell)
                && (row.written_len() >= self.size || self.has_row_names && self.has_header)
                && (!self.has_row_names || is_named(at, row.get(0)))
        };
        let is_square = if sample.is_whole { count == self.size } else { count <= self.size };
        self.size >= 2 && is_square && self.rows(sample).enumerate().all(is_row)
    }
}

pub(super) fn parse(mut records: Records, found: &mut Found) -> Result<(), Error> {
    let options = &records.lines.options;
    let frame = Frame::of(&records.sample, options).ok_or(Error::Empty)?;
    let wants_weights = options.field_of(WEIGHT) != Some(&Field::Absent);
    let cells = frame.rows(&records.sample).flat_map(|row| frame.cells(row));
    found.notation = Notation::of(cells, records.sample.delimiter, options);
    let (size, mut line) = (frame.size, records.sample.rows[0].0);
    if frame.has_header {
        let names = frame.names(&records.sample);
        for at in 0..size {
            add_node(names.get(at).unwrap_or(&""), at, found, line)?;
        }
        records.advance()?;
    }

    let mut has_row = vec![false; size];
    for at in 0..size {
        let cut_short = || format!("the matrix has {size} columns, but ends after {at} rows");
        line = records.advance()?.ok_or_else(|| Error::malformed(line, cut_short()))?;
        let row = records.fields();
        let from = match (frame.has_header, frame.has_row_names) {
            (true, true) => node_of_row(row.get(0), at, found, line)?,
            (true, false) => at,
            (false, true) => add_node(row.get(0), at, found, line)?,
            (false, false) => add_node(&(at + 1).to_string(), at, found, line)?,
        };
        if std::mem::replace(&mut has_row[from], true) {
            return Err(Error::malformed(line, format!("{:?} has two rows", row.get(0))));
        } else if frame.cells(row).count() > size {
            return Err(Error::malformed(line, format!("it has more than {size} cells")));
        }
        for (to, cell) in frame.cells(row).enumerate() {
            if !(is_zero(cell) || to == from && is_blank_diagonal(cell)) {
                let weight = wants_weights.then(|| found.weight(cell, line)).transpose()?;
                found.edge(from as NodeId, to as NodeId, weight)?;
            }
        }
    }
    if let Some(line) = records.advance()? {
        return Err(Error::malformed(line, format!("the matrix has only {size} columns")));
    }
    if found.edges.weights.iter().all(|&weight| weight == 1.0) {
        found.edges.weights = Vec::new();
    }
    found.direction = found.direction.or(Some(Direction::Directed));
    found.notes.push("the arcs lead from the rows to the columns".to_owned());
    found.notes.extend(records.notes());
    Ok(())
}

/// Names the node of the row and the column `at`.
fn add_node(label: &str, at: usize, found: &mut Found, line: u64) -> Result<usize, Error> {
    if label.is_empty() || found.node(label)? as usize != at {
        return Err(Error::malformed(line, format!("node {} needs a name of its own", at + 1)));
    }
    Ok(at)
}

/// Rows usually come in the order of the columns.
fn node_of_row(name: &str, at: usize, found: &Found, line: u64) -> Result<usize, Error> {
    let labels = &found.edges.labels;
    let in_order = || labels.get(at as NodeId).filter(|heading| is_heading_of(heading, name));
    let node = labels.find(name).map(|node| node as usize).or_else(|| in_order().map(|_| at));
    node.ok_or_else(|| Error::malformed(line, format!("no column is called {name:?}")))
}

/// R respells a heading that is no valid name, and heads unnamed columns `V1`, `V2` and so on.
fn is_heading_of(heading: &str, name: &str) -> bool {
    is_same_name(heading, name) || heading.strip_prefix(['V', 'X']) == Some(name)
}

fn is_blank_diagonal(cell: &str) -> bool {
    is_missing_value(cell) || ["-", "–", "—", "X", "*"].contains(&cell)
}

pub(super) fn is_zero(cell: &str) -> bool {
    let digits = cell.split(['e', 'E']).next().unwrap_or_default();
    cell.is_empty() || digits.contains('0') && digits.chars().all(|c| "0.,-".contains(c))
}
