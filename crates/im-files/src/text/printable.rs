//! Text and numbers for a report, with control characters escaped.

use std::borrow::Cow;

/// Whether `c` can move the cursor, start an escape sequence or reorder the text around it.
pub fn is_unprintable(c: char) -> bool {
    let sets_direction = matches!(
        c,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
    );
    let ends_line = matches!(c, '\u{2028}' | '\u{2029}');
    c.is_control() || sets_direction || ends_line
}

/// The text with such characters spelled out, as in `\n` and `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(is_unprintable) { escaped(text, &[]).into() } else { text.into() }
}

/// As [`printable`], but the `kept` characters stay.
pub(crate) fn escaped(text: &str, kept: &[char]) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) && !kept.contains(&c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// A number as reports show it: seven significant digits, without trailing zeros.
pub fn rounded(value: f64) -> String {
    significant(value, 7)
}

/// A number with so many significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    let short = format!("{value:.0$e}", digits.max(1) - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e15).contains(&short.abs()) {
        short.to_string()
    } else {
        format!("{short:e}")
    }
}
