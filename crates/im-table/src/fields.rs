//! From a line to its fields: delimiters and quotes.

use std::ops::Range;

use crate::Column;
use crate::number::is_number;

/// What separates the fields of a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    /// Any run of spaces and tabs.
    Blanks,
    Char(char),
}

impl From<char> for Delimiter {
    fn from(mark: char) -> Self {
        if mark == ' ' { Self::Blanks } else { Self::Char(mark) }
    }
}

impl Delimiter {
    /// The delimiter that splits most of `sample` into `columns`.
    pub(crate) fn detect(sample: &[&str], columns: &[Column]) -> Self {
        let required = columns.iter().filter(|column| column.is_required).count();
        let mut fields = Fields::default();
        let mut support = |delimiter| {
            let splits = |line: &&&str| {
                let line = dictionary_start(line).map_or(**line, |at| line[..at].trim_end());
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
            // A single column of labels may hold spaces, and a spreadsheet may add empty ones.
            _ if columns.len() == 1 => {
                let ends_all = |&mark: &char| sample.iter().all(|line| line.ends_with(mark));
                Self::Char([',', ';'].into_iter().find(ends_all).unwrap_or('\t'))
            }
            _ => Self::Blanks,
        }
    }
}

/// The fields of one row, unquoted and trimmed, without trailing empty ones.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Fields {
    text: String,
    spans: Vec<Range<usize>>,
    pub(crate) starts_quoted: bool,
    pub(crate) starts_blank: bool,
    pub(crate) has_text_after_quote: bool,
}

impl Fields {
    pub fn of(line: &str, delimiter: Delimiter) -> Self {
        let mut fields = Self::default();
        fields.split(line, delimiter);
        fields
    }

    pub(crate) fn joined(&self) -> String {
        self.iter().collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn prepend_empty(&mut self) {
        self.spans.insert(0, 0..0);
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The field at `position`; empty if the row is shorter.
    pub fn get(&self, position: usize) -> &str {
        self.spans.get(position).map_or("", |span| &self.text[span.clone()])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|position| self.get(position))
    }

    /// Replaces the fields by those of `line`. Returns false if a quote is left open.
    pub fn split(&mut self, line: &str, delimiter: Delimiter) -> bool {
        self.text.clear();
        self.spans.clear();
        self.starts_blank = line.starts_with(' ');
        (self.starts_quoted, self.has_text_after_quote) = (line.starts_with('"'), false);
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
            if self.len() >= 2 && is_dictionary(rest) {
                self.text.push_str(rest.trim_end());
                self.spans.push(start..self.text.len());
                break;
            }
            if let Some(quoted) = rest.strip_prefix('"') {
                let Some(after) = self.push_quoted(quoted) else { return false };
                self.has_text_after_quote |=
                    after.starts_with(|c: char| !c.is_whitespace() && !ends_field(c));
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

/// Where the Python dictionary starts that NetworkX writes after an edge, if the line ends in one.
pub fn dictionary_start(line: &str) -> Option<usize> {
    let line = Some(line.trim_end()).filter(|line| line.ends_with('}'))?;
    let is_field = |&at: &usize| {
        line[..at].ends_with([' ', '\t', ',', ';', '|']) && is_dictionary(&line[at..])
    };
    line.match_indices('{').map(|(at, _)| at).find(is_field)
}

fn is_dictionary(rest: &str) -> bool {
    ["{}", "{'", "{\""].iter().any(|start| rest.starts_with(start))
}
