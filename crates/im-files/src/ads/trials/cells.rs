//! The cells of a table of evidence, as people and advertising platforms write them.

use im_core::check;

use super::columns::{CHANNEL, CUSTOMER, FAILURES, Form, LOWER, SIZE, may_be_fractional};
use super::pairs::check_within_trials;
use crate::ads::status::Status;
use crate::error::{Error, Result, ensure};
use crate::table::{Column, Row, Table, check_count, counted, is_total, without};
use crate::text::is_number;

/// Reads rows, and counts the decisions that it makes.
#[derive(Default)]
pub(super) struct Cells {
    has_header: bool,
    /// Whether a row may have more successes than trials, since only their sum must make sense.
    is_summed: bool,
    status_positions: Vec<usize>,
    /// For each customer so far, the size if a row gave one.
    sizes: Vec<Option<f64>>,
    summaries: usize,
    pub(super) removed: usize,
    blanks: usize,
    grouped: usize,
    unbounded: usize,
}

impl Cells {
    pub(super) fn new(table: &Table, is_summed: bool) -> Self {
        let status_positions = Status::positions(table);
        Self { has_header: table.has_header(), is_summed, status_positions, ..Self::default() }
    }

    /// What a row says, unless it only sums up other rows or cannot run again.
    pub(super) fn evidence(&mut self, form: Form, row: &Row) -> Result<Option<[f64; 2]>> {
        if is_summary(row) {
            self.summaries += 1;
            return Ok(None);
        } else if Status::of(row, &self.status_positions) == Status::Removed {
            self.removed += 1;
            return Ok(None);
        }
        let evidence = match form {
            Form::Outcomes { successes } => {
                let successes = row.number(successes)?;
                let failures = row.number(FAILURES)?;
                let are_whole = successes.fract() == 0.0 && failures.fract() == 0.0;
                let hint = "add a header that names the columns";
                ensure!(self.has_header || are_whole, row.line(), "these are no counts; {hint}");
                let checked =
                    check_count("successes", successes).and(check_count("failures", failures));
                checked.map(|()| [successes, failures])
            }
            Form::Totals { successes, trials } => {
                let is_blank = row.filled(successes).is_none();
                self.blanks += usize::from(is_blank);
                let successes = if is_blank { 0.0 } else { self.count(row, successes)? };
                let counts = [successes, self.count(row, trials)? - successes];
                let checked =
                    if self.is_summed { Ok(()) } else { check_within_trials("successes", counts) };
                checked.map(|()| counts)
            }
            Form::Estimates { probability } => {
                let lower = row.optional_number(LOWER)?;
                self.unbounded += usize::from(lower.is_none());
                let (probability, lower) = (row.number(probability)?, lower.unwrap_or(0.0));
                let range = format_args!("between 0 and the probability, {probability}");
                let is_below =
                    check::that((0.0..=probability).contains(&lower), "lower", lower, range);
                let checked = check::fraction("probability", probability).and(is_below);
                checked.map(|()| [probability, lower])
            }
        };
        evidence.map(Some).map_err(|error| row.error(error))
    }

    /// Keeps the size that a row gives for its customer.
    pub(super) fn read_size(&mut self, row: &Row, customer: usize) -> Result<()> {
        self.sizes.resize(self.sizes.len().max(customer + 1), None);
        let Some(text) = row.given(SIZE) else { return Ok(()) };
        // The column may hold something else, such as the size of a banner.
        let ways = || [("customers of equal size", vec![without(SIZE)])];
        let doubt = |doubt: String| Error::ambiguous(row.line(), &doubt, &ways());
        if !is_number(text) {
            return Err(doubt(format!("the size {text:?} is not a number of people")));
        }
        let size = self.count(row, SIZE)?;
        match self.sizes[customer].replace(size).filter(|&earlier| earlier != size) {
            Some(earlier) => Err(doubt(format!(
                "the customer has the size {size} here and {earlier} above, but must have one size"
            ))),
            None => Ok(()),
        }
    }

    /// Each customer's size, which is 1 where no row gave any.
    pub(super) fn sizes(&self) -> Vec<f64> {
        self.sizes.iter().map(|size| size.unwrap_or(1.0)).collect()
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let sized = self.sizes.iter().flatten().count();
        let not_sized = if sized > 0 { self.sizes.len() - sized } else { 0 };
        counted(&[
            ("rows of totals skipped", self.summaries),
            ("rows skipped since their status is removed", self.removed),
            ("empty counts of successes, read as 0", self.blanks),
            ("counts whose mark is taken to group thousands", self.grouped),
            ("estimates without a lower bound, which may fall to 0", self.unbounded),
            ("customers weighed by their size", sized),
            ("customers without a size, who count as 1", not_sized),
        ])
    }

    fn count(&mut self, row: &Row, column: Column) -> Result<f64> {
        if let Some(rate) = row.filled(column).filter(|text| text.ends_with('%')) {
            return Err(row.error(format!("{rate} is no count of {}", column.name)));
        }
        let count = match row.number(column) {
            Err(Error::AmbiguousNumber { .. }) if !may_be_fractional(column) => {
                self.grouped += 1;
                row.quantity(column)?
            }
            Err(Error::Malformed { .. }) => row.quantity(column)?,
            other => other?,
        };
        check_count(column.name, count).map_err(|error| row.error(error))?;
        Ok(count)
    }
}

/// Whether a row is one of the totals that exports have above or below their data.
fn is_summary(row: &Row) -> bool {
    let is_titled = row.filled(CUSTOMER).is_some_and(|text| text.starts_with("Total: "));
    let names_nobody = row.filled(CUSTOMER).is_none_or(is_total);
    is_titled || row.filled(CHANNEL).map_or(names_nobody, is_total)
}
