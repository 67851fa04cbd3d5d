//! A table's rows, one after another.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::fields::{Delimiter, Fields};
use crate::header::SampleRow;
use crate::layout::Layout;
use crate::lines::{Lines, is_blank};
use crate::number::{Notation, is_number};
use crate::source::Source;
use crate::{Column, Decimal, Limit, ReadOptions, Row};

/// How many rows decide the delimiter, the header and the decimal mark.
const SAMPLE_ROWS: usize = 64;

/// A table being read row by row. The [crate's page](crate) has an example.
pub struct Table<'a> {
    pub(crate) lines: Lines<'a>,
    columns: Vec<Column>,
    pub(crate) delimiter: Delimiter,
    pub(crate) notation: Notation,
    pub(crate) layout: Layout,
    pub(crate) fields: Fields,
    pub(crate) rows: u64,
    /// Whether a line that starts with `#` could be a row.
    may_hold_hashtags: bool,
    /// Whether rows may have more fields than most do.
    #[doc(hidden)]
    pub is_ragged: bool,
    inner_comments: u64,
    first_long_field: Option<u64>,
    path: Option<PathBuf>,
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("layout", &self.layout).finish_non_exhaustive()
    }
}

impl<'a> Table<'a> {
    /// Opens a file. Without a header, its fields are `columns` in the order given.
    ///
    /// # Errors
    /// If the file cannot be read, is empty, lacks a required column, or can be understood in two ways.
    pub fn open(path: impl AsRef<Path>, columns: &[Column]) -> Result<Self, Error> {
        Self::open_with(path, columns, &ReadOptions::new())
    }

    /// As [`open`](Self::open), with options.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn open_with(
        path: impl AsRef<Path>,
        columns: &[Column],
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let table = Self::new(Lines::new(Source::open(path, options)?, options), columns);
        Ok(Self { path: Some(path.to_owned()), ..table.map_err(|e| e.in_file("read", path))? })
    }

    /// As [`open`](Self::open), from any stream.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_reader(stream: impl Read + 'a, columns: &[Column]) -> Result<Self, Error> {
        Self::from_reader_with(stream, columns, &ReadOptions::new())
    }

    /// As [`from_reader`](Self::from_reader), with options.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_reader_with(
        stream: impl Read + 'a,
        columns: &[Column],
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::new(Lines::new(Source::new(stream, options)?, options), columns)
    }

    #[doc(hidden)]
    pub fn new(mut lines: Lines<'a>, columns: &[Column]) -> Result<Self, Error> {
        lines.skip_comments(|_| Ok(()))?;
        let (texts, comment) = (lines.peek_data(SAMPLE_ROWS)?, lines.last_comment.take());
        let options = &lines.options;
        let detect = || {
            Delimiter::detect(&texts.iter().map(|(_, text)| &**text).collect::<Vec<_>>(), columns)
        };
        let delimiter = options.delimiter.map_or_else(detect, Delimiter::from);
        let split = |line: u64, text: &str| (line, Fields::of(text, delimiter));
        let sample: Vec<SampleRow> = texts.iter().map(|(line, text)| split(*line, text)).collect();
        let may_hold_hashtags = options.comments.is_none()
            && !sample.last().is_some_and(|(_, row)| row.iter().take(2).all(is_number));
        if sample.is_empty() {
            let doubtful = comment.filter(|(_, text)| may_hold_hashtags && is_tagged(text));
            return Err(
                doubtful.map_or(Error::Empty, |(line, text)| Error::ambiguous_comment(line, &text))
            );
        }

        let names =
            comment.as_ref().map(|(line, text)| split(*line, text.trim_start_matches(['#', '%'])));
        let layout = Layout::detect(&sample, names, columns, options)?;
        if let ([(line, _)], [_], None, 2..) = (&sample[..], columns, &layout.header, layout.width)
            && options.fields.is_empty()
        {
            return Err(Error::malformed(
                *line,
                format!("each {} needs a line of its own", columns[0].name),
            ));
        }
        let notation = notation(&sample, &layout, columns, delimiter, options);
        while lines.number() < layout.top_end() && lines.advance()? {}
        let table = Self {
            lines,
            columns: columns.to_vec(),
            delimiter,
            notation,
            layout,
            fields: Fields::default(),
            rows: 0,
            may_hold_hashtags,
            is_ragged: false,
            inner_comments: 0,
            first_long_field: None,
            path: None,
        };
        if let Some((line, text)) = comment.filter(|_| table.layout.top_end() == 0) {
            table.check_comment(line, &text)?;
        }
        Ok(table)
    }

    /// Whether the table has this column.
    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    /// Whether the columns were found under a header, and not by position.
    pub fn has_header(&self) -> bool {
        self.layout.is_named
    }

    /// The next row that holds data.
    ///
    /// # Errors
    /// If the stream fails, a limit is passed, a quote is never closed, or a row has too many fields.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        let line = self.advance().map_err(|error| self.locate(error))?;
        Ok(line.map(|line| Row { table: self, line }))
    }

    /// Splits the next row into `fields`, and returns its line number.
    fn advance(&mut self) -> Result<Option<u64>, Error> {
        while self.lines.advance()? {
            let line = self.lines.number();
            if is_blank(self.lines.text()) {
                continue;
            } else if self.lines.options.is_comment(self.lines.text()) {
                self.check_comment(line, self.lines.text())?;
                self.inner_comments += 1;
                continue;
            }
            self.split_row()?;
            let repeats_header =
                |(_, names): &SampleRow| self.layout.is_named && *names == self.fields;
            if !self.fields.is_empty() && !self.layout.header.as_ref().is_some_and(repeats_header) {
                self.rows += 1;
                let (found, most) = (self.fields.len(), self.layout.width);
                if found > most && !self.is_ragged {
                    return Err(Error::malformed(
                        line,
                        format!("it has {found} fields, but the table has {most}"),
                    ));
                }
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// The decisions that were made in reading, as sentences for a report.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.layout.notes(&self.columns);
        if self.notation == Notation::Known(Decimal::Comma) {
            notes.push("numbers have a decimal comma".to_owned());
        }
        if self.inner_comments > 0 {
            notes.push(format!("comment lines skipped between rows: {}", self.inner_comments));
        }
        notes.extend(
            self.first_long_field.map(|line| format!("a quoted field runs on from line {line}")),
        );
        notes.extend(self.lines.decoder.note());
        notes
    }

    /// Whether any row was taken for a header or a title.
    #[doc(hidden)]
    pub fn has_top(&self) -> bool {
        self.layout.top_end() > 0
    }

    /// Names the table's file in `error`.
    pub(crate) fn locate(&self, error: Error) -> Error {
        match &self.path {
            Some(path) => error.in_file("read", path),
            None => error,
        }
    }

    pub(crate) fn position(&self, column: Column) -> Option<usize> {
        self.layout.positions[self.columns.iter().position(|known| known.name == column.name)?]
    }

    fn check_comment(&self, line: u64, text: &str) -> Result<(), Error> {
        let is_row = |fields: Fields| {
            fields.len() == self.layout.width && (fields.len() > 1 || !fields.get(0).contains(' '))
        };
        if self.may_hold_hashtags && is_tagged(text) && is_row(Fields::of(text, self.delimiter)) {
            return Err(Error::ambiguous_comment(line, text));
        }
        Ok(())
    }

    fn split_row(&mut self) -> Result<(), Error> {
        if self.fields.split(self.lines.text(), self.delimiter) {
            // Files that are separated by tabs often have a line typed with spaces.
            if self.delimiter == Delimiter::Char('\t')
                && self.fields.len() == 1
                && self.layout.width > 1
            {
                self.fields.split(self.lines.text(), Delimiter::Blanks);
            }
            return Ok(());
        }
        let (line, mut joined) = (self.lines.number(), self.lines.text().to_owned());
        self.first_long_field.get_or_insert(line);
        let mut is_open = true;
        while self.lines.options.limits.check(Limit::Line, joined.len()).is_ok()
            && self.lines.advance()?
        {
            joined.extend(["\n", self.lines.text()]);
            is_open ^= self.lines.text().matches('"').count() % 2 == 1;
            if !is_open {
                break;
            }
        }
        if self.fields.split(&joined, self.delimiter) && !self.fields.has_text_after_quote {
            Ok(())
        } else {
            Err(Error::malformed(line, "a quote is opened and never closed"))
        }
    }
}

/// Whether a comment starts like a label, such as a hashtag.
fn is_tagged(comment: &str) -> bool {
    comment
        .trim_start()
        .strip_prefix(['#', '%'])
        .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// The notation in the options, else the one that the numbers show. Semicolons suggest a locale with a decimal comma.
fn notation(
    sample: &[SampleRow],
    layout: &Layout,
    columns: &[Column],
    delimiter: Delimiter,
    options: &ReadOptions,
) -> Notation {
    let rows = sample.iter().filter(|(line, _)| *line > layout.top_end());
    let numeric = || {
        columns
            .iter()
            .zip(&layout.positions)
            .filter_map(|(column, at)| at.filter(|_| !column.is_label))
    };
    let used = rows.flat_map(|(_, row)| numeric().map(|at| row.get(at)));
    let usual = if delimiter == Delimiter::Char(';') { Decimal::Comma } else { Decimal::Point };
    options
        .decimal
        .map(Notation::Known)
        .or_else(|| Notation::shown_by(used))
        .unwrap_or(Notation::Likely(usual))
}
