//! Dates as Twitter, ISO 8601, RFC 2822 and spreadsheets write them.
//!
//! The spellings differ in the order of the same parts. So the time of day and the zone are taken
//! out first, and the shape of the three words that remain chooses the format.

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::strtime;

/// How to read a date such as `03/04/2021`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The 3rd of April.
    DayFirst,
    /// March the 4th.
    MonthFirst,
}

const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// The zones that RFC 2822 names and those of Central Europe, with their hours ahead of UTC.
#[rustfmt::skip]
const ZONES: [(&str, i32); 14] = [
    ("z", 0), ("ut", 0), ("utc", 0), ("gmt", 0), ("cet", 1), ("cest", 2),
    ("edt", -4), ("est", -5), ("cdt", -5), ("cst", -6), ("mdt", -6), ("mst", -7), ("pdt", -7), ("pst", -8),
];

/// The seconds since 1970. A time without a zone is taken as UTC.
pub(super) fn unix_seconds(text: &str, order: DateOrder) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    let Some(colon) = text.find(':') else {
        return compact(&text).or_else(|| Some(date(&text, order)?.into())).map(seconds);
    };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = &text[before.len()..];
    let is_clock = |c: char| c.is_ascii_digit() || ":.".contains(c);
    let (clock, after) = rest.split_at(rest.find(|c| !is_clock(c)).unwrap_or(rest.len()));

    let mut day = before.strip_suffix('t').unwrap_or(before).to_owned();
    let (mut meridiem, mut offset) = ("", 0);
    // A zone's long name may follow in brackets.
    for word in after.split(['(', '[']).next()?.split_whitespace() {
        match (word, seconds_ahead(word)) {
            ("am" | "pm", _) => meridiem = word,
            (_, Some(ahead)) => offset = ahead,
            (_, None) => day.extend([" ", word]),
        }
    }
    let local = date(&day, order)?.to_datetime(time(clock, meridiem)?);
    Some(seconds(local) - f64::from(offset))
}

fn seconds(time: DateTime) -> f64 {
    time.duration_since(jiff::civil::date(1970, 1, 1).into()).as_secs_f64()
}

/// `20210304`, `20210304101500` or `20210304T101500Z`.
fn compact(text: &str) -> Option<DateTime> {
    let format = match text.len() {
        8 => "%Y%m%d",
        14 => "%Y%m%d%H%M%S",
        15 | 16 => "%Y%m%dt%H%M%S",
        _ => return None,
    };
    let time = DateTime::strptime(format, text.trim_end_matches('z')).ok()?;
    (1970..2100).contains(&time.year()).then_some(time)
}

fn date(text: &str, order: DateOrder) -> Option<Date> {
    let is_word = |part: &str| part.starts_with(char::is_alphabetic);
    let parts = text.split([' ', ',', '-', '/', '.']).filter(|part| !part.is_empty());
    let parts: Vec<&str> = parts
        .map(|part| part.get(..3).filter(|_| is_word(part)).unwrap_or(part))
        .filter(|part| !WEEKDAYS.contains(part) && *part != "at")
        .collect();
    let [first, second, last] = parts[..] else { return None };
    let format = match (last.len(), order) {
        _ if first.len() == 4 && is_word(second) => "%Y %b %d",
        _ if first.len() == 4 => "%Y %m %d",
        (4, _) if is_word(first) => "%b %d %Y",
        (4, _) if is_word(second) => "%d %b %Y",
        (2, _) if is_word(second) => "%d %b %y",
        // In `21-03-04` the year could be first or last.
        (2, _) if text.contains('-') => return None,
        (4, DateOrder::DayFirst) => "%d %m %Y",
        (2, DateOrder::DayFirst) => "%d %m %y",
        // Where dates are written with dots, the day comes first.
        _ if text.contains('.') => return None,
        (4, DateOrder::MonthFirst) => "%m %d %Y",
        (2, DateOrder::MonthFirst) => "%m %d %y",
        _ => return None,
    };
    Date::strptime(format, parts.join(" ")).ok()
}

fn time(clock: &str, meridiem: &str) -> Option<Time> {
    let format = match (clock.matches(':').count(), meridiem) {
        (1, "") => "%H:%M",
        (1, _) => "%I:%M%p",
        (_, "") => "%H:%M:%S%.f",
        (_, _) => "%I:%M:%S%.f%p",
    };
    Time::strptime(format, [clock, meridiem].concat()).ok()
}

/// The offset of a zone such as `Z`, `EST`, `+02`, `-0500` or `GMT+05:30`.
fn seconds_ahead(zone: &str) -> Option<i32> {
    if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == zone) {
        return Some(hours * 3600);
    }
    let offset = zone.trim_start_matches("gmt").trim_start_matches("utc").replace(':', "");
    let (sign, digits) = offset.split_at_checked(1)?;
    // An odd number of digits, as in `+2` and `+5:30`, starts with a one-digit hour.
    let digits = "0".repeat(digits.len() % 2) + digits;
    Some(strtime::parse("%z", format!("{sign}{digits:0<4}")).ok()?.offset()?.seconds())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From `date -u -d '2018-10-13 20:19' +%s`.
    const INSTANT: f64 = 1_539_461_940.0;

    #[test]
    fn each_spelling_gives_the_same_instant() {
        let spellings = [
            "2018-10-13T20:19:00.000Z",
            "2018-10-13T22:19:00+02:00",
            "2018-10-14 01:49:00+0530",
            "2018-10-13 17:19:00-03",
            "2018-10-13 20:19:00 UTC",
            "2018-10-13 22:19:00 GMT+2",
            "2018-10-14 01:49:00 UTC+5:30",
            "2018-10-13 19:19:00 GMT-1",
            "2018-10-13 20:19",
            "2018/10/13 20:19:00",
            "20181013T201900Z",
            "20181013201900",
            "Sat Oct 13 20:19:00 +0000 2018",
            "Sat, 13 Oct 2018 16:19:00 EDT",
            "Sat Oct 13 2018 22:19:00 GMT+0200 (Central European Summer Time)",
            "Saturday, October 13, 2018 at 8:19 PM",
            "8:19 PM - 13 Oct 2018",
            "13-Oct-18 20:19",
            "13/10/2018 20:19",
            "13.10.18 20:19:00",
            "10/13/2018 8:19:00\u{202f}PM",
            "10/13/18 8:19pm",
        ];
        for text in spellings {
            let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
            let found: Vec<f64> =
                orders.iter().filter_map(|&order| unix_seconds(text, order)).collect();
            assert!(
                !found.is_empty() && found.iter().all(|&time| time == INSTANT),
                "{text}: {found:?}"
            );
        }
        let read = |text| unix_seconds(text, DateOrder::DayFirst);
        assert_eq!(read("1970-01-02"), Some(86_400.0));
        assert_eq!(read("1/1/1970 12:00:00.25 AM"), Some(0.25));
    }

    #[test]
    fn other_text_is_no_date() {
        for text in [
            "",
            ":",
            "19:00.5",
            "é:é",
            "2018-02-30",
            "18-10-13",
            "2018-10-13 20:19 IST",
            "1539461940",
        ] {
            assert_eq!(unix_seconds(text, DateOrder::DayFirst), None, "{text}");
        }
    }
}
