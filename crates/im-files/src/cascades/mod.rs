//! From a file to its cascades, in whichever format it has.

mod events;
mod lines;
mod retweets;
mod table;

use im_diffusion::CascadeLog;

use self::retweets::has_retweets;
use crate::table::{Column, ReadOptions};
use crate::text::Records;
use crate::time::DateOrder;
use crate::{Error, Result, RetweetLog, Source};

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

/// The columns of a table of cascades: `cascade`, `node` and `time`.
pub const CASCADE_COLUMNS: &[Column] = &table::COLUMNS;

/// Reads cascades in the given `format`, or else in the one that their content shows.
///
/// `dates` says how to read a date such as `03/04/2021`. If the file's own dates settle that, it is set, so that
/// it can be passed on to the next file.
///
/// ```
/// let text = "ana ben 30 cai 45\nben\n";
/// let log = im_files::read_cascades(text.as_bytes(), None, &mut None, &Default::default())?;
/// assert_eq!((log.cascade_count(), log.event_count()), (2, 4));
/// # Ok::<(), im_files::Error>(())
/// ```
///
/// # Errors
/// If the file is unreadable, empty or malformed, a time is missing, or it can be understood in two ways.
pub fn read_cascades(
    source: impl Into<Source>,
    format: Option<CascadeFormat>,
    dates: &mut Option<DateOrder>,
    options: &ReadOptions,
) -> Result<CascadeLog> {
    Records::read(source, &table::ANY_HEADINGS, options, |records| {
        match format.map_or_else(|| recognize(&records, options), Ok)? {
            CascadeFormat::Table => table::read(records, dates),
            CascadeFormat::Lines => lines::read(records),
            CascadeFormat::Retweets => retweets::read(records, dates),
        }
    })
}

fn recognize(records: &Records, options: &ReadOptions) -> Result<CascadeFormat> {
    if options.places_any(&CASCADE_COLUMNS[..3]) || table::has_cascade_heading(records) {
        Ok(CascadeFormat::Table)
    } else if options.places_any(&RetweetLog::COLUMNS[..3]) || has_retweets(records) {
        Ok(CascadeFormat::Retweets)
    } else if let Some(fields) = lines::ambiguous_width(records) {
        Err(Error::AmbiguousCascades { fields })
    } else if lines::fit(records) {
        Ok(CascadeFormat::Lines)
    } else {
        Ok(CascadeFormat::Table)
    }
}
