//! Numbers as spreadsheets write them, in any locale.

use super::Delimiter;
use crate::error::{Error, excerpt};

const SIGNS: &str = "$€£¥₹₩₽₺₫₪₱฿₴₦";
const CODES: &str = "usd eur gbp cad aud nzd chf sek nok dkk pln jpy cny inr sgd brl mxn zar";

/// Why a field was not read as a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Refusal {
    Ambiguous,
    NotFinite,
    NotNumeric,
}

/// How to read `1.234` and `1,234`, which could each be about one or about a thousand.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    /// This mark starts the fraction, and the other groups thousands.
    Known(char),
    /// This mark starts the fraction, and the other is refused.
    Likely(char),
    /// Both are refused.
    #[default]
    Mixed,
}

impl Refusal {
    /// The error for the `text` of the column `name`.
    pub(crate) fn of(self, line: u64, name: &str, text: &str) -> Error {
        let text = excerpt(text);
        let expected = match self {
            Self::Ambiguous => return Error::AmbiguousNumber { line, text },
            Self::NotFinite => "a finite number",
            Self::NotNumeric => "a number",
        };
        Error::malformed(line, format!("the {name} {text:?} is not {expected}"))
    }
}

impl Notation {
    /// The notation of the `given` decimal mark, or else the one that `numbers` show. Semicolons suggest a locale with a
    /// decimal comma.
    pub(crate) fn of<'f>(
        numbers: impl Iterator<Item = &'f str>,
        delimiter: Delimiter,
        given: Option<char>,
    ) -> Self {
        let usual = if delimiter == Delimiter::Char(';') { ',' } else { '.' };
        let known = given.map(Self::Known).or_else(|| Self::shown_by(numbers));
        known.unwrap_or(Self::Likely(usual))
    }

    /// The notation that the unambiguous numbers among `fields` show, if they show any.
    fn shown_by<'f>(fields: impl Iterator<Item = &'f str>) -> Option<Self> {
        let shown = |field: &str| {
            Self::Mixed.parse(field).ok()?;
            let last = field.chars().rfind(|c| ".,".contains(*c))?;
            (field.matches(last).count() == 1).then_some(Self::Known(last))
        };
        fields.filter_map(shown).reduce(|all, next| if all == next { all } else { Self::Mixed })
    }

    pub(crate) fn has_decimal(self, decimal: char) -> bool {
        self == Self::Known(decimal) || self == Self::Likely(decimal)
    }

    /// Reads a finite number, which may be grouped, a percentage or an amount of money.
    pub(crate) fn parse(self, field: &str) -> Result<f64, Refusal> {
        let plain = self.has_decimal('.').then(|| field.parse::<f64>().ok()).flatten();
        let number = plain.map_or_else(|| self.parse_formatted(field), Ok)?;
        if number.is_finite() { Ok(number) } else { Err(Refusal::NotFinite) }
    }

    fn parse_formatted(self, field: &str) -> Result<f64, Refusal> {
        let field = field.trim_matches(|c: char| c.is_whitespace() || SIGNS.contains(c));
        let (field, exponent) =
            field.strip_suffix('%').map_or((field, ""), |x| (x.trim_end(), "e-2"));
        let sign = if field.starts_with(['-', '−']) { "-" } else { "" };
        let digits = field.strip_prefix(['-', '−', '+']).unwrap_or(field);
        let (whole, fraction) = self.split(digits)?;
        let whole =
            if is_grouped(whole) { whole.replace(is_group_mark, "") } else { whole.to_owned() };
        let point = if fraction.is_empty() { "" } else { "." };
        format!("{sign}{whole}{point}{fraction}{exponent}").parse().map_err(|_| Refusal::NotNumeric)
    }

    /// The parts before and after the decimal mark.
    fn split(self, digits: &str) -> Result<(&str, &str), Refusal> {
        let Some(at) = digits.rfind(['.', ',']) else { return Ok((digits, "")) };
        let mark = char::from(digits.as_bytes()[at]);
        let parts = (&digits[..at], &digits[at + 1..]);
        match self {
            _ if parts.0.contains(mark) => Ok((digits, "")),
            _ if !is_grouped(digits) || self.has_decimal(mark) => Ok(parts),
            Self::Known(_) => Ok((digits, "")),
            Self::Likely(_) | Self::Mixed => Err(Refusal::Ambiguous),
        }
    }
}

/// The number that `1.2K`, `3,4 M` or `2B` stands for.
pub(crate) fn lengthened(field: &str) -> Option<f64> {
    let (digits, unit) = field.split_at_checked(field.len().checked_sub(1)?)?;
    let thousands = "KMB".find(&unit.to_ascii_uppercase())? as i32 + 1;
    Some((Notation::Mixed.parse(digits).ok()? * 1e3_f64.powi(thousands)).round())
}

/// Whether a heading or a cell shows a percentage or money.
pub(crate) fn has_unit(text: &str) -> bool {
    let is_code = |unit: &str| CODES.split(' ').any(|code| code.eq_ignore_ascii_case(unit));
    text.contains(|c| c == '%' || SIGNS.contains(c)) || text.split(['(', ')']).any(is_code)
}

fn is_group_mark(c: char) -> bool {
    ".,'’ \u{a0}\u{202f}".contains(c)
}

/// Whether one kind of mark cuts the digits into thousands.
fn is_grouped(text: &str) -> bool {
    let Some(mark) = text.chars().find(|&c| is_group_mark(c)) else { return false };
    !text.starts_with('0')
        && text.split(mark).enumerate().all(|(at, group)| {
            let has_length = group.len() == 3 || (at == 0 && (1..3).contains(&group.len()));
            has_length && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}

/// Whether a field is written as a number, in any notation.
pub(crate) fn is_number(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit()) && Notation::Known('.').parse(field).is_ok()
}

/// Whether a field starts like a date or a time of day in digits.
pub(crate) fn is_date(field: &str) -> bool {
    let start = field.split([' ', 'T']).next().unwrap_or_default();
    let lengths = |mark: char| -> Option<Vec<usize>> {
        let are_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        start.split(mark).map(|part| are_digits(part).then_some(part.len())).collect()
    };
    let is_day =
        |mark| matches!(lengths(mark).as_deref(), Some([4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 2 | 4]));
    "-/.".chars().any(is_day) || matches!(lengths(':').as_deref(), Some([1 | 2, 2] | [1 | 2, 2, 2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unambiguous_numbers_need_no_notation() {
        let cases = [
            ("0,125", 0.125),
            ("1234.567", 1234.567),
            ("1,234.5", 1234.5),
            ("1.234,567", 1234.567),
            ("1.234.567", 1_234_567.0),
            ("1 234,5 €", 1234.5),
            ("$1'200", 1200.0),
            ("12,5 %", 0.125),
            ("−2,5E-01", -0.25),
        ];
        for (text, number) in cases {
            assert_eq!(Notation::Mixed.parse(text), Ok(number), "{text}");
        }
        for text in ["1.2.3", "01.02.2024", "1 2", "1,2,3", "", "%", "--1"] {
            assert_eq!(Notation::Mixed.parse(text), Err(Refusal::NotNumeric), "{text}");
        }
    }

    #[test]
    fn other_numbers_settle_an_ambiguous_one() {
        let read =
            |others: [&str; 2]| Notation::shown_by(others.into_iter()).map(|n| n.parse("1.200"));
        assert_eq!(read(["0,5", "7"]), Some(Ok(1200.0)));
        assert_eq!(read(["0.5", "7"]), Some(Ok(1.2)));
        assert_eq!(read(["0.5", "0,5"]), Some(Err(Refusal::Ambiguous)));
        assert_eq!(read(["3.400", "7"]), None);
    }
}
