//! Instances from tables.

use std::io::Read;
use std::path::Path;

use im_core::check;
use im_table::{Column, Field, Interpretation, Setting, Table};

use super::Instance;
use super::builder::Builder;
use super::cells::Cells;
use super::columns::{self, CHANNEL, CUSTOMER, Form};
use crate::Error;

/// The one customer of a table that was opened without such a column.
const EVERYONE: &str = "everyone";

impl Instance {
    /// The columns that [`from_table`](Self::from_table) reads.
    pub const COLUMNS: &[Column] = columns::ALL;

    /// Reads a table whose header has `channel,customer`, and then `successes,failures`,
    /// `successes,trials` or `probability[,lower]`. A missing `lower` is 0. A column `size` gives
    /// the customers' [sizes](Self::with_sizes). The headings of advertising platforms, such as
    /// `campaign`, `clicks` and `impressions`, are understood too.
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
    /// If it was opened without the customer's, all channels reach one customer.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn from_table(table: &mut Table) -> Result<Self, Error> {
        read_table(table, false)
    }

    /// As [`from_table`](Self::from_table), but adds up the counts of a pair that has several rows,
    /// such as one for each day.
    ///
    /// # Errors
    /// As [`read`](Self::read). Probabilities do not add up, so their pairs must still be distinct.
    pub fn from_table_summed(table: &mut Table) -> Result<Self, Error> {
        read_table(table, true)
    }
}

fn read_table(table: &mut Table, is_summed: bool) -> Result<Instance, Error> {
    let Some(form) = Form::of(table) else {
        let line = table.next_row()?.ok_or(im_table::Error::Empty)?.line();
        let problem = "the table needs columns of successes and failures, of successes and trials, \
                       or of probability";
        return Err(im_table::Error::Column { line, problem: problem.to_owned() }.into());
    };
    let has_customers = table.has(CUSTOMER);
    let mut cells = Cells::new(form, table, is_summed);
    let mut builder = Builder::default();
    let lookalikes = table.options().lookalikes;
    let mut is_empty = true;
    while let Some(row) = table.next_row()? {
        let Some(evidence) = cells.evidence(&row)? else { continue };
        let channel = row.text(CHANNEL)?;
        let customer = if has_customers { row.text(CUSTOMER)? } else { EVERYONE };
        let customer = builder.push(channel, customer, evidence, lookalikes)?;
        cells.read_size(&row, customer)?;
        is_empty = false;
    }
    if is_empty && cells.removed > 0 {
        return Err(table.missing_column("the status of every row is removed").into());
    } else if is_empty {
        return Err(im_table::Error::Empty.into());
    }
    if let Some([read, other]) = form.rivals(table).filter(|_| !builder.has_successes()) {
        let way = Setting::Column("successes".to_owned(), Field::Named(other.to_owned()));
        let way = Interpretation::new("the most of those", [way]);
        return Err(im_table::Error::ambiguous(1, &format!("{read:?} is all 0"), [way]).into());
    }
    if let Some(label) = builder.margin() {
        let expected = "no total; delete its rows if it is one, or else rename it";
        return Err(
            check::invalid("a channel or customer", format_args!("{label:?}"), expected).into()
        );
    }
    let merged = if is_summed { builder.sum_repeats()? } else { 0 };
    let instance = builder.build().map_err(|error| explain_repeat(error, form))?;

    let mut notes = table.notes();
    notes.extend(instance.channels().doubts("channel"));
    notes.extend(instance.customers().doubts("customer"));
    notes.extend(form.note(table));
    notes.extend((!has_customers).then(|| "all channels reach the same audience".to_owned()));
    notes.extend(cells.notes());
    notes.extend((merged > 0).then(|| format!("repeated rows added up: {merged}")));
    Instance { notes, ..instance }.with_sizes(cells.sizes())
}

/// Summing mends repeated counts, so repeated estimates get an error of their own.
fn explain_repeat(error: Error, form: Form) -> Error {
    match (error, form) {
        (Error::RepeatedEdge { channel, customer }, Form::Estimates { .. }) => {
            let pair = format_args!("the pair {channel:?} -> {customer:?}");
            let expected = "listed once, since probabilities do not add up";
            check::invalid(pair, "listed more than once", expected).into()
        }
        (error, _) => error,
    }
}
