//! The paper's table of channels and customers, with counts or with estimates.

mod cells;
mod columns;
mod pairs;

use im_core::check;
use im_submodular::allocation::Instance;

use self::cells::Cells;
use self::columns::{CHANNEL, CUSTOMER, Form};
pub(super) use self::columns::{COLUMNS, PROBABILITY};
use self::pairs::Pairs;
use crate::table::{Field, Setting, Table, counted, doubts};
use crate::{Error, Result};

/// The one customer of a table that was opened without such a column.
const EVERYONE: &str = "everyone";

/// The instance, and the decisions that were made in reading it.
pub(super) fn read(table: &mut Table, is_summed: bool) -> Result<(Instance, Vec<String>)> {
    let Some(form) = Form::of(table) else {
        let line = table.next_row()?.ok_or(Error::Empty)?.line();
        let problem = "the table needs columns of successes and failures, of successes and trials, \
                       or of probability";
        return Err(Error::column(line, problem));
    };
    let has_customers = table.has(CUSTOMER);
    let mut cells = Cells::new(table, is_summed);
    let mut pairs = Pairs { lookalikes: table.options().lookalikes, ..Pairs::default() };
    while let Some(row) = table.next_row()? {
        let Some(evidence) = cells.evidence(form, &row)? else { continue };
        let channel = row.text(CHANNEL)?;
        let customer = if has_customers { row.text(CUSTOMER)? } else { EVERYONE };
        let customer = pairs.push([channel, customer], evidence)?;
        cells.read_size(&row, customer)?;
    }
    if pairs.rows.is_empty() && cells.removed > 0 {
        return Err(table.missing_column("the status of every row is removed"));
    } else if pairs.rows.is_empty() {
        return Err(Error::Empty);
    }
    if let Some([read, other]) = form.rivals(table).filter(|_| !pairs.has_successes()) {
        let way = Setting::Column("successes".to_owned(), Field::Named(other.to_owned()));
        let way = ("the most of those", vec![way]);
        return Err(Error::ambiguous(1, &format!("{read:?} is all 0"), &[way]));
    }
    if let Some(label) = pairs.margin() {
        let expected = "no total; delete its rows if it is one, or else rename it";
        let label = format_args!("{label:?}");
        return Err(check::invalid("a channel or customer", label, expected).into());
    }
    let has_counts = !matches!(form, Form::Estimates { .. });
    let merged = if is_summed && has_counts { pairs.sum_repeats()? } else { 0 };
    let instance = pairs.instance(has_counts)?;

    let mut notes = table.notes();
    notes.extend(doubts(instance.channels(), "channel"));
    notes.extend(doubts(instance.customers(), "customer"));
    notes.extend(form.note(table));
    notes.extend((!has_customers).then(|| "all channels reach the same audience".to_owned()));
    notes.extend(cells.notes());
    notes.extend(counted(&[("repeated rows added up", merged)]));
    Ok((instance.with_sizes(cells.sizes()).map_err(pairs::refusal)?, notes))
}
