//! The cells of one row, as text, numbers or nodes.

use super::fields::{Delimiter, parse_number};
use super::{Column, Table};
use crate::{Error, Labels, NodeId};

/// One row of a [`Table`].
pub struct Row<'t> {
    pub(super) table: &'t Table<'t>,
    pub(super) line: u64,
}

impl<'t> Row<'t> {
    /// The row's line number, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The text in `column`, unless the column is absent or the field is empty.
    pub fn optional_text(&self, column: Column) -> Option<&'t str> {
        let field = self.table.fields.get(self.table.position(column)?);
        (!field.is_empty()).then_some(field)
    }

    /// The text in `column`.
    ///
    /// # Errors
    /// If there is none.
    pub fn text(&self, column: Column) -> Result<&'t str, Error> {
        self.optional_text(column)
            .ok_or_else(|| self.error(format!("the {} is missing", column.name)))
    }

    /// The number in `column`.
    ///
    /// # Errors
    /// If the field is missing or is not a finite number.
    pub fn number(&self, column: Column) -> Result<f64, Error> {
        let text = self.text(column)?;
        parse_number(text, self.table.delimiter == Delimiter::Char(';'))
            .map_err(|problem| self.error(format!("the {} {text:?} is {problem}", column.name)))
    }

    /// The number in `column`, unless the column is absent or the field is empty.
    ///
    /// # Errors
    /// If the field is not a finite number.
    pub fn optional_number(&self, column: Column) -> Result<Option<f64>, Error> {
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
    ) -> Result<Option<f64>, Error> {
        let number = self.optional_number(column)?;
        number.map_or(Ok(()), |number| check(column.name, number)).map_err(|e| self.error(e))?;
        Ok(number)
    }

    /// The node that `column` names, in a table with at most one row for each. `is_listed` has a
    /// flag for every label, and remembers the rows so far.
    ///
    /// # Errors
    /// If the label is missing, unknown or listed already.
    pub fn distinct_node(
        &self,
        column: Column,
        labels: &Labels,
        is_listed: &mut [bool],
    ) -> Result<NodeId, Error> {
        let label = self.text(column)?;
        let refuse = |problem| self.error(format!("the {} {label:?} is {problem}", column.name));
        let node = labels.find(label).ok_or_else(|| refuse("not in the network"))?;
        match is_listed.get_mut(node as usize).map(|flag| std::mem::replace(flag, true)) {
            Some(true) => Err(refuse("listed twice")),
            _ => Ok(node),
        }
    }

    /// An error that points at this row.
    pub fn error(&self, problem: impl ToString) -> Error {
        Error::malformed(self.line, problem.to_string())
    }
}
