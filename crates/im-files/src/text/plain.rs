//! Lines whose fields are slices of them: the tuned twin of [`Splitter`](crate::text::split::Splitter) for
//! files of words.
//!
//! It takes only the plainest spelling, and leaves any other line to its twin.

use super::{Delimiter, Fields};

/// The bytes that mean nothing special within a field, unless one is the delimiter.
const IS_ORDINARY: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0;
    while byte < 256 {
        // The last four start every blank that is longer than a byte.
        table[byte] = !matches!(byte as u8, 0..0x20 | b'"' | b'#' | b'{' | 0xc2 | 0xe1..=0xe3);
        byte += 1;
    }
    table
};

/// The bytes of a usual delimiter.
pub(crate) fn marks(delimiter: Delimiter) -> Option<[u8; 2]> {
    match delimiter {
        Delimiter::Blanks => Some(*b" \t"),
        Delimiter::Char(mark) => matches!(mark, '\t' | ',' | ';' | '|').then_some([mark as u8; 2]),
    }
}

/// Adds the fields of `line` to empty `fields`. After `None` they hold nothing of use.
pub(crate) fn split(line: &str, delimiter: Delimiter, fields: &mut Fields) -> Option<()> {
    let marks = marks(delimiter)?;
    let is_mark = |byte: u8| byte == marks[0] || byte == marks[1];
    let (bytes, mut start) = (line.as_bytes(), 0);
    fields.text.push_str(line);
    loop {
        let end = if *bytes.get(start)? == b'"' {
            let close = start + 1 + bytes[start + 1..].iter().position(|&byte| byte == b'"')?;
            fields.spans.push(start + 1..close);
            fields.spelling.has_quoted_field = true;
            close + 1
        } else {
            let is_inside = |byte: &&u8| IS_ORDINARY[usize::from(**byte)] && !is_mark(**byte);
            let end = start + bytes[start..].iter().take_while(is_inside).count();
            if matches!(bytes[start..end], [] | [b' ', ..] | [.., b' ']) {
                return None;
            }
            fields.spans.push(start..end);
            end
        };
        match bytes.get(end) {
            None => return Some(()),
            Some(&byte) if is_mark(byte) => start = end + 1,
            Some(_) => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::text::split::Splitter;

    proptest! {
        #[test]
        fn fields_are_those_of_the_parser(
            fields in prop::collection::vec("[ab1é]{1,3}|\"[a, \t#]{0,3}\"|[a1 \t\"#{}\u{a0}\u{3000}]{0,3}", 1..5),
            mark in prop::sample::select(&[',', ' ', '\t'][..]),
        ) {
            let line = fields.join(&mark.to_string());
            let [mut tuned, mut parser] = [(); 2].map(|()| Splitter::new(mark.into()));
            prop_assert_eq!(tuned.split(&line), parser.parse_line(&line));
            prop_assert_eq!(tuned.fields.spelling, parser.fields.spelling);
            prop_assert_eq!(tuned.fields, parser.fields);
        }
    }
}
