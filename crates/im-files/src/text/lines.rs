//! From the bytes of a text to its numbered lines.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader};
use std::sync::Arc;

use super::{Bytes, Encoding, Stream, decode};
use crate::error::ensure;
use crate::table::{Limit, ReadOptions, Setting};
use crate::{Error, Frame, Result};

/// MS-DOS programs end a file with this byte.
const END_OF_FILE: u8 = 0x1a;

#[derive(Default)]
pub(crate) struct Line {
    /// What ended the line before, which a quoted field may hold.
    pub(crate) previous_end: &'static str,
    pub(crate) text: String,
}

/// A cursor over the lines of a text, which can look ahead.
pub(crate) struct Lines {
    pub(crate) options: ReadOptions,
    /// The last of the comments at the top, and its line number.
    pub(crate) last_comment: Option<(u64, String)>,
    /// A table in memory, in which case there are no lines.
    pub(crate) frame: Option<Arc<Frame>>,
    bytes: BufReader<Bytes>,
    encoding: Option<Encoding>,
    after_carriage_return: bool,
    ahead: VecDeque<Line>,
    pub(crate) current: Line,
    number: u64,
}

impl Lines {
    pub(crate) fn new(source: Stream, options: &ReadOptions) -> Self {
        let mut options = options.clone();
        if let Some(frame) = &source.frame {
            options.header.get_or_insert(frame.has_header());
            (options.decimal, options.comments) = (Some('.'), Some(String::new()));
        }
        Self {
            encoding: source.encoding.filter(|_| options.encoding.is_some()),
            options,
            frame: source.frame,
            last_comment: None,
            bytes: source.bytes,
            after_carriage_return: false,
            ahead: VecDeque::new(),
            current: Line::default(),
            number: 0,
        }
    }

    /// Moves to the next line, and tells whether there is one.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        let spare = std::mem::take(&mut self.current.text);
        let next = match self.ahead.pop_front() {
            None => self.read_line(spare)?,
            line => line,
        };
        let Some(line) = next else { return Ok(false) };
        self.current = line;
        self.number += 1;
        Ok(true)
    }

    /// Moves to the next line that is neither blank nor a comment, and tells whether there is one.
    pub(crate) fn advance_to_data(&mut self) -> Result<bool> {
        while self.advance()? {
            if self.holds_data(self.text()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves past the comments and blank lines that come next, and shows the comments to `visit`.
    pub(crate) fn skip_comments(
        &mut self,
        mut visit: impl FnMut(&str) -> Result<()>,
    ) -> Result<()> {
        while self.peek_line(0)?.is_some() {
            let line = self.ahead[0].text.trim_start();
            if self.options.is_comment(line) {
                visit(line)?;
                self.last_comment = Some((self.number + 1, line.to_owned()));
            } else if !is_blank(line) {
                break;
            }
            self.advance()?;
        }
        Ok(())
    }

    /// The current line, without its line end.
    pub(crate) fn text(&self) -> &str {
        &self.current.text
    }

    /// The current line's number, counted from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// The line `distance + 1` after the current one, without moving.
    pub(crate) fn peek_line(&mut self, distance: usize) -> Result<Option<&Line>> {
        while self.ahead.len() <= distance
            && let Some(line) = self.read_line(String::new())?
        {
            self.ahead.push_back(line);
        }
        Ok(self.ahead.get(distance))
    }

    /// Up to `count` of the next lines that hold data, with their numbers, without moving.
    pub(crate) fn peek_data(&mut self, count: usize) -> Result<Vec<(u64, String)>> {
        let (mut found, mut size) = (Vec::new(), 0);
        for distance in 0..64 * count {
            if found.len() == count || size > 1 << 20 || self.peek_line(distance)?.is_none() {
                break;
            }
            let line = &self.ahead[distance].text;
            size += line.len();
            if self.holds_data(line) {
                found.push((self.number + 1 + distance as u64, line.clone()));
            }
        }
        Ok(found)
    }

    fn holds_data(&self, line: &str) -> bool {
        !is_blank(line) && !self.options.is_comment(line)
    }

    /// Lets `take` read lines straight from the buffer, until it declines one. It is given the bytes from
    /// the start of a line, and returns that line's length up to and with its LF.
    #[inline]
    pub(crate) fn take_buffered(
        &mut self,
        mut take: impl FnMut(&[u8]) -> Option<usize>,
    ) -> Result<u64> {
        if !self.ahead.is_empty() {
            return Ok(0);
        }
        let buffer = self.bytes.fill_buf()?;
        let start = usize::from(self.after_carriage_return && buffer.first() == Some(&b'\n'));
        let (mut end, mut count) = (start, 0);
        while let Some(length) = take(&buffer[end..]) {
            (end, count) = (end + length, count + 1);
        }
        self.bytes.consume(end);
        self.after_carriage_return &= end == 0;
        self.number += count;
        Ok(count)
    }

    fn read_line(&mut self, spare: String) -> Result<Option<Line>> {
        let number = self.number + self.ahead.len() as u64 + 1;
        let mut line = spare.into_bytes();
        line.clear();
        let mut previous_end = if self.after_carriage_return { "\r" } else { "\n" };
        loop {
            let buffer = self.bytes.fill_buf()?;
            if buffer.is_empty() {
                line.pop_if(|last| *last == END_OF_FILE);
                if line.is_empty() {
                    return Ok(None);
                }
                let is_cut = line.ends_with("\u{fffd}".as_bytes());
                ensure!(!is_cut, number, "the file ends within a character");
                break;
            }
            let start = usize::from(self.after_carriage_return && buffer[0] == b'\n');
            if start > 0 {
                previous_end = "\r\n";
            }
            let found = memchr::memchr3(b'\n', b'\r', 0, &buffer[start..]).map(|at| start + at);
            let (end, terminator) = found.map_or((buffer.len(), None), |at| (at, Some(buffer[at])));
            line.extend_from_slice(&buffer[start..end]);
            self.bytes.consume(end + usize::from(terminator.is_some()));
            self.after_carriage_return = terminator == Some(b'\r');
            self.options.limits.check(Limit::Line, line.len())?;
            match terminator {
                Some(0) => return Err(binary(number)),
                Some(_) => break,
                None => {}
            }
        }
        // Files that were joined end to end have a byte-order mark in the middle too.
        let marks = line.chunks(3).take_while(|bytes| *bytes == "\u{feff}".as_bytes()).count();
        line.drain(..3 * marks);
        Ok(Some(Line { previous_end, text: decode(line, self.encoding, number)? }))
    }
}

/// Spreadsheets write an empty row as its delimiters.
pub(crate) fn is_blank(line: &str) -> bool {
    let mut marks = line.chars().filter(|c| !c.is_whitespace());
    marks.next().is_none_or(|first| matches!(first, ',' | ';' | '|') && marks.all(|c| c == first))
}

fn binary(line: u64) -> Error {
    let wide = ("UTF-16", vec![Setting::Encoding("utf-16le".into())]);
    Error::ambiguous(line, "this is binary data, or UTF-16 without a byte-order mark", &[wide])
}
