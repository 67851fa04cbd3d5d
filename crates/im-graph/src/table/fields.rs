//! From a line to its fields: delimiters, quotes and numbers.

use std::ops::Range;

use super::Column;

/// What separates the fields of a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delimiter {
    /// Any run of spaces and tabs.
    Blanks,
    Char(char),
}

impl Delimiter {
    /// The delimiter that splits most of `sample` into `columns`.
    pub(super) fn detect(sample: &[&str], columns: &[Column]) -> Self {
        let required = columns.iter().filter(|column| column.required).count();
        let mut fields = Fields::default();
        let mut support = |delimiter| {
            let splits = |line: &&&str| {
                fields.split(line, delimiter);
                fields.len() >= 2
                    && (line.contains('"') || !fields.hide_blank_separated(line, required))
            };
            sample.iter().filter(splits).count()
        };
        let marked =
            ['\t', ';', '|', ','].map(|mark| (Self::Char(mark), support(Self::Char(mark))));
        match marked.into_iter().rev().max_by_key(|&(_, lines)| lines) {
            Some((delimiter, lines)) if lines > 0 && 2 * lines >= sample.len() => delimiter,
            // A single column of labels may hold spaces.
            _ if columns.len() == 1 => Self::Char('\t'),
            _ => Self::Blanks,
        }
    }
}

/// The fields of one row, unquoted and trimmed, without trailing empty ones.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fields {
    text: String,
    spans: Vec<Range<usize>>,
}

impl Fields {
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// The field at `position`; empty if the row is shorter.
    pub(crate) fn get(&self, position: usize) -> &str {
        self.spans.get(position).map_or("", |span| &self.text[span.clone()])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|position| self.get(position))
    }

    /// Replaces the fields by those of `line`. Returns false if a quote is left open.
    pub(crate) fn split(&mut self, line: &str, delimiter: Delimiter) -> bool {
        self.text.clear();
        self.spans.clear();
        let ends_field = |c: char| match delimiter {
            Delimiter::Blanks => c.is_whitespace(),
            Delimiter::Char(mark) => c == mark,
        };
        let is_padding = |c: char| c.is_whitespace() && delimiter != Delimiter::Char(c);
        let mut rest = line;
        loop {
            rest = rest.trim_start_matches(is_padding);
            let is_remark =
                self.len() >= 2 && rest.starts_with('#') && delimiter == Delimiter::Blanks;
            if rest.is_empty() || is_remark {
                break;
            }
            let start = self.text.len();
            if let Some(quoted) = rest.strip_prefix('"') {
                let Some(after) = self.push_quoted(quoted) else { return false };
                rest = after;
            }
            let (mut bare, mut after) = rest.split_once(ends_field).unwrap_or((rest, ""));
            // After anything but a number, a `#` may belong to the label.
            if delimiter != Delimiter::Blanks
                && let Some((number, _)) =
                    bare.split_once('#').filter(|(x, _)| x.ends_with(' ') && is_number(x.trim()))
            {
                (bare, after) = (number, "");
            }
            if bare.is_ascii() {
                self.text.push_str(bare.trim_end());
            } else {
                // Text pasted from a web page has no-break spaces that look like spaces.
                self.text.push_str(&bare.trim_end().replace('\u{a0}', " "));
            }
            self.spans.push(start..self.text.len());
            rest = after;
        }
        while self.spans.last().is_some_and(Range::is_empty) {
            self.spans.pop();
        }
        true
    }

    /// Copies up to the closing quote, and returns what follows it.
    fn push_quoted<'t>(&mut self, mut quoted: &'t str) -> Option<&'t str> {
        loop {
            let (inside, after) = quoted.split_once('"')?;
            self.text.push_str(inside);
            let Some(more) = after.strip_prefix('"') else { return Some(after) };
            self.text.push('"');
            quoted = more;
        }
    }

    /// Whether blanks are the true delimiter, as when `1 2 0,5` or `a b 0,5` is split at its comma.
    fn hide_blank_separated(&self, line: &str, required: usize) -> bool {
        let are_numbers =
            |field: &str| field.contains(' ') && field.split_whitespace().all(is_number);
        let is_fraction = |word: &str| word.contains(['.', ',']) && is_number(word);
        let words: Vec<&str> = line.split_whitespace().collect();
        self.iter().take(required.clamp(1, 2)).any(are_numbers)
            || (required == 2
                && self.len() == 2
                && matches!(words[..], [_, _, last] if is_fraction(last)))
    }
}

/// Whether a field is written as a number, with a decimal point or a decimal comma.
pub(crate) fn is_number(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit()) && parse_number(field, true).is_ok()
}

/// Reads a finite number. `1,234` could be a thousand or one, so it is taken as a decimal only
/// where `comma_is_decimal`.
pub(crate) fn parse_number(field: &str, comma_is_decimal: bool) -> Result<f64, &'static str> {
    let parsed = match field.split_once(',') {
        None => field.parse::<f64>(),
        Some((whole, part)) => {
            let leading = whole.trim_start_matches(['-', '+']);
            let could_be_grouped = matches!(leading.as_bytes(), [b'1'..=b'9', ..])
                && leading.len() <= 3
                && part.len() == 3;
            if could_be_grouped && !comma_is_decimal {
                return Err("ambiguous: write it with a decimal point and no thousands separator");
            }
            format!("{whole}.{part}").parse()
        }
    };
    match parsed {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => Err("not a finite number"),
        Err(_) => Err("not a number"),
    }
}

/// Whether a line is a comment, or the `sep=;` hint that Excel understands.
pub(crate) fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(['#', '%']) || (line.starts_with("sep=") && line.len() == 5)
}
