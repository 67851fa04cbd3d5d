//! Rows of two whole numbers and perhaps a weight, read straight from the buffer: the tuned twin of
//! [`Table::next_row`] for the largest files.
//!
//! It takes only the plainest spelling, and leaves any other line to its twin.

use super::fields::Delimiter;
use super::{Decimal, Limit, Table};
use crate::Error;

/// No line that is taken here is longer.
const LONGEST: usize = 80;

/// A label that is a whole number without a sign or leading zeros.
#[derive(Clone, Copy)]
pub(crate) struct Integer<'t> {
    pub(crate) value: u64,
    pub(crate) digits: &'t [u8],
}

impl Table<'_> {
    /// Shows `visit` as many of the next rows as are plain; perhaps none. The table's first three columns
    /// must be two labels and an optional number.
    #[inline]
    pub(crate) fn take_integer_rows(
        &mut self,
        mut visit: impl FnMut([Integer; 2], Option<f64>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let has_weight = match (&self.layout.positions[..], self.layout.width) {
            ([Some(0), Some(1), None, None], 2) => false,
            ([Some(0), Some(1), Some(2), None], 3) if self.notation.has_decimal(Decimal::Point) => {
                true
            }
            _ => return Ok(()),
        };
        let marks = match self.delimiter {
            Delimiter::Blanks => *b" \t",
            Delimiter::Char(mark @ ('\t' | ',' | ';' | '|')) => [mark as u8; 2],
            Delimiter::Char(_) => return Ok(()),
        };
        let options = &self.lines.options;
        if options.limits.check(Limit::Line, LONGEST).is_err() || options.comments.is_some() {
            return Ok(());
        }
        self.rows += self.lines.take_buffered(|bytes| {
            let Some((ends, weight, rest)) = row(bytes, marks, has_weight) else { return Ok(None) };
            visit(ends, weight)?;
            Ok(Some(bytes.len() - rest.len()))
        })?;
        Ok(())
    }
}

/// The row at the start of `bytes`, and the bytes after its line.
#[inline]
fn row(
    bytes: &[u8],
    marks: [u8; 2],
    has_weight: bool,
) -> Option<([Integer<'_>; 2], Option<f64>, &[u8])> {
    fn past_mark(bytes: &[u8], marks: [u8; 2]) -> Option<&[u8]> {
        bytes.split_first().filter(|(first, _)| marks.contains(first)).map(|(_, rest)| rest)
    }
    let (from, rest) = integer(bytes)?;
    let (to, mut rest) = integer(past_mark(rest, marks)?)?;
    let mut weight = None;
    if has_weight {
        let (number, after) = unsigned(past_mark(rest, marks)?)?;
        (weight, rest) = (Some(number), after);
    }
    match rest {
        [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => Some(([from, to], weight, rest)),
        _ => None,
    }
}

#[inline]
fn integer(bytes: &[u8]) -> Option<(Integer<'_>, &[u8])> {
    let (mut value, mut length) = (0, 0);
    for byte in bytes.iter().take(19).take_while(|byte| byte.is_ascii_digit()) {
        (value, length) = (10 * value + u64::from(byte - b'0'), length + 1);
    }
    let (digits, rest) = bytes.split_at(length);
    matches!(digits, [_] | [b'1'..=b'9', ..]).then_some((Integer { value, digits }, rest))
}

fn unsigned(bytes: &[u8]) -> Option<(f64, &[u8])> {
    let is_numeric = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'-' | b'+');
    let (text, rest) = bytes.split_at(bytes.iter().take(32).take_while(is_numeric).count());
    let number: f64 = str::from_utf8(text).ok()?.parse().ok()?;
    (number.is_finite() && number >= 0.0).then_some((number, rest))
}
