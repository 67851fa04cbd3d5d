//! From the lines of a record to its fields.
//!
//! `csv-core` finds the end of each field and takes off its quotes. Around it stands what people add
//! to CSV: padding, runs of blanks, remarks, and the dictionaries of NetworkX.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use super::{Delimiter, Fields, is_number, plain};

/// No line holds this character, so it can stand for a delimiter that is longer than a byte.
const UNUSED: char = '\0';

impl Fields {
    /// The fields of a single line. A [`Splitter`] is faster for many.
    pub(crate) fn of(line: &str, delimiter: Delimiter) -> Self {
        let mut splitter = Splitter::new(delimiter);
        splitter.split(line);
        splitter.fields
    }
}

/// Splits records at one delimiter. It is costly to make, and cheap to use again.
pub(crate) struct Splitter {
    delimiter: Delimiter,
    pub(crate) fields: Fields,
    /// The delimiter as the parser knows it.
    mark: u8,
    parser: csv_core::Reader,
    /// The current field without its quotes, in the first `length` bytes.
    content: Vec<u8>,
    length: usize,
    /// Whether a quoted field goes on in the next line.
    is_open: bool,
}

impl Splitter {
    pub(crate) fn new(delimiter: Delimiter) -> Self {
        // The parser takes one delimiter, but its terminator ends a field as well.
        let (mark, terminator) = match delimiter {
            Delimiter::Blanks => (b' ', b'\t'),
            Delimiter::Char(mark) if mark.is_ascii() => (mark as u8, b'\n'),
            Delimiter::Char(_) => (UNUSED as u8, b'\n'),
        };
        let parser =
            ReaderBuilder::new().delimiter(mark).terminator(Terminator::Any(terminator)).build();
        let (fields, content) = Default::default();
        Self { delimiter, fields, mark, parser, content, length: 0, is_open: false }
    }

    /// Starts a record with `line`. Returns false if a quote is left open.
    pub(crate) fn split(&mut self, line: &str) -> bool {
        if std::mem::take(&mut self.is_open) {
            self.parser.reset();
        }
        self.fields.start(line);
        if plain::split(line, self.delimiter, &mut self.fields).is_none() {
            return self.parse_line(line);
        }
        self.fields.drop_trailing_empty();
        true
    }

    pub(crate) fn parse_line(&mut self, line: &str) -> bool {
        self.fields.start(line);
        self.read(line)
    }

    /// Goes on with the next line of a record whose quote is open.
    pub(crate) fn resume(&mut self, line_break: &str, line: &str) -> bool {
        self.parse(line_break.as_bytes());
        self.read(line)
    }

    fn read(&mut self, line: &str) -> bool {
        let line = self.with_short_delimiters(line);
        let mut rest = Some(&*line);
        while let Some(text) = rest {
            rest = self.read_field(text);
        }
        if !self.is_open {
            self.fields.drop_trailing_empty();
        }
        !self.is_open
    }

    fn with_short_delimiters<'t>(&self, line: &'t str) -> Cow<'t, str> {
        let is_wide_blank = |c: char| c.is_whitespace() && !c.is_ascii();
        match self.delimiter {
            Delimiter::Char(mark) if !mark.is_ascii() => line.replace(mark, "\0").into(),
            Delimiter::Blanks
                if !line.is_ascii() && line.contains(is_wide_blank) && !line.contains('"') =>
            {
                line.replace(is_wide_blank, " ").into()
            }
            _ => line.into(),
        }
    }

    /// Reads the field that starts `text`, and returns what follows its delimiter.
    fn read_field<'t>(&mut self, mut text: &'t str) -> Option<&'t str> {
        let (is_resumed, has_blanks) = (self.is_open, self.delimiter == Delimiter::Blanks);
        if !is_resumed {
            let is_padding = |c: char| c.is_whitespace() && self.delimiter != Delimiter::Char(c);
            let bare = text.trim_start_matches(is_padding);
            self.fields.spelling.is_padded |= bare.len() < text.len() && !bare.starts_with('"');
            (text, self.length) = (bare, 0);
            let is_after_ends = self.fields.len() >= 2;
            if has_blanks && (text.is_empty() || is_after_ends && text.starts_with('#')) {
                return None;
            } else if is_after_ends && is_dictionary(text) {
                self.fields.spelling.ends_in_dictionary = true;
                self.fields.push(text.trim_end());
                return None;
            }
        }
        let (written, rest) = match self.parse(text.as_bytes()) {
            Some(end) => (&text[..end], Some(&text[end + 1..])),
            None => (text, None),
        };
        // Only an open quote keeps one more delimiter from ending the line's last field.
        let length = self.length;
        self.is_open = rest.is_none() && self.parse(&[self.mark]).is_none();
        if self.is_open {
            self.length = length;
        } else if is_resumed || written.starts_with('"') {
            self.push_quoted(written, is_resumed);
        } else if let Some(number) = self.before_remark(written) {
            self.fields.push(number);
            return None;
        } else {
            self.push_bare(written);
        }
        rest
    }

    /// Gives `bytes` to the parser, and returns the place of the delimiter that ends the field.
    fn parse(&mut self, bytes: &[u8]) -> Option<usize> {
        // To the parser, no bytes mean the end of the file.
        bytes.first()?;
        let room = self.length + bytes.len();
        self.content.resize(room.max(self.content.len()), 0);
        let (result, read, written) =
            self.parser.read_field(bytes, &mut self.content[self.length..]);
        self.length += written;
        matches!(result, ReadFieldResult::Field { .. }).then(|| read - 1)
    }

    fn push_bare(&mut self, written: &str) {
        let field = written.trim_end();
        self.fields.spelling.is_padded |= field.len() < written.len();
        self.fields.spelling.has_lone_quote |= has_lone_quote(field);
        if field.is_ascii() {
            self.fields.push(field);
        } else {
            // Text pasted from a web page has no-break spaces that look like spaces.
            self.fields.push(&field.replace('\u{a0}', " "));
        }
    }

    /// `written` is the field as its last line has it.
    fn push_quoted(&mut self, written: &str, is_resumed: bool) {
        self.fields.spelling.has_quoted_field = true;
        let quoted = written.trim_end();
        let inside = quoted[usize::from(!is_resumed)..].strip_suffix('"');
        let has_only = |text: &str, escaped: &str| {
            !text.contains('"') || text.split(escaped).all(|part| !part.contains('"'))
        };
        let mut field = match inside {
            Some(text) if has_only(text, r#""""#) => {
                let padding = written.len() - quoted.len();
                String::from_utf8_lossy(&self.content[..self.length - padding])
            }
            // R puts a backslash before a quote.
            Some(text) if !is_resumed && has_only(text, r#"\""#) => {
                text.replace(r#"\""#, "\"").into()
            }
            // The quotes belong to the text, as in a nickname before a name.
            _ => {
                self.fields.spelling.has_text_after_quote = true;
                self.fields.spelling.has_lone_quote |= has_lone_quote(quoted);
                quoted.into()
            }
        };
        if let Delimiter::Char(mark @ '\u{80}'..) = self.delimiter {
            field = field.replace(UNUSED, &mark.to_string()).into();
        }
        self.fields.push(&field);
    }

    /// The number in `0.5 # strong`. In `221 #4` the mark belongs to a label.
    fn before_remark<'t>(&self, written: &'t str) -> Option<&'t str> {
        let (before, remark) = written.split_at(memchr::memchr(b'#', written.as_bytes())?);
        let previous = self.fields.get(self.fields.len().checked_sub(1)?);
        let is_remark = before.ends_with(' ')
            && is_number(before.trim_end())
            && !remark[1..].trim_start().starts_with(|c: char| c.is_ascii_digit())
            && (remark.starts_with("# ") || self.fields.len() >= 2 || is_number(previous));
        is_remark.then(|| before.trim_end())
    }
}

fn has_lone_quote(field: &str) -> bool {
    field.bytes().filter(|&byte| byte == b'"').count() % 2 == 1
}

/// Whether `text` starts like a Python dictionary.
pub(crate) fn is_dictionary(text: &str) -> bool {
    matches!(text.as_bytes(), [b'{', b'}' | b'\'' | b'"', ..])
}
