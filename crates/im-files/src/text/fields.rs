//! The fields of one record.

use std::ops::Range;

/// The fields of one record, unquoted and trimmed, without trailing empty ones.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fields {
    pub(crate) text: String,
    pub(crate) spans: Vec<Range<usize>>,
    pub(crate) spelling: Spelling,
}

/// How a record was written, apart from what it says.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Spelling {
    pub(crate) starts_quoted: bool,
    pub(crate) starts_blank: bool,
    pub(crate) has_quoted_field: bool,
    /// A field has a quote without its pair, as when the delimiter cuts a quoted field.
    pub(crate) has_lone_quote: bool,
    pub(crate) has_text_after_quote: bool,
    /// The last field is a Python dictionary without quotes, as NetworkX writes one.
    pub(crate) ends_in_dictionary: bool,
    /// Spaces were taken off a field that is not quoted.
    pub(crate) is_padded: bool,
    width: usize,
}

impl Fields {
    pub(crate) fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// The number of fields, with the trailing empty ones.
    pub(crate) fn written_len(&self) -> usize {
        self.spelling.width
    }

    /// The field at `position`; empty if the record is shorter.
    pub(crate) fn get(&self, position: usize) -> &str {
        self.spans.get(position).map_or("", |span| &self.text[span.clone()])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|position| self.get(position))
    }

    pub(crate) fn joined(&self) -> String {
        self.iter().collect::<Vec<_>>().join(" ")
    }

    /// Empties the record for one that starts with `line`.
    pub(crate) fn start(&mut self, line: &str) {
        self.text.clear();
        self.spans.clear();
        let (starts_blank, starts_quoted) = (line.starts_with(' '), line.starts_with('"'));
        self.spelling = Spelling { starts_blank, starts_quoted, ..Spelling::default() };
    }

    pub(crate) fn push(&mut self, field: &str) {
        let start = self.text.len();
        self.text.push_str(field);
        self.spans.push(start..self.text.len());
    }

    pub(crate) fn prepend_empty(&mut self) {
        self.spans.insert(0, 0..0);
    }

    pub(crate) fn drop_trailing_empty(&mut self) {
        self.spelling.width = self.len();
        while self.spans.pop_if(|span| span.start == span.end).is_some() {}
    }
}

impl PartialEq for Fields {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

/// What separates the fields of a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delimiter {
    /// Any run of spaces and tabs.
    Blanks,
    Char(char),
}

impl From<char> for Delimiter {
    fn from(mark: char) -> Self {
        if mark == ' ' { Self::Blanks } else { Self::Char(mark) }
    }
}
