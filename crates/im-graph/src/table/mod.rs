//! Tables as people save them. Every file reader of the workspace goes through here.
//!
//! Compression, encoding, line ends, delimiter and header are recognized from the content. Columns
//! are found by name in any case and order, or by position if there is no header.
//!
//! ```
//! use im_graph::table::{Column, Table};
//!
//! const USER: Column = Column::required("user").or(&["name"]);
//! const PRICE: Column = Column::optional("price");
//!
//! let text = "Price;Name\n2,5;\"Ng; Ada\"\n";
//! let mut table = Table::from_reader(text.as_bytes(), &[USER, PRICE])?;
//! while let Some(row) = table.next_row()? {
//!     assert_eq!((row.text(USER)?, row.number(PRICE)?), ("Ng; Ada", 2.5));
//! }
//! # Ok::<(), im_graph::Error>(())
//! ```

pub(crate) mod fields;
mod layout;
pub(crate) mod lines;
mod row;

use std::io::Read;
use std::path::Path;

use fields::{Delimiter, Fields, is_comment, is_number};
use layout::{Layout, SampleRow};
use lines::{Lines, MAX_LINE_BYTES};
pub use row::Row;

use crate::Error;

/// How many rows decide the delimiter and the header.
const SAMPLE_ROWS: usize = 64;

/// A column that a reader looks for.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    name: &'static str,
    synonyms: &'static [&'static str],
    required: bool,
}

impl Column {
    /// A column that the table must have.
    pub const fn required(name: &'static str) -> Self {
        Self { name, synonyms: &[], required: true }
    }

    /// A column that the table may have.
    pub const fn optional(name: &'static str) -> Self {
        Self { name, synonyms: &[], required: false }
    }

    /// Other names for the column. Case, spaces and punctuation never matter.
    #[must_use]
    pub const fn or(self, synonyms: &'static [&'static str]) -> Self {
        Self { synonyms, ..self }
    }

    fn answers_to(&self, heading: &str) -> bool {
        fn letters(name: &str) -> impl Iterator<Item = char> {
            name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
        }
        self.synonyms.iter().chain([&self.name]).any(|name| letters(name).eq(letters(heading)))
    }
}

/// A table being read row by row.
pub struct Table<'a> {
    lines: Lines<'a>,
    columns: Vec<Column>,
    delimiter: Delimiter,
    layout: Layout,
    fields: Fields,
    rows: u64,
    has_title: bool,
    inner_comments: u64,
}

impl<'a> Table<'a> {
    /// Opens a file. Without a header, its fields are `columns` in the order given.
    ///
    /// # Errors
    /// If the file cannot be read, is empty, or lacks a required column.
    pub fn open(path: impl AsRef<Path>, columns: &[Column]) -> Result<Self, Error> {
        Self::new(Lines::open(path.as_ref())?, columns, None)
    }

    /// As [`open`](Self::open), from any stream.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_reader(source: impl Read + 'a, columns: &[Column]) -> Result<Self, Error> {
        Self::new(Lines::new(source)?, columns, None)
    }

    pub(crate) fn new(
        mut lines: Lines<'a>,
        columns: &[Column],
        has_header: Option<bool>,
    ) -> Result<Self, Error> {
        let (delimiter, sample) = sample_rows(&mut lines, columns)?;
        let layout = Layout::detect(&sample, columns, has_header)?;
        let header_line = layout.header.as_ref().map_or(0, |(line, _)| *line);
        while lines.number() < header_line && lines.advance()? {}
        Ok(Self {
            lines,
            columns: columns.to_vec(),
            delimiter,
            layout,
            fields: Fields::default(),
            rows: 0,
            has_title: sample[0].0 < header_line,
            inner_comments: 0,
        })
    }

    /// Whether the table has this column.
    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    /// The next row that holds data.
    ///
    /// # Errors
    /// If the stream fails, a quote is never closed, or a row has too many fields.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        while self.lines.advance()? {
            if is_comment(self.lines.text()) {
                self.inner_comments += u64::from(self.rows > 0);
                continue;
            }
            let line = self.lines.number();
            self.split_row()?;
            let repeats_header = |(_, names): &SampleRow| {
                names.iter().eq(self.fields.iter()) && !is_number(names.get(0))
            };
            if self.fields.len() > 0 && !self.layout.header.as_ref().is_some_and(repeats_header) {
                self.rows += 1;
                let (found, most) = (self.fields.len(), self.layout.width);
                if found > most {
                    let problem = format!("it has {found} fields, but the table has {most}");
                    return Err(Error::malformed(line, problem));
                }
                return Ok(Some(Row { table: self, line }));
            }
        }
        Ok(None)
    }

    /// The decisions that were made in reading, as sentences for a report.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some((line, _)) = &self.layout.header {
            let title = if self.has_title { ", below a title" } else { "" };
            notes.push(format!("line {line} is a header{title}"));
        }
        let unused = self.layout.unused();
        if !unused.is_empty() {
            notes.push(format!("ignored columns: {}", unused.join(", ")));
        } else if self.layout.header.is_none() && self.layout.width > self.columns.len() {
            notes.push(format!("ignored all after field {}", self.columns.len()));
        }
        if self.inner_comments > 0 {
            notes.push(format!("comment lines skipped between rows: {}", self.inner_comments));
        }
        if let Some(line) = self.lines.first_legacy_line {
            notes.push(format!("line {line} is not UTF-8, and was read as Windows-1252"));
        }
        notes
    }

    /// Whether the columns were found under a header, and not by position.
    pub fn has_header(&self) -> bool {
        self.layout.header.is_some()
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
        while joined.len() < MAX_LINE_BYTES && self.lines.advance()? {
            joined.extend(["\n", self.lines.text()]);
            let may_close = self.lines.text().matches('"').count() % 2 == 1;
            if may_close && self.fields.split(&joined, self.delimiter) {
                return Ok(());
            }
        }
        Err(Error::malformed(line, "a quote is opened and never closed"))
    }

    fn position(&self, column: Column) -> Option<usize> {
        self.layout.positions[self.columns.iter().position(|known| known.name == column.name)?]
    }
}

/// Looks ahead at the first rows, and splits them at the delimiter that suits them.
fn sample_rows(
    lines: &mut Lines,
    columns: &[Column],
) -> Result<(Delimiter, Vec<SampleRow>), Error> {
    let mut sample = Vec::new();
    let mut line = lines.number();
    let current = line;
    while sample.len() < SAMPLE_ROWS
        && let Some(text) = lines.peek((line - current) as usize)?
    {
        line += 1;
        let is_blank = text.chars().all(|c| c.is_whitespace() || ",;|".contains(c));
        if !is_blank && !is_comment(text) {
            sample.push((line, text.to_owned()));
        }
    }
    let texts: Vec<&str> = sample.iter().map(|(_, text)| text.as_str()).collect();
    let delimiter = Delimiter::detect(&texts, columns);
    let split = |(line, text): &(u64, String)| {
        let mut fields = Fields::default();
        fields.split(text, delimiter);
        (*line, fields)
    };
    Ok((delimiter, sample.iter().map(split).collect()))
}
