//! The first records of a table, from which its layout is guessed.

use super::frame_rows::FrameRows;
use super::lines::is_blank;
use super::{Delimiter, Fields, Lines, Splitter};
use crate::Result;

/// How many rows of titles may stand above a header.
pub(crate) const MOST_TITLES: usize = 10;

const MOST_ROWS: usize = 64;
const MOST_LINES: usize = 64 * MOST_ROWS;
const MOST_BYTES: usize = 1 << 20;

/// A row from the top of a table, with its line number.
pub(crate) type SampleRow = (u64, Fields);

/// The first records under one delimiter.
pub(crate) struct Sample {
    pub(crate) delimiter: Delimiter,
    pub(crate) rows: Vec<SampleRow>,
    /// Whether the file has no more.
    pub(crate) is_whole: bool,
}

impl Sample {
    /// Looks ahead in `lines`, without moving.
    pub(crate) fn take(lines: &mut Lines, delimiter: Delimiter) -> Result<Self> {
        let mut sample = Self { delimiter, rows: Vec::new(), is_whole: false };
        let (mut splitter, options) = (Splitter::new(delimiter), lines.options.clone());
        let (mut open_since, mut size) = (None, 0);
        for (distance, number) in (0..MOST_LINES).zip(lines.number() + 1..) {
            let Some(line) = lines.peek_line(distance)? else {
                sample.is_whole = true;
                break;
            };
            if sample.rows.len() == MOST_ROWS || size > MOST_BYTES && sample.rows.len() > 2 {
                break;
            }
            size += line.text.len();
            let is_complete = match open_since {
                Some(_) if size > 2 * MOST_BYTES => break,
                Some(_) => splitter.resume(line.previous_end, &line.text),
                None if is_blank(&line.text) || options.is_comment(&line.text) => continue,
                None => splitter.split(&line.text),
            };
            let start = open_since.take().unwrap_or(number);
            if !is_complete {
                open_since = Some(start);
            } else if !splitter.fields.is_empty() {
                sample.rows.push((start, splitter.fields.clone()));
            }
        }
        // A record that is cut off would mislead, unless there is no other.
        let only = open_since.filter(|_| sample.rows.is_empty());
        sample.rows.extend(only.map(|start| (start, splitter.fields)));
        Ok(sample)
    }

    pub(crate) fn of_frame(mut source: FrameRows) -> Self {
        let mut fields = Fields::default();
        let next = || source.next(&mut fields).map(|line| (line, fields.clone()));
        let rows = Vec::from_iter(std::iter::from_fn(next).take(MOST_ROWS));
        Self { delimiter: Delimiter::Char(','), is_whole: rows.len() < MOST_ROWS, rows }
    }

    /// The rows that could be a header, which may stand below titles.
    pub(crate) fn top(&self) -> impl Iterator<Item = &Fields> {
        self.fields().take(MOST_TITLES + 1)
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &Fields> + Clone {
        self.rows.iter().map(|(_, row)| row)
    }
}

/// The most common of `widths`; the greatest among equals.
pub(crate) fn usual(widths: impl Iterator<Item = usize> + Clone) -> usize {
    let count = |width| widths.clone().filter(|&other| other == width).count();
    widths.clone().max_by_key(|&width| (count(width), width)).unwrap_or(0)
}
