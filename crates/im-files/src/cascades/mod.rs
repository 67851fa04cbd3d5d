//! From a file to its cascades, in whichever format it has.

mod events;
mod lines;
mod retweets;
mod table;

use im_diffusion::CascadeLog;

use self::retweets::has_retweets;
use crate::Error;
use crate::table::{Column, ReadOptions};
use crate::text::Records;
use crate::time::DateOrder;
use crate::tweets::RetweetLog;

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
/// let log = im_files::CascadeReader::new().read(text.as_bytes())?;
/// assert_eq!((log.cascade_count(), log.event_count()), (2, 4));
/// # Ok::<(), im_files::Error>(())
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

    /// Reads a log. If its dates settle the order of day and month, the reader keeps that for the next.
    ///
    /// # Errors
    /// If it is unreadable, empty or malformed, a time is missing, or it can be understood in two ways.
    pub fn read(&mut self, source: impl Into<crate::Source>) -> Result<CascadeLog, Error> {
        let source = source.into();
        let records = Records::open(&source, &table::ANY_HEADINGS, &self.options);
        records
            .and_then(|records| self.parse(records))
            .map_err(|error| self.options.explain(&source, error))
    }

    fn parse(&mut self, records: Records) -> Result<CascadeLog, Error> {
        match self.format.map_or_else(|| self.recognize(&records), Ok)? {
            CascadeFormat::Table => table::read(records, &mut self.dates),
            CascadeFormat::Lines => lines::read(records),
            CascadeFormat::Retweets => retweets::read(records, &mut self.dates),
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
