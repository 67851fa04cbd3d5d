//! The time of each row of a log.

use super::{DateOrder, Extent, SPREADSHEET_DAYS, Times, ticks_per_second};
use crate::Error;
use crate::table::{Column, Row};
use crate::text::is_number;

#[derive(Debug, Default)]
pub(crate) struct TimeColumn {
    pub(crate) times: Times,
    /// The rows so far in each way of reading them, up to the first that does not fit it. A gap is NaN.
    readings: [Vec<f64>; 3],
    first_gap: Option<u64>,
    /// Why the first time stamp that looks like a number is none.
    refusal: Option<Error>,
}

/// The times of all rows, in one unit.
pub(crate) struct Settled {
    pub(crate) times: Vec<f64>,
    pub(crate) ticks_per_second: Option<f64>,
    /// The order of day and month, if only one fits.
    pub(crate) order: Option<DateOrder>,
    pub(crate) note: Option<String>,
}

impl TimeColumn {
    pub(crate) fn push(&mut self, row: &Row, column: Column) {
        let Some(readings) = self.times.push(row, column) else {
            self.first_gap.get_or_insert(row.line());
            self.readings.iter_mut().for_each(|all| all.push(f64::NAN));
            return;
        };
        self.readings.iter_mut().zip(readings).for_each(|(all, time)| all.extend(time));
        let is_first_misfit = self.times.numbers.fits_until() == row.line();
        if is_first_misfit && row.optional_text(column).is_some_and(is_number) {
            self.refusal = row.number(column).err();
        }
    }

    /// Starts the span with the earliest row that `is_observed`. Beside Unix times, 0 and less stand for no date.
    pub(crate) fn start_with(&mut self, is_observed: impl Fn(usize) -> bool) {
        let Times { numbers, day_first, month_first, .. } = &mut self.times;
        for (extent, times) in [numbers, day_first, month_first].into_iter().zip(&self.readings) {
            let Extent::Between(first, last) = extent else { continue };
            let is_dated =
                |time: f64| time > 0.0 || time <= 0.0 && ticks_per_second(*last).is_none();
            let rows =
                times.iter().enumerate().filter(|&(row, &time)| is_observed(row) && is_dated(time));
            *first = rows.map(|(_, &time)| time).reduce(f64::min).unwrap_or(*first);
        }
    }

    /// The rows before the start of the span, each with the span's share of the time since that row.
    pub(crate) fn older_rows(&self) -> Vec<(usize, f64)> {
        let (&Extent::Between(first, last), order) = self.times.best() else { return Vec::new() };
        let times = &self.readings[reading(order)];
        let older = times.iter().enumerate().filter(|&(_, &time)| 0.0 < time && time < first);
        older.map(|(row, time)| (row, (last - first) / (last - time))).collect()
    }

    /// Every row needs a time, and the order of day and month must be given or shown by a date.
    pub(crate) fn settle(mut self, order: Option<DateOrder>) -> Result<Settled, Error> {
        self.times.order = order;
        let (extent, best_order) = self.times.best();
        if let Err(error) = extent.span() {
            return Err(self.refusal.map_or(error, Error::from));
        } else if let Some(line) = self.first_gap {
            return Err(Error::malformed(line, "the time is missing"));
        }
        let Times { day_first, month_first, first_ambiguous, .. } = &self.times;
        if let (None, Some(date), Extent::Between(..), Extent::Between(..)) =
            (order, first_ambiguous, day_first, month_first)
        {
            return Err(Error::AmbiguousDates { date: date.clone() });
        }
        let order = best_order.filter(|_| day_first.fits_until() != month_first.fits_until());
        let times = std::mem::take(&mut self.readings[reading(best_order)]);
        let ticks_per_second = if best_order.is_some() { Some(1.0) } else { extent.unit().0 };
        let note = match (best_order, extent) {
            (Some(_), _) => {
                Some(format!("the times are dates, and count in {}", self.times.unit()))
            }
            (None, Extent::Between(first, _)) if SPREADSHEET_DAYS.contains(first) => Some(
                "if the times are a spreadsheet's dates, they and the window count in days"
                    .to_owned(),
            ),
            _ => None,
        };
        Ok(Settled { times, ticks_per_second, order, note })
    }
}

/// The place in [`TimeColumn::readings`] of dates in this order, or of numbers.
fn reading(order: Option<DateOrder>) -> usize {
    match order {
        None => 0,
        Some(DateOrder::DayFirst) => 1,
        Some(DateOrder::MonthFirst) => 2,
    }
}
