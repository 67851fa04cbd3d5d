//! The cells of one row, as text, numbers or nodes.

use im_core::NodeId;
use im_graph::Labels;

use super::{Column, Limit, Table, is_missing_value, may_be_total};
use crate::save::unguarded;
use crate::text::number::lengthened;
use crate::text::{Notation, Refusal};
use crate::{Error, Result};

/// One row of a [`Table`].
#[derive(Debug)]
pub struct Row<'t> {
    pub(crate) table: &'t Table,
    pub(crate) line: u64,
}

impl<'t> Row<'t> {
    /// The row's line number, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// All of the row's cells.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &'t str> {
        self.table.records.fields().iter()
    }

    /// The text in `column`, unless the column is absent or the field is empty.
    pub fn optional_text(&self, column: Column) -> Option<&'t str> {
        let field = self.table.records.fields().get(self.table.position(column)?);
        (!field.is_empty()).then_some(field)
    }

    /// As [`optional_text`](Self::optional_text), without the dashes that platforms write for nothing.
    pub(crate) fn filled(&self, column: Column) -> Option<&'t str> {
        self.optional_text(column).filter(|text| !matches!(text.trim(), "-" | "--" | "—"))
    }

    /// As [`filled`](Self::filled), and without words such as `NA`.
    pub(crate) fn given(&self, column: Column) -> Option<&'t str> {
        self.filled(column).filter(|text| !is_missing_value(text))
    }

    /// The text in `column`.
    ///
    /// # Errors
    /// If there is none, or it is longer than a label may be.
    pub fn text(&self, column: Column) -> Result<&'t str> {
        let missing = || self.error(format!("the {} is missing", column.name));
        let text = self.optional_text(column).ok_or_else(missing)?;
        self.table.options().limits.check(Limit::Label, text.len()).map(|()| text)
    }

    /// The number in `column`.
    ///
    /// # Errors
    /// If the field is missing or is not a finite number.
    pub fn number(&self, column: Column) -> Result<f64> {
        let text = self.text(column)?;
        let refuse = |refusal: Refusal| refusal.of(self.line, column.name, text);
        self.table.notation.parse(text).map_err(refuse)
    }

    /// A count or an amount of money. Neither has three decimals, so the mark in `12,500` groups thousands.
    /// It may be shortened, as in `1.2K`.
    pub(crate) fn quantity(&self, column: Column) -> Result<f64> {
        match self.number(column) {
            Err(Error::AmbiguousNumber { text, line }) => (self.table.notation)
                .parse(&text.replace([',', '.'], ""))
                .map_err(|_| Error::AmbiguousNumber { text, line }),
            Err(error) => self.optional_text(column).and_then(lengthened).ok_or(error),
            number => number,
        }
    }

    /// Whether the options or other numbers show the decimal mark.
    pub(crate) fn knows_decimal(&self) -> bool {
        matches!(self.table.notation, Notation::Known(_))
    }

    /// The number in `column`, unless the column is absent or the field is empty.
    ///
    /// # Errors
    /// If the field is not a finite number.
    pub fn optional_number(&self, column: Column) -> Result<Option<f64>> {
        self.optional_text(column).map(|_| self.number(column)).transpose()
    }

    /// As [`optional_number`](Self::optional_number), under one of im-core's
    /// [checks](im_core::check).
    ///
    /// # Errors
    /// If the field is not a number, or fails the check.
    pub fn checked(
        &self,
        column: Column,
        check: impl Fn(&str, f64) -> Result<(), im_core::Error>,
    ) -> Result<Option<f64>> {
        let number = self.optional_number(column)?;
        number.map_or(Ok(()), |number| check(column.name, number)).map_err(|e| self.error(e))?;
        Ok(number)
    }

    /// The node that `column` names, in a table with at most one row for each. `is_listed` has a
    /// flag for every label, and remembers the rows so far. An error calls the labels' `origin` by that name.
    ///
    /// # Errors
    /// If the label is missing, unknown or listed already.
    pub fn distinct_node(
        &self,
        column: Column,
        labels: &Labels,
        origin: &str,
        is_listed: &mut [bool],
    ) -> Result<NodeId> {
        self.check_header_is_no_label(labels)?;
        let label = self.label(column, labels)?;
        let unknown = |alike: Option<String>| {
            let hint = alike.as_ref().map_or(String::new(), |it| format!(", though {it:?} is"));
            let problem = format!("the {} {label:?} is not in {origin}{hint}", column.name);
            Error::UnknownLabel { line: self.line, problem, alike }
        };
        let node = match labels.resolve(label, self.table.options().lookalikes) {
            Err(im_graph::Error::Lookalikes([other, _])) => return Err(unknown(Some(other))),
            found => found?.ok_or_else(|| unknown(None))?,
        };
        match is_listed.get_mut(node as usize).map(|flag| std::mem::replace(flag, true)) {
            Some(true) => Err(self.error(format!("the {} {label:?} is listed twice", column.name))),
            _ => Ok(node),
        }
    }

    /// The text in `column` without a guard against formulas, unless only the guarded one is among `labels`.
    ///
    /// # Errors
    /// As [`text`](Self::text).
    pub fn label(&self, column: Column, labels: &Labels) -> Result<&'t str> {
        let text = self.text(column)?;
        let is_meant = |bare: &&str| labels.find(bare).is_some() || labels.find(text).is_none();
        Ok(unguarded(text).filter(is_meant).unwrap_or(text))
    }

    /// Asks if the heading of a list of labels, such as `user`, is also the label of a node.
    fn check_header_is_no_label(&self, labels: &Labels) -> Result<()> {
        let Table { layout, records, rows, .. } = self.table;
        let is_open = *rows == 1 && layout.width == 1 && records.lines.options.header.is_none();
        let is_open = is_open && !records.fields().spelling.starts_quoted;
        match &layout.header {
            Some((line, names)) if is_open && labels.find(names.get(0)).is_some() => {
                Err(Error::AmbiguousHeader { line: *line, text: names.joined() })
            }
            _ => Ok(()),
        }
    }

    /// An error that points at this row.
    pub fn error(&self, problem: impl ToString) -> Error {
        Error::malformed(self.line, problem.to_string())
    }
}

impl Table {
    /// The next row that holds data.
    ///
    /// # Errors
    /// If the stream fails, a limit is passed, a quote is never closed, or a row has too many fields.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        let line = self.advance()?;
        Ok(line.map(|line| Row { table: self, line }))
    }

    /// As [`next_row`](Self::next_row) in a table whose `column` holds some of these `labels`. It skips
    /// a row such as "Total", unless that is one of them.
    ///
    /// # Errors
    /// As [`next_row`](Self::next_row).
    pub fn next_row_about(&mut self, column: Column, labels: &Labels) -> Result<Option<Row<'_>>> {
        let is_total = |label: &str| may_be_total(label) && labels.find(label).is_none();
        while let Some(row) = self.next_row()? {
            if !row.optional_text(column).is_some_and(is_total) {
                let line = row.line;
                return Ok(Some(Row { table: self, line }));
            }
            self.nameless_rows += 1;
        }
        Ok(None)
    }
}
