//! The time stamps of a log, which are numbers or dates.
//!
//! They are read in each way that they could be meant, and a way is given up at the first one that does
//! not fit it. Not every use of a log needs them, so a failure is reported only when they are asked for.

mod column;
mod dates;

use std::ops::Range;

pub(crate) use self::column::TimeColumn;
pub use self::dates::DateOrder;
use self::dates::unix_seconds;
use crate::Error;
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
    (
        SPREADSHEET_DAYS,
        None,
        "in the unit of its time stamps, which is days if they are a spreadsheet's",
    ),
];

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
            None => Self::Failed(line, text.chars().take(60).collect()),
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

    fn span(&self) -> Result<f64, Error> {
        match self {
            Self::Empty => Err(Error::NoTimeStamps),
            Self::Between(first, last) => Ok(last - first),
            Self::Failed(line, text) => {
                let problem = format!(
                    "the time stamp {text:?} is no date or number, or is written unlike the others"
                );
                Err(Error::malformed(*line, problem))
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

    pub(crate) fn span(&self) -> Result<f64, Error> {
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
