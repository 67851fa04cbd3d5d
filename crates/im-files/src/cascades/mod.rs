//! From a file to its cascades, in whichever format it has.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use im_table::text::{Lines, Records, Source};
use im_table::{Column, ReadOptions};

use super::{CascadeLog, lines, table};
use crate::newsfeed::log::{cascades, has_retweets};
use crate::{DateOrder, Error, RetweetLog};

/// The ways in which a file lists cascades.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CascadeFormat {
    /// A row of `cascade, node, time` for each event. Times are numbers or dates.
    Table,
    /// A line for each cascade: its first node, and then pairs of a node and the time since the start.
    Lines,
    /// A [log of tweets](RetweetLog), in which a cascade is a post and its retweets.
    Retweets,
}

/// Reads cascades with options.
///
/// ```
/// let text = "ana ben 30 cai 45\nben\n";
/// let log = im_diffusion::CascadeReader::new().read_from(text.as_bytes())?;
/// assert_eq!((log.cascade_count(), log.event_count()), (2, 4));
/// # Ok::<(), im_diffusion::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct CascadeReader {
    format: Option<CascadeFormat>,
    dates: Option<DateOrder>,
    options: ReadOptions,
}

impl CascadeReader {
    /// The columns of a table: `cascade`, `node` and `time`.
    pub const COLUMNS: &[Column] = &table::COLUMNS;

    /// A reader that leaves everything to the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// The file's format.
    pub fn format(self, format: CascadeFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// How to read dates such as `03/04/2021`, where none of them settles it.
    pub fn dates(self, order: DateOrder) -> Self {
        Self { dates: Some(order), ..self }
    }

    /// Settles the header, the columns, the limits and the like.
    pub fn options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Reads a file.
    ///
    /// # Errors
    /// If it is unreadable, empty or malformed, a time is missing, or it can be understood in two ways.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<CascadeLog, Error> {
        let file = File::open(&path).map_err(|cause| Error::Graph(cause.into()));
        file.and_then(|file| self.read_from(file)).map_err(|error| match error {
            Error::Graph(error) => error.in_file("read", path.as_ref()).into(),
            error => error,
        })
    }

    /// Reads a stream.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_from(&self, stream: impl Read) -> Result<CascadeLog, Error> {
        let lines = Lines::new(Source::new(stream, &self.options)?, &self.options);
        let records = Records::new(lines, &table::ANY_HEADINGS)?;
        match self.format.map_or_else(|| self.recognize(&records), Ok)? {
            CascadeFormat::Table => table::read(records, self.dates),
            CascadeFormat::Lines => lines::read(records),
            CascadeFormat::Retweets => cascades(records, self.dates),
        }
    }

    fn recognize(&self, records: &Records) -> Result<CascadeFormat, Error> {
        let is_placed = |columns: &[Column]| {
            let mut own = columns.iter().take(3);
            own.any(|&column| self.options.field_of(column).is_some())
        };
        if is_placed(Self::COLUMNS) || table::has_cascade_heading(records) {
            Ok(CascadeFormat::Table)
        } else if is_placed(RetweetLog::COLUMNS) || has_retweets(records) {
            Ok(CascadeFormat::Retweets)
        } else if let Some(fields) = lines::ambiguous_width(records) {
            Err(Error::AmbiguousCascades { fields })
        } else if lines::fit(records) {
            Ok(CascadeFormat::Lines)
        } else {
            Ok(CascadeFormat::Table)
        }
    }
}
