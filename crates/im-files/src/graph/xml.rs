//! XML as a stream of elements and text, within the limits.
//!
//! A document type is skipped, so no entity but the five standard ones is ever expanded.

use std::borrow::Cow;
use std::io::{self, BufReader, Read, Take};
use std::sync::Arc;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::table::{FileLimits, Limit, ReadOptions, Setting};
use crate::text::{Bytes, Encoding, Stream, decode, not_utf8};
use crate::{Error, Result};

pub(super) enum Piece {
    Start(Element),
    End,
    Text(String),
}

pub(super) struct Element {
    /// Without its namespace.
    pub(super) name: String,
    pub(super) line: u64,
    attributes: Vec<(String, String)>,
}

impl Element {
    fn new(start: &BytesStart, line: u64) -> Result<Self> {
        let mut attributes = Vec::new();
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| malformed(line, error))?;
            let value = unescape(&attribute.value).map_err(|error| malformed(line, error))?;
            attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(Self { name: start.local_name().into_inner().to_owned(), line, attributes })
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| &**value)
    }

    pub(super) fn error(&self, problem: impl Into<String>) -> Error {
        Error::malformed(self.line, problem)
    }

    pub(super) fn required(&self, name: &str) -> Result<&str> {
        let missing = || self.error(format!("the {} has no {name}", self.name));
        self.get(name).filter(|value| !value.is_empty()).ok_or_else(missing)
    }
}

pub(super) struct Xml {
    /// Where the last piece starts.
    pub(super) line: u64,
    reader: quick_xml::Reader<Take<BufReader<Bytes>>>,
    encoding: Option<Encoding>,
    /// The declared encoding, while the text so far is valid UTF-8 too. An editor that converts a file to UTF-8
    /// leaves its declaration as it was.
    doubted: Option<Encoding>,
    first_non_ascii: Option<u64>,
    limits: FileLimits,
    /// The last piece as it is written.
    buffer: Vec<u8>,
}

impl Xml {
    pub(super) fn new(source: Stream, options: &ReadOptions) -> Self {
        let mut reader = quick_xml::Reader::from_reader(source.bytes.take(0));
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        let (encoding, limits) = (source.encoding, options.limits);
        let doubted = encoding.filter(|_| options.encoding.is_none());
        let buffer = Vec::new();
        Self { line: 1, reader, encoding, doubted, first_non_ascii: None, limits, buffer }
    }

    pub(super) fn next(&mut self) -> Result<Option<Piece>> {
        let allowed = self.limits.most(Limit::Line).saturating_add(1);
        loop {
            let last = decode(std::mem::take(&mut self.buffer), self.encoding, self.line)?;
            if self.doubted.is_some() && !last.is_ascii() {
                self.first_non_ascii.get_or_insert(self.line);
                self.doubted = self.doubted.filter(|declared| declared.may_garble(&last));
            }
            self.line += last.matches('\n').count() as u64;
            self.buffer = last.into_bytes();
            self.buffer.clear();
            self.reader.get_mut().set_limit(allowed);
            let event = self.reader.read_event_into(&mut self.buffer);
            self.limits.check(Limit::Line, allowed - self.reader.get_ref().limit())?;
            return Ok(Some(match event.map_err(|error| failure(error, self.line))? {
                Event::Start(start) => Piece::Start(Element::new(&start, self.line)?),
                Event::End(_) => Piece::End,
                Event::Text(text) => Piece::Text(text.xml10_content().into_owned()),
                Event::CData(text) => Piece::Text(text.into_inner().into_owned()),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", &*name);
                    Piece::Text(unescape(&entity).map(Cow::into_owned).unwrap_or(entity))
                }
                Event::Eof => return self.check_declaration().map(|()| None),
                _ => continue,
            }));
        }
    }

    fn check_declaration(&self) -> Result<()> {
        let Some((declared, line)) = self.doubted.zip(self.first_non_ascii) else { return Ok(()) };
        let way = |meaning, encoding: Encoding| (meaning, vec![Setting::Encoding(encoding.name())]);
        let ways = [way("UTF-8", Encoding::UTF_8), way("what it declares", declared)];
        Err(Error::ambiguous(
            line,
            "the file declares another encoding, but looks like UTF-8",
            &ways,
        ))
    }
}

fn failure(error: quick_xml::Error, line: u64) -> Error {
    match error {
        quick_xml::Error::Io(cause) => {
            Arc::try_unwrap(cause).unwrap_or_else(io::Error::other).into()
        }
        quick_xml::Error::Encoding(_) => not_utf8(line),
        other => malformed(line, other),
    }
}

/// The parser's messages quote the file, line breaks and all.
fn malformed(line: u64, error: impl ToString) -> Error {
    let problem: String = error.to_string().chars().take(200).collect();
    Error::malformed(line, problem.replace(char::is_control, " "))
}
