//! Where a matrix in text has its names, and whether a table is a matrix at all.

use std::collections::HashSet;

use crate::table::{ReadOptions, is_missing_value, is_same_name, may_be_total};
use crate::text::{Fields, Sample, is_number};

/// The first rows of a table, taken as a matrix.
pub(super) struct Frame<'s> {
    /// How many rows stand above the matrix and its header.
    pub(super) titles: usize,
    pub(super) header: Option<&'s Fields>,
    pub(super) rows: Vec<&'s Fields>,
    pub(super) has_row_names: bool,
    pub(super) size: usize,
    is_whole: bool,
}

impl<'s> Frame<'s> {
    pub(super) fn of(sample: &'s Sample, options: &ReadOptions) -> Option<Self> {
        // A pivot table of Excel has "Sum of weight" and "Column Labels" above it.
        let is_title = |row: &&Fields| row.len() <= 2 && row.iter().all(is_name);
        let titles = sample.fields().take_while(is_title).count();
        let titles = if sample.fields().nth(titles).is_some_and(has_names) { titles } else { 0 };
        let all: Vec<&Fields> = sample.fields().skip(titles).collect();
        let (&first, below) = all.split_first()?;
        let width = all.iter().map(|row| row.len()).max()?;
        let is_square =
            sample.is_whole && all.len() == width && !may_be_total(first.get(width - 1));

        let starts_with_names = below.iter().any(|row| is_name(row.get(0)));
        let has_corner = first.get(0).is_empty()
            || first.written_len() < width
            || is_name(first.get(0)) && !starts_with_names && !has_names(first);
        let could_number_columns = first.len() > 2
            && are_distinct(first.iter())
            && !first.iter().any(|name| name.contains('.'))
            && (has_corner || !is_square);
        let has_header = options.header.unwrap_or(has_names(first) || could_number_columns);
        let has_row_names = starts_with_names
            || if has_header { has_corner || is_square } else { !is_square && are_numbered(&all) };
        Some(Self {
            titles,
            header: has_header.then_some(first),
            rows: all[usize::from(has_header)..].to_vec(),
            has_row_names,
            size: width - usize::from(has_row_names),
            is_whole: sample.is_whole,
        })
    }

    /// Every cell with its row and column.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, usize, &'s str)> + Clone {
        self.rows.iter().enumerate().flat_map(|(at, &row)| {
            let cells = row.iter().skip(usize::from(self.has_row_names));
            cells.enumerate().map(move |(column, cell)| (at, column, cell))
        })
    }

    /// The header's names. R has no heading above the names of the rows.
    pub(super) fn headings(&self) -> Vec<&'s str> {
        let names = |row: &'s Fields| row.iter().skip(row.len().saturating_sub(self.size));
        self.header.into_iter().flat_map(names).collect()
    }

    /// How many rows have the name of a column, or none.
    fn matching_rows(&self) -> usize {
        let headings = self.headings();
        let matches = |&(at, row): &(usize, &&Fields)| {
            let name = row.get(0);
            let is_own = headings.get(at).is_some_and(|own| is_heading_of(own, name));
            is_own || name.is_empty() || headings.contains(&name)
        };
        self.rows.iter().enumerate().filter(matches).count()
    }

    /// Whether words head the columns and again the rows. A stray cell or name is then an error in a
    /// matrix, and no reason to read edges.
    pub(super) fn is_named(&self) -> bool {
        let Some(header) = self.header else { return false };
        let names = self.rows.iter().map(|row| row.get(0));
        let filled = self.cells().map(|(_, _, cell)| cell).filter(|cell| !cell.is_empty());
        let is_value = |cell: &&str| is_number(cell) || is_blank_diagonal(cell);
        let holds_values = 2 * filled.clone().filter(is_value).count() > filled.count();
        names.clone().any(is_name)
            && is_name(header.get(1))
            && are_distinct(names.filter(|name| !may_be_total(name)))
            && self.matching_rows() >= self.rows.len().div_ceil(2).max(2)
            && (header.get(0).is_empty() || holds_values)
            && 2 * header.iter().filter(|heading| is_number(heading)).count() < self.size
    }

    /// Whether the rows are a square of numbers, or the top of one.
    pub(super) fn is_square(&self) -> bool {
        let count = self.rows.len();
        let is_cell = |(row, column, cell)| {
            row == column && is_blank_diagonal(cell) || is_zero(cell) || is_number(cell)
        };
        let has_shape = if self.has_row_names && self.header.is_some() {
            self.matching_rows() == count
        } else {
            self.rows.iter().all(|row| row.written_len() >= self.size)
        };
        // The totals of the rows need no row of their own.
        let least = if self.is_whole { self.size - usize::from(self.ends_in_total()) } else { 0 };
        has_shape && (least..=self.size).contains(&count) && self.cells().all(is_cell)
    }

    pub(super) fn ends_in_total(&self) -> bool {
        self.headings().last().is_some_and(|name| may_be_total(name))
    }
}

/// R respells a heading that is no valid name, and heads unnamed columns `V1`, `V2` and so on.
pub(super) fn is_heading_of(heading: &str, name: &str) -> bool {
    is_same_name(heading, name) || heading.strip_prefix(['V', 'X']) == Some(name)
}

pub(super) fn is_blank_diagonal(cell: &str) -> bool {
    is_missing_value(cell) || ["-", "–", "—", "X", "*"].contains(&cell)
}

pub(super) fn is_zero(cell: &str) -> bool {
    let digits = cell.split(['e', 'E']).next().unwrap_or_default();
    cell.is_empty() || digits.contains('0') && digits.chars().all(|c| "0.,-".contains(c))
}

fn is_name(field: &str) -> bool {
    !field.is_empty() && !is_number(field)
}

fn has_names(row: &Fields) -> bool {
    row.iter().skip(1).any(is_name)
}

/// Whether the first column counts the rows from 0 or 1.
pub(super) fn are_numbered(rows: &[&Fields]) -> bool {
    let counts_from =
        |start: usize| (start..).zip(rows).all(|(at, row)| row.get(0).parse() == Ok(at));
    counts_from(0) || counts_from(1)
}

pub(super) fn are_distinct<'t>(mut names: impl Iterator<Item = &'t str>) -> bool {
    let mut seen = HashSet::new();
    names.all(|name| seen.insert(name))
}
