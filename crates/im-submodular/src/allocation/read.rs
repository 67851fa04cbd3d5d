//! Instances from tables.

use std::io::Read;
use std::path::Path;

use im_table::{Column, Table};

use super::Instance;
use super::instance::{Builder, Evidence};
use crate::Error;

const CHANNEL: Column = Column::label("channel").or(&["source", "from"]);
const CUSTOMER: Column = Column::label("customer").or(&["target", "to", "person"]);
const SUCCESSES: Column = Column::optional("successes").or(&["success", "conversions"]);
const FAILURES: Column = Column::optional("failures").or(&["failure"]);
const PROBABILITY: Column = Column::optional("probability").or(&["p", "prob", "estimate"]);
const LOWER: Column = Column::optional("lower").or(&["lower bound", "low", "min"]);

impl Instance {
    /// The columns that [`from_table`](Self::from_table) reads.
    pub const COLUMNS: &[Column] = &[CHANNEL, CUSTOMER, SUCCESSES, FAILURES, PROBABILITY, LOWER];

    /// Reads a table with the header `channel,customer,successes,failures` or
    /// `channel,customer,probability[,lower]`. A missing `lower` is 0.
    ///
    /// Without a header, four columns are counts and must be whole numbers, and three are estimates.
    ///
    /// # Errors
    /// If the file is unreadable or malformed, or as [`from_counts`](Self::from_counts) and
    /// [`from_estimates`](Self::from_estimates).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_table(&mut Table::open(path, Self::COLUMNS)?)
    }

    /// As [`read`](Self::read), from any stream.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_from(source: impl Read) -> Result<Self, Error> {
        Self::from_table(&mut Table::from_reader(source, Self::COLUMNS)?)
    }

    /// As [`read`](Self::read), from a table that was opened with [these columns](Self::COLUMNS).
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn from_table(table: &mut Table) -> Result<Self, Error> {
        let has_header = table.has_header();
        let has_counts = table.has(SUCCESSES) && table.has(FAILURES);
        // Without a header the third field goes by the name of the first form's third column.
        let probability = if has_header || !table.has(SUCCESSES) { PROBABILITY } else { SUCCESSES };
        let is_known = has_counts || table.has(probability);
        let (mut builder, mut unbounded, mut is_empty) = (Builder::default(), 0, true);
        while let Some(row) = table.next_row()? {
            let evidence = if has_counts {
                let (successes, failures) = (row.number(SUCCESSES)?, row.number(FAILURES)?);
                if !has_header && (successes.fract() != 0.0 || failures.fract() != 0.0) {
                    return Err(row
                        .error("these are no counts; add a header that names the columns")
                        .into());
                }
                Evidence::counts(successes, failures)
            } else if is_known {
                let lower = row.optional_number(LOWER)?;
                unbounded += usize::from(lower.is_none());
                Evidence::estimate(row.number(probability)?, lower.unwrap_or(0.0))
            } else {
                return Err(row
                    .error("the table needs columns of successes and failures, or of probability")
                    .into());
            };
            builder.push(
                row.text(CHANNEL)?,
                row.text(CUSTOMER)?,
                evidence.map_err(|error| row.error(error))?,
            )?;
            is_empty = false;
        }
        if is_empty {
            return Err(im_graph::Error::Empty.into());
        }
        let mut instance = builder.build()?;
        instance.notes = table.notes();
        let pairs = [instance.channels(), instance.customers()].map(|labels| labels.lookalikes());
        let notes: Vec<_> = pairs
            .iter()
            .flatten()
            .map(|[one, other]| format!("{one:?} and {other:?} are kept apart"))
            .collect();
        instance.notes.extend(notes);
        if has_counts && (!has_header || table.has(PROBABILITY)) {
            instance.notes.push("the evidence is read as successes and failures".to_owned());
        }
        if unbounded > 0 {
            instance
                .notes
                .push(format!("estimates without a lower bound, which may fall to 0: {unbounded}"));
        }
        Ok(instance)
    }
}
