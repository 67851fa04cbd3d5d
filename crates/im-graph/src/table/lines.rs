//! From bytes to numbered lines of text: compression, encoding and line ends.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::Error;

/// No row of a real table is longer, and a file without line ends is refused quickly.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

type Bytes<'a> = Box<dyn Read + 'a>;

/// A cursor over the lines of a text, which can look ahead.
pub(crate) struct Lines<'a> {
    bytes: BufReader<Bytes<'a>>,
    after_carriage_return: bool,
    ahead: VecDeque<String>,
    text: String,
    number: u64,
    has_wide_characters: bool,
    /// The first line that was not UTF-8.
    pub(crate) first_legacy_line: Option<u64>,
}

impl<'a> Lines<'a> {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let failed = |cause| Error::File { action: "read", path: path.to_owned(), cause };
        match Self::new(File::open(path).map_err(failed)?) {
            Err(Error::Io(cause)) => Err(failed(cause)),
            other => other,
        }
    }

    pub(crate) fn new(source: impl Read + 'a) -> Result<Self, Error> {
        let (mut head, mut bytes) = with_head(Box::new(source))?;
        if head.starts_with(&[0x1f, 0x8b]) {
            (head, bytes) = with_head(Box::new(MultiGzDecoder::new(bytes)))?;
        }
        if let Some(encoding) = wide_encoding(&head) {
            bytes = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes));
        }
        Ok(Self {
            bytes: BufReader::with_capacity(1 << 16, bytes),
            after_carriage_return: false,
            ahead: VecDeque::new(),
            text: String::new(),
            number: 0,
            has_wide_characters: false,
            first_legacy_line: None,
        })
    }

    /// Moves to the next line, and tells whether there is one.
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        let spare = std::mem::take(&mut self.text);
        let next = match self.ahead.pop_front() {
            None => self.read_line(spare)?,
            line => line,
        };
        let Some(text) = next else { return Ok(false) };
        self.text = text;
        self.number += 1;
        Ok(true)
    }

    /// The current line, without its line end.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The current line's number, counted from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// The line `distance + 1` after the current one, without moving.
    pub(crate) fn peek(&mut self, distance: usize) -> Result<Option<&str>, Error> {
        while self.ahead.len() <= distance
            && let Some(line) = self.read_line(String::new())?
        {
            self.ahead.push_back(line);
        }
        Ok(self.ahead.get(distance).map(String::as_str))
    }

    fn read_line(&mut self, spare: String) -> Result<Option<String>, Error> {
        let number = self.number + self.ahead.len() as u64 + 1;
        let mut line = spare.into_bytes();
        line.clear();
        loop {
            let buffer = self.bytes.fill_buf()?;
            if buffer.is_empty() {
                if line.is_empty() {
                    return Ok(None);
                }
                break;
            }
            let start = usize::from(self.after_carriage_return && buffer[0] == b'\n');
            let found = memchr::memchr3(b'\n', b'\r', 0, &buffer[start..]).map(|at| start + at);
            let (end, terminator) = found.map_or((buffer.len(), None), |at| (at, Some(buffer[at])));
            line.extend_from_slice(&buffer[start..end]);
            self.bytes.consume(end + usize::from(terminator.is_some()));
            self.after_carriage_return = terminator == Some(b'\r');
            match terminator {
                _ if line.len() > MAX_LINE_BYTES => {
                    return Err(Error::malformed(number, "it is longer than 1 MiB"));
                }
                Some(0) => return Err(Error::malformed(number, "this is binary data, not text")),
                Some(_) => break,
                None => {}
            }
        }
        // Files that were joined end to end have a byte-order mark in the middle too.
        while line.starts_with("\u{feff}".as_bytes()) {
            line.drain(..3);
        }
        self.decode(line, number).map(Some)
    }

    /// Decodes UTF-8, or else Windows-1252. A file that mixes the two is damaged: one label would
    /// silently become two.
    fn decode(&mut self, line: Vec<u8>, number: u64) -> Result<String, Error> {
        let text = match String::from_utf8(line) {
            Ok(text) => {
                self.has_wide_characters |= !text.is_ascii();
                text
            }
            Err(error) => {
                self.first_legacy_line.get_or_insert(number);
                WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
            }
        };
        match self.first_legacy_line {
            Some(line) if self.has_wide_characters => {
                Err(Error::malformed(line, "it is not valid UTF-8, though other lines are"))
            }
            _ => Ok(text),
        }
    }
}

/// The first bytes of a stream, and the whole stream again.
fn with_head(mut bytes: Bytes<'_>) -> Result<(Vec<u8>, Bytes<'_>), Error> {
    let mut head = Vec::new();
    bytes.by_ref().take(4).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

/// Recognizes UTF-16 by its byte-order mark, or by the zero bytes of two Latin characters.
fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255] => Some(UTF_16BE),
        _ => None,
    }
}
