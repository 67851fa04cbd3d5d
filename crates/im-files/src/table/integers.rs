//! Rows of two whole numbers and perhaps a weight, read straight from the buffer: the tuned twin of
//! [`Table::next_row`] for the largest files.
//!
//! It takes only the plainest spelling, and leaves any other line to its twin.

use super::{Limit, Table};
use crate::Result;
use crate::text::plain;

/// No line that is taken here is longer.
const LONGEST: usize = 80;

/// A table in memory gives so many rows at once.
const FRAME_BATCH: usize = 1 << 12;

/// Rows whose labels are whole numbers without a sign or leading zeros.
#[derive(Default)]
pub(crate) struct IntegerRows {
    pub(crate) ends: Vec<[u64; 2]>,
    /// Empty if the table has no weights.
    pub(crate) weights: Vec<f64>,
}

impl Table {
    /// Replaces `rows` by as many of the next rows as are plain; perhaps none. The table's first three columns
    /// must be two labels and an optional number.
    pub(crate) fn take_integer_rows(&mut self, rows: &mut IntegerRows) -> Result<()> {
        rows.ends.clear();
        rows.weights.clear();
        let has_point = self.notation.has_decimal('.');
        let has_weight = match (&self.layout.positions[..], self.layout.width) {
            ([Some(0), Some(1), None, ..], 2) => false,
            ([Some(0), Some(1), Some(2), ..], 3) if has_point => true,
            _ => return Ok(()),
        };
        if let Some(frame) = &mut self.records.rows {
            let plain = std::iter::from_fn(|| frame.next_integers(has_weight));
            for (ends, weight) in plain.take(FRAME_BATCH) {
                rows.ends.push(ends);
                rows.weights.extend(weight);
                self.rows += 1;
            }
            return Ok(());
        }
        let Some(marks) = plain::marks(self.records.sample.delimiter) else { return Ok(()) };
        let options = &self.records.lines.options;
        if options.limits.check(Limit::Line, LONGEST).is_err() || options.comments.is_some() {
            return Ok(());
        }
        self.rows += self.records.lines.take_buffered(|bytes| {
            let (ends, weight, rest) = row(bytes, marks, has_weight)?;
            rows.ends.push(ends);
            rows.weights.extend(weight);
            Some(bytes.len() - rest.len())
        })?;
        Ok(())
    }
}

/// The number that `label` is the plainest spelling of.
#[inline]
pub(crate) fn as_integer(label: &str) -> Option<u64> {
    integer(label.as_bytes()).filter(|(_, rest)| rest.is_empty()).map(|(value, _)| value)
}

/// The row at the start of `bytes`, and the bytes after its line.
#[inline(always)]
fn row(bytes: &[u8], marks: [u8; 2], has_weight: bool) -> Option<([u64; 2], Option<f64>, &[u8])> {
    fn past_mark(bytes: &[u8], marks: [u8; 2]) -> Option<&[u8]> {
        let (&first, rest) = bytes.split_first()?;
        (first == marks[0] || first == marks[1]).then_some(rest)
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

#[inline(always)]
fn integer(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (value, length) = bytes.first_chunk().and_then(short_integer).unwrap_or_else(|| {
        let digits = bytes.iter().take(19).take_while(|byte| byte.is_ascii_digit());
        digits.fold((0, 0), |(value, length), digit| {
            (10 * value + u64::from(digit - b'0'), length + 1)
        })
    });
    let (digits, rest) = bytes.split_at(length);
    matches!(digits, [b'1'..=b'9', ..] | [_]).then_some((value, rest))
}

/// The value and the length of one to seven digits, without a branch that depends on the length.
#[inline(always)]
fn short_integer(bytes: &[u8; 8]) -> Option<(u64, usize)> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(*bytes) ^ (0x30 * ONES);
    let above_nine = (digits.wrapping_add(0x76 * ONES) | digits) & (0x80 * ONES);
    let length = above_nine.trailing_zeros() as usize / 8;
    (1..8).contains(&length).then(|| {
        // Each product joins neighbouring groups of digits into groups twice as long.
        let ones = digits << (64 - 8 * length);
        let twos = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        (fours.wrapping_mul(10_000 << 32 | 1) >> 32, length)
    })
}

fn unsigned(bytes: &[u8]) -> Option<(f64, &[u8])> {
    let is_numeric = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'-' | b'+');
    let (text, rest) = bytes.split_at(bytes.iter().take(32).take_while(is_numeric).count());
    let number: f64 = str::from_utf8(text).ok()?.parse().ok()?;
    (number.is_finite() && number >= 0.0).then_some((number, rest))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn integers_are_those_of_the_standard_library(digits in "[1-9][0-9]{0,11}|0", rest in "[ /:é\n][0-9é]{0,8}") {
            let text = format!("{digits}{rest}");
            prop_assert_eq!(super::integer(text.as_bytes()), Some((digits.parse()?, rest.as_bytes())));
        }
    }
}
