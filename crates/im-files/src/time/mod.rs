//! The time stamps of a log, which are numbers or dates.
//!
//! They are read in each way that they could be meant, and a way is given up at the first one that does
//! not fit it. Not every use of a log needs them, so a failure is reported only when they are asked for.

mod dates;

use std::ops::Range;

pub use self::dates::DateOrder;
use self::dates::unix_seconds;
use crate::error::{Error, Result, excerpt};
use crate::table::{Column, Row, is_missing_value};
use crate::text::is_number;

/// Some exports have the date in one column and the clock in another.
pub(crate) const TIME_OF_DAY: Column = Column::label("TimeOfDay").by_name().or_first_of(&["time"]);

const SPREADSHEET_DAYS: Range<f64> = 36_892.0..73_051.0;

/// The years 2001 to 2099 in the usual units of numeric time stamps.
/// Each has its ticks in a second, if the range leaves no doubt of the unit.
const UNITS: [(Range<f64>, Option<f64>, &str); 3] = [
    (1e9..4.1e9, Some(1.0), "seconds"),
    (1e12..4.1e12, Some(1e3), "milliseconds, the unit of its time stamps"),
    (SPREADSHEET_DAYS, None, IN_DAYS),
];
const IN_DAYS: &str = "in the unit of its time stamps, which is days if they are a spreadsheet's";

/// How many ticks make a second, if `time` is a Unix time.
pub(crate) fn ticks_per_second(time: f64) -> Option<f64> {
    Extent::Between(time, time).unit().0
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Times {
    numbers: Extent,
    day_first: Extent,
    month_first: Extent,
    /// The order that the caller gave.
    pub(crate) order: Option<DateOrder>,
    /// The first date that depends on the order.
    first_ambiguous: Option<String>,
}

/// The time stamps so far, read in one way.
#[derive(Debug, Clone, Default, PartialEq)]
enum Extent {
    #[default]
    Empty,
    Between(f64, f64),
    /// The line and text of a time stamp that does not fit.
    Failed(u64, String),
}

impl Extent {
    /// Adds the time that `read` finds in a line's `text`, and returns it.
    fn widen(&mut self, line: u64, text: &str, read: impl FnOnce() -> Option<f64>) -> Option<f64> {
        let (first, last) = match *self {
            Self::Empty => (f64::INFINITY, f64::NEG_INFINITY),
            Self::Between(first, last) => (first, last),
            Self::Failed(..) => return None,
        };
        let time = read();
        *self = match time {
            Some(time) => Self::Between(first.min(time), last.max(time)),
            None => Self::Failed(line, excerpt(text)),
        };
        time
    }

    /// The line up to which this way fits.
    fn fits_until(&self) -> u64 {
        if let Self::Failed(line, _) = self { *line } else { u64::MAX }
    }

    /// If the time stamps are numbers: their ticks in a second, and their unit in words.
    fn unit(&self) -> (Option<f64>, &'static str) {
        let is_in =
            |range: &Range<f64>| matches!(self, Self::Between(first, _) if range.contains(first));
        let unit = UNITS.into_iter().find(|(range, ..)| is_in(range));
        unit.map_or((None, "in the unit of its time stamps"), |(_, ticks, name)| (ticks, name))
    }

    fn span(&self) -> Result<f64> {
        match self {
            Self::Empty => Err(Error::NoTimeStamps),
            Self::Between(first, last) => Ok(last - first),
            Self::Failed(line, text) => {
                let problem = "is no date or number, or is written unlike the others";
                Err(Error::malformed(*line, format!("the time stamp {text:?} {problem}")))
            }
        }
    }
}

impl Times {
    /// Adds the row's time stamp, if it has one. Returns it as a number, as a date with the day first and as
    /// one with the month first, for the ways that still fit.
    fn push(&mut self, row: &Row, column: Column) -> Option<[Option<f64>; 3]> {
        let is_given = |text: &&str| !is_missing_value(text) && *text != "NaT";
        let text = row.optional_text(column).filter(is_given)?;
        let clock = row.optional_text(TIME_OF_DAY).filter(|clock| clock.contains(':'));
        let joined = clock.filter(|_| !text.contains(':')).and_then(|clock| match text.len() {
            8 if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                Some(format!("{}-{}-{} {clock}", &text[..4], &text[4..6], &text[6..]))
            }
            _ => (!is_number(text)).then(|| format!("{text} {clock}")),
        });
        let (line, text) = (row.line(), joined.as_deref().unwrap_or(text));

        let number = self.numbers.widen(line, text, || row.number(column).ok());
        let one = self.day_first.widen(line, text, || unix_seconds(text, DateOrder::DayFirst));
        let starts_with_year = text.bytes().take_while(u8::is_ascii_digit).count() >= 4;
        let other = self.month_first.widen(line, text, || {
            one.filter(|_| starts_with_year).or_else(|| unix_seconds(text, DateOrder::MonthFirst))
        });
        if one != other && self.first_ambiguous.is_none() {
            self.first_ambiguous = Some(text.to_owned());
        }
        Some([number, one, other])
    }

    /// The way that fits longest, and the order of day and month if it is one of dates.
    fn best(&self) -> (&Extent, Option<DateOrder>) {
        let ways = [
            (&self.numbers, None),
            (&self.month_first, Some(DateOrder::MonthFirst)),
            (&self.day_first, Some(DateOrder::DayFirst)),
        ];
        let is_allowed = |order| self.order.zip(order).is_none_or(|(given, order)| given == order);
        let allowed = ways.into_iter().filter(|&(_, order)| is_allowed(order));
        // The last wins a tie, so that `20210304` is a date.
        allowed.max_by_key(|(extent, _)| extent.fits_until()).unwrap_or(ways[0])
    }

    pub(crate) fn span(&self) -> Result<f64> {
        match (&self.first_ambiguous, self.order, self.day_first.span(), self.month_first.span()) {
            (Some(date), None, Ok(one), Ok(other)) if one != other => {
                Err(Error::AmbiguousDates { date: date.clone() })
            }
            _ => self.best().0.span(),
        }
    }

    /// Whether the time stamps are a spreadsheet's dates with a time of day.
    pub(crate) fn are_days(&self) -> bool {
        let &Extent::Between(first, last) = self.best().0 else { return false };
        SPREADSHEET_DAYS.contains(&first) && (first.fract() > 0.0 || last.fract() > 0.0)
    }

    pub(crate) fn unit(&self) -> &'static str {
        let matters = self.first_ambiguous.is_some();
        match self.best() {
            (_, Some(DateOrder::DayFirst)) if matters => "seconds, with the day before the month",
            (_, Some(DateOrder::MonthFirst)) if matters => "seconds, with the month before the day",
            (_, Some(_)) => "seconds",
            (extent, None) => extent.unit().1,
        }
    }
}

/// The time of each row of a log.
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

    /// Every row needs a time, and the order of day and month must be given or shown by a date. If only one
    /// order fits, `given` is set to it.
    pub(crate) fn settle(mut self, given: &mut Option<DateOrder>) -> Result<Settled> {
        self.times.order = *given;
        let (extent, best_order) = self.times.best();
        if let Err(error) = extent.span() {
            return Err(self.refusal.unwrap_or(error));
        } else if let Some(line) = self.first_gap {
            return Err(Error::malformed(line, "the time is missing"));
        }
        let Times { day_first, month_first, first_ambiguous, .. } = &self.times;
        if let (None, Some(date), Extent::Between(..), Extent::Between(..)) =
            (*given, first_ambiguous, day_first, month_first)
        {
            return Err(Error::AmbiguousDates { date: date.clone() });
        }
        let shown = best_order.filter(|_| day_first.fits_until() != month_first.fits_until());
        *given = shown.or(*given);
        let times = std::mem::take(&mut self.readings[reading(best_order)]);
        let ticks_per_second = if best_order.is_some() { Some(1.0) } else { extent.unit().0 };
        let in_days = "if the times are a spreadsheet's dates, they and the window count in days";
        let note = match (best_order, extent) {
            (Some(_), _) => {
                Some(format!("the times are dates, and count in {}", self.times.unit()))
            }
            (None, Extent::Between(first, _)) => {
                SPREADSHEET_DAYS.contains(first).then(|| in_days.into())
            }
            _ => None,
        };
        Ok(Settled { times, ticks_per_second, note })
    }
}

/// The place in [`TimeColumn::readings`] of dates in this order, or of numbers.
fn reading(order: Option<DateOrder>) -> usize {
    order.map_or(0, |order| 1 + order as usize)
}
