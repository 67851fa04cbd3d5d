//! The rows of a table in memory, as the records that a file would give.

use std::sync::Arc;

use super::Fields;
use crate::source::FIRST_ROW;
use crate::{Cells, Frame};

#[derive(Clone)]
pub(crate) struct FrameRows {
    frame: Arc<Frame>,
    /// The line of the next record.
    line: u64,
    end: u64,
    buffer: String,
}

impl FrameRows {
    pub(crate) fn new(frame: Arc<Frame>) -> Result<Self, im_core::Error> {
        let line = FIRST_ROW - u64::from(frame.has_header());
        Ok(Self { line, end: FIRST_ROW + frame.row_count()? as u64, frame, buffer: String::new() })
    }

    /// Puts the next record that is not empty in `fields`, and returns its line.
    pub(crate) fn next(&mut self, fields: &mut Fields) -> Option<u64> {
        while self.line < self.end {
            let row = self.line.checked_sub(FIRST_ROW);
            self.line += 1;
            fields.start("");
            for (heading, cells) in &self.frame.columns {
                fields.push(row.map_or(heading, |row| cells.text(row as usize, &mut self.buffer)));
            }
            fields.drop_trailing_empty();
            if !fields.is_empty() {
                return Some(self.line - 1);
            }
        }
        None
    }

    /// Takes the next row if it starts with two whole numbers of 0 or more, and then a valid weight if one is wanted.
    pub(crate) fn next_integers(&mut self, has_weight: bool) -> Option<([u64; 2], Option<f64>)> {
        let row = self.line.checked_sub(FIRST_ROW).filter(|_| self.line < self.end)? as usize;
        let end = |at: usize| match &self.frame.columns.get(at)?.1 {
            Cells::Integers(ids) => u64::try_from(ids[row]).ok(),
            _ => None,
        };
        let weight = match self.frame.columns.get(2) {
            _ if !has_weight => None,
            Some((_, Cells::Numbers(weights))) if (0.0..f64::INFINITY).contains(&weights[row]) => {
                Some(weights[row])
            }
            _ => Some(end(2)? as f64),
        };
        let ends = [end(0)?, end(1)?];
        self.line += 1;
        Some((ends, weight))
    }
}
