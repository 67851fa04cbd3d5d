//! The records of a delimited text, one after another, whatever their columns mean.

use super::frame_rows::FrameRows;
use super::lines::is_blank;
use super::{Delimiter, Fields, Lines, Sample, Splitter, Stream, delimiter, is_number, signature};
use crate::error::excerpt;
use crate::table::{Column, Limit, ReadOptions};
use crate::{Error, Result, Source};

/// A cursor over the records that are neither empty nor comments.
pub(crate) struct Records {
    pub(crate) lines: Lines,
    pub(crate) sample: Sample,
    /// How many fields a row has, once that is known.
    pub(crate) width: Option<usize>,
    /// Whether a header gives that width, so that a line which fits it is no comment.
    pub(crate) has_header: bool,
    /// The rows, if the table is in memory.
    pub(crate) rows: Option<FrameRows>,
    /// Which sheet was read, if several hold data.
    sheet_note: Option<String>,
    splitter: Splitter,
    /// Files that are separated by tabs often have a line typed with spaces.
    blanks: Splitter,
    /// Whether a line that starts with `#` could be a row.
    may_hold_hashtags: bool,
    inner_comments: u64,
    first_long_field: Option<u64>,
    first_padded_field: Option<u64>,
}

impl Records {
    /// Gives the records in `source` to `read`, and names the source in any error. JSON and XML are refused.
    pub(crate) fn read<T>(
        source: impl Into<Source>,
        columns: &[Column],
        options: &ReadOptions,
        read: impl FnOnce(Self) -> Result<T>,
    ) -> Result<T> {
        let source = source.into();
        let outcome = Stream::open(&source, options, columns.len() > 1).and_then(|mut stream| {
            signature::check_table(&stream.head)?;
            let sheet_note = stream.note.take();
            read(Self { sheet_note, ..Self::new(Lines::new(stream, options), columns)? })
        });
        outcome.map_err(|error| options.explain(&source, error))
    }

    /// `columns` are those that a header may name, which helps to find the delimiter.
    pub(crate) fn new(mut lines: Lines, columns: &[Column]) -> Result<Self> {
        lines.skip_comments(|_| Ok(()))?;
        let rows = lines.frame.clone().map(FrameRows::new).transpose()?;
        let sample = match &rows {
            Some(rows) => Sample::of_frame(rows.clone()),
            None => delimiter::sample(&mut lines, columns)?,
        };
        let has_numbered_rows =
            sample.fields().last().is_some_and(|row| row.iter().take(2).all(is_number));
        let records = Self {
            rows,
            sheet_note: None,
            width: None,
            has_header: false,
            splitter: Splitter::new(sample.delimiter),
            blanks: Splitter::new(Delimiter::Blanks),
            may_hold_hashtags: lines.options.comments.is_none() && !has_numbered_rows,
            inner_comments: 0,
            first_long_field: None,
            first_padded_field: None,
            lines,
            sample,
        };
        if records.sample.rows.is_empty() {
            records.check_last_comment()?;
        }
        Ok(records)
    }

    /// The fields of the current record.
    pub(crate) fn fields(&self) -> &Fields {
        &self.splitter.fields
    }

    /// Moves to the next record, and returns the number of its first line.
    pub(crate) fn advance(&mut self) -> Result<Option<u64>> {
        if let Some(rows) = &mut self.rows {
            self.lines.options.check_wanted()?;
            return Ok(rows.next(&mut self.splitter.fields));
        }
        while self.lines.advance()? {
            let (line, text) = (self.lines.number(), self.lines.text());
            if is_blank(text) {
                continue;
            }
            let is_complete = self.splitter.split(text);
            if self.lines.options.is_comment(text) && !self.fits_header(text, is_complete) {
                self.check_comment(line, text)?;
                self.inner_comments += 1;
                continue;
            }
            if !is_complete {
                self.read_long_field(line)?;
            } else if self.fields().written_len() == 1
                && self.width > Some(1)
                && self.sample.delimiter == Delimiter::Char('\t')
                && self.blanks.split(text)
            {
                std::mem::swap(&mut self.splitter.fields, &mut self.blanks.fields);
                return Ok(Some(line));
            }
            if self.fields().spelling.is_padded && self.sample.delimiter != Delimiter::Blanks {
                self.first_padded_field.get_or_insert(line);
            }
            if !self.fields().is_empty() {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Whether the current line, which starts like a comment, is a row about a hashtag. Between blanks, any
    /// sentence of the right length would fit.
    fn fits_header(&self, text: &str, is_complete: bool) -> bool {
        let width = self.width.unwrap_or(0);
        let fields = self.fields();
        let fits = fields.len() <= width && width <= fields.written_len();
        self.has_header
            && self.lines.options.comments.is_none()
            && self.sample.delimiter != Delimiter::Blanks
            && width > 1
            && is_tagged(text)
            && (fits || !is_complete && fields.len() > 1)
    }

    /// Moves past titles and a header, which leave no notes.
    pub(crate) fn skip(&mut self, count: usize) -> Result<()> {
        let may_hold_hashtags = std::mem::take(&mut self.may_hold_hashtags);
        (0..count).try_for_each(|_| self.advance().map(drop))?;
        self.may_hold_hashtags = may_hold_hashtags;
        (self.inner_comments, self.first_long_field, self.first_padded_field) = (0, None, None);
        Ok(())
    }

    fn read_long_field(&mut self, line: u64) -> Result<()> {
        self.first_long_field.get_or_insert(line);
        let mut size = self.lines.text().len();
        while self.lines.options.limits.check(Limit::Line, size).is_ok() && self.lines.advance()? {
            let next = &self.lines.current;
            size += next.previous_end.len() + next.text.len();
            if self.splitter.resume(next.previous_end, &next.text) {
                // Otherwise the quote that seems to close it opens another field.
                if !self.fields().spelling.has_text_after_quote {
                    return Ok(());
                }
                break;
            }
        }
        Err(Error::malformed(line, "a quote is opened and never closed"))
    }

    /// The decisions that were made in reading, as sentences for a report.
    pub(crate) fn notes(&self) -> Vec<String> {
        let comments = Some(self.inner_comments).filter(|&count| count > 0);
        let notes = [
            self.sheet_note.clone(),
            comments.map(|count| format!("comment lines skipped between rows: {count}")),
            self.first_long_field.map(|line| format!("a quoted field runs on from line {line}")),
            self.first_padded_field.map(|line| {
                format!("spaces around a field are dropped unless it is quoted, as in line {line}")
            }),
        ];
        notes.into_iter().flatten().collect()
    }

    /// Refuses a comment just above the rows that could be one of them.
    pub(crate) fn check_last_comment(&self) -> Result<()> {
        let comment = self.lines.last_comment.as_ref();
        comment.map_or(Ok(()), |(line, text)| self.check_comment(*line, text))
    }

    fn check_comment(&self, line: u64, text: &str) -> Result<()> {
        let is_row = |width| {
            let row = Fields::of(text, self.sample.delimiter);
            row.len() == width && (width > 1 || !row.get(0).contains(' '))
        };
        if self.may_hold_hashtags && is_tagged(text) && self.width.is_none_or(is_row) {
            return Err(Error::AmbiguousComment { line, text: excerpt(text) });
        }
        Ok(())
    }
}

/// Whether a comment starts like a label, such as a hashtag.
fn is_tagged(comment: &str) -> bool {
    let starts_label = |c: char| !c.is_whitespace() && !"#%-=*!".contains(c);
    comment.trim_start().strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(starts_label))
}
