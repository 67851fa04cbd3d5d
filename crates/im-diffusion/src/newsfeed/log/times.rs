//! How long a log lasts.
//!
//! Its time stamps are read in each way that they could be meant, and a way is given up at the first
//! one that does not fit it. Only rates for a period need the result, so only they report a failure.

use std::ops::Range;

use im_table::Row;
use im_table::text::{is_missing_value, is_number};

use super::columns::{TIME, TIME_OF_DAY};
use super::dates::{DateOrder, unix_seconds};
use crate::Error;

/// The years 2001 to 2099 in the usual units of numeric time stamps.
const UNITS: [(Range<f64>, &str); 3] = [
    (1e9..4.1e9, "seconds"),
    (1e12..4.1e12, "milliseconds, the unit of its time stamps"),
    (
        36_892.0..73_051.0,
        "in the unit of its time stamps, which is days if they are a spreadsheet's",
    ),
];

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Times {
    numbers: Extent,
    day_first: Extent,
    month_first: Extent,
    /// The order that the caller gave.
    pub(super) order: Option<DateOrder>,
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

    fn span(&self) -> Result<f64, Error> {
        match self {
            Self::Empty => Err(Error::NoTimeStamps),
            Self::Between(first, last) => Ok(last - first),
            Self::Failed(line, text) => {
                let problem = format!(
                    "the time stamp {text:?} is no date or number, or is written unlike the others"
                );
                Err(im_table::Error::malformed(*line, problem).into())
            }
        }
    }
}

impl Times {
    pub(super) fn push(&mut self, row: &Row) {
        let is_given = |text: &&str| !is_missing_value(text) && *text != "NaT";
        let Some(text) = row.optional_text(TIME).filter(is_given) else { return };
        let clock = row.optional_text(TIME_OF_DAY).filter(|clock| clock.contains(':'));
        let joined = (clock.filter(|_| !text.contains(':') && !is_number(text)))
            .map(|clock| format!("{text} {clock}"));
        let (line, text) = (row.line(), joined.as_deref().unwrap_or(text));

        self.numbers.widen(line, text, || row.number(TIME).ok());
        let one = self.day_first.widen(line, text, || unix_seconds(text, DateOrder::DayFirst));
        let other =
            self.month_first.widen(line, text, || unix_seconds(text, DateOrder::MonthFirst));
        if one != other && self.first_ambiguous.is_none() {
            self.first_ambiguous = Some(text.to_owned());
        }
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

    pub(super) fn span(&self) -> Result<f64, Error> {
        match (&self.first_ambiguous, self.order, self.day_first.span(), self.month_first.span()) {
            (Some(date), None, Ok(one), Ok(other)) if one != other => {
                Err(Error::AmbiguousDates { date: date.clone() })
            }
            _ => self.best().0.span(),
        }
    }

    pub(super) fn unit(&self) -> &'static str {
        let matters = self.first_ambiguous.is_some();
        match self.best() {
            (_, Some(DateOrder::DayFirst)) if matters => "seconds, with the day before the month",
            (_, Some(DateOrder::MonthFirst)) if matters => "seconds, with the month before the day",
            (_, Some(_)) => "seconds",
            (extent, None) => {
                let is_in = |range: &Range<f64>| matches!(extent, Extent::Between(first, _) if range.contains(first));
                let unit = UNITS.iter().find(|(range, _)| is_in(range));
                unit.map_or("in the unit of its time stamps", |(_, name)| name)
            }
        }
    }
}
