//! A table's rows, one after another.

use std::fmt;

use super::layout::Layout;
use super::{Column, ReadOptions, counted, may_be_total};
use crate::error::ensure;
use crate::text::{Fields, Notation, Records};
use crate::{Error, Result, Source};

/// A table being read row by row. The [crate's page](crate) has an example.
pub struct Table {
    pub(crate) records: Records,
    columns: Vec<Column>,
    pub(crate) notation: Notation,
    pub(crate) layout: Layout,
    pub(crate) rows: u64,
    /// The rows that were skipped because they name nobody.
    pub(super) nameless_rows: usize,
    /// Whether rows may have more fields than most do.
    pub(crate) is_ragged: bool,
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("layout", &self.layout).finish_non_exhaustive()
    }
}

impl Table {
    /// Gives the table in `source` to `read`, and names it in any error. Without a header, its fields are `columns`
    /// in the order given.
    ///
    /// # Errors
    /// If `read` fails, or the table cannot be read, is empty, lacks a required column, or can be understood in two ways.
    pub fn read<T>(
        source: impl Into<Source>,
        columns: &[Column],
        options: &ReadOptions,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        Records::read(source, columns, options, |records| {
            read(&mut Self::of_records(records, columns)?)
        })
    }

    pub(crate) fn of_records(mut records: Records, columns: &[Column]) -> Result<Self> {
        let Records { sample, lines, .. } = &records;
        if sample.rows.is_empty() {
            return Err(Error::Empty);
        }
        let comment = lines.last_comment.as_ref().map(|(line, text)| {
            (*line, Fields::of(text.trim_start_matches(['#', '%']), sample.delimiter))
        });
        let layout = Layout::detect(&sample.rows, comment, columns, &lines.options)?;
        if let ([(line, _)], [column], None) = (&sample.rows[..], columns, &layout.header) {
            let is_list = layout.width < 2 || !lines.options.fields.is_empty();
            ensure!(is_list, *line, "each {} needs a line of its own", column.name);
        }
        let top_rows = sample.rows.partition_point(|row| row.0 <= layout.top_end());
        let places = columns.iter().zip(&layout.positions);
        let numeric = places.filter_map(|(column, at)| at.filter(|_| !column.is_label));
        let rows = sample.fields().skip(top_rows);
        let numbers = rows.flat_map(|row| numeric.clone().map(|at| row.get(at)));
        let notation = Notation::of(numbers, sample.delimiter, lines.options.decimal);

        records.skip(top_rows)?;
        records.width = Some(layout.width);
        records.has_header = layout.is_named;
        if layout.top_end() == 0 {
            records.check_last_comment()?;
        }
        let columns = columns.to_vec();
        Ok(Self { records, columns, notation, layout, rows: 0, nameless_rows: 0, is_ragged: false })
    }

    /// Whether the table has this column.
    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    /// Whether the columns were found under a header, and not by position.
    pub fn has_header(&self) -> bool {
        self.layout.is_named
    }

    /// Whether the current row should name two nodes, but has only gaps and words such as "Total", or is
    /// a subtotal such as `Ana,Ana Total`.
    fn is_nameless(&self) -> bool {
        let is_gap = |cell: &str| matches!(cell, "" | "-" | "--" | "(all)");
        let places = self.columns.iter().zip(&self.layout.positions);
        let mut labels = places
            .filter_map(|(column, at)| at.filter(|_| column.is_label && column.is_required))
            .map(|at| self.records.fields().get(at));
        let (Some(one), Some(other)) = (labels.next(), labels.next()) else { return false };
        if is_gap(one) || is_gap(other) {
            return [one, other].into_iter().all(|cell| is_gap(cell) || may_be_total(cell));
        }
        other.strip_suffix(" Total").unwrap_or(other) == one && may_be_total(other)
    }

    pub(super) fn advance(&mut self) -> Result<Option<u64>> {
        while let Some(line) = self.records.advance()? {
            let fields = self.records.fields();
            if self.layout.names() == Some(fields) && self.records.rows.is_none() {
                continue;
            } else if self.is_nameless() {
                self.nameless_rows += 1;
                continue;
            }
            self.rows += 1;
            let (found, most) = (fields.len(), self.layout.width);
            let hint = "a field that holds the delimiter needs quotes";
            let fits = found <= most || self.is_ragged;
            ensure!(fits, line, "it has {found} fields, but the table has {most}; {hint}");
            return Ok(Some(line));
        }
        Ok(None)
    }

    /// The decisions that were made in reading, as sentences for a report.
    pub fn notes(&self) -> Vec<String> {
        self.notes_besides(&[])
    }

    /// The same, if these `further` columns are read in another pass.
    pub(crate) fn notes_besides(&self, further: &[&str]) -> Vec<String> {
        let read_later = [self.options().read_later, further].concat();
        let mut notes = self.layout.notes(&self.columns, &read_later, self.records.rows.is_none());
        if self.notation == Notation::Known(',') {
            notes.push("numbers have a decimal comma".to_owned());
        }
        notes.extend(counted(&[("rows of totals or without labels skipped", self.nameless_rows)]));
        notes.extend(self.records.notes());
        notes
    }

    pub(crate) fn options(&self) -> &ReadOptions {
        &self.records.lines.options
    }

    /// Whether any row was taken for a header or a title.
    pub(crate) fn has_top(&self) -> bool {
        self.layout.top_end() > 0
    }

    /// The first rows below the header.
    pub(crate) fn sample(&self) -> Vec<&Fields> {
        let rows = self.records.sample.rows.iter().filter(|row| row.0 > self.layout.top_end());
        rows.map(|row| &row.1).collect()
    }

    /// What the header calls `column`.
    pub(crate) fn heading(&self, column: Column) -> Option<&str> {
        Some(self.layout.names()?.get(self.position(column)?))
    }

    /// The heading of `column`, if that is one of its other names.
    pub(crate) fn synonym(&self, column: Column) -> Option<&str> {
        self.heading(column).filter(|name| column.answers_to(name) && !column.is_called(name))
    }

    /// All names in the header.
    pub(crate) fn headings(&self) -> Vec<&str> {
        self.layout.names().into_iter().flat_map(Fields::iter).collect()
    }

    /// An error about a column that the table lacks.
    pub(crate) fn missing_column(&self, problem: &str) -> Error {
        Error::column(self.layout.header.as_ref().map_or(1, |(line, _)| *line), problem)
    }

    pub(crate) fn position(&self, column: Column) -> Option<usize> {
        self.layout.positions[self.columns.iter().position(|known| known.name == column.name)?]
    }
}
