//! From bytes to text: UTF-8, unless a byte-order mark, the caller or an XML declaration says otherwise.

use std::io::Read;
use std::str::FromStr;

use encoding_rs::{UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use im_core::check;

use crate::{Error, Interpretation, Setting};

/// An encoding of the [WHATWG standard](https://encoding.spec.whatwg.org/#names-and-labels). It
/// parses from any of its names there, such as `utf-8`, `latin2`, `cp1251` or `shift_jis`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        let expected = "a name such as utf-8, utf-16le, windows-1250, latin2, shift_jis or gbk";
        Ok(Self(known.ok_or_else(|| check::invalid("the encoding", name, expected))?))
    }
}

impl Encoding {
    /// The name in the standard.
    pub fn name(self) -> String {
        self.0.name().to_lowercase()
    }

    /// The one in `<?xml version="1.0" encoding="latin1"?>`, if that line can be written in it.
    pub(crate) fn of_xml(head: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(head.trim_ascii_start().strip_prefix(b"<?xml")?);
        let (_, rest) = text.split_once("?>")?.0.split_once("encoding")?;
        rest.split(['"', '\''])
            .nth(1)?
            .parse()
            .ok()
            .filter(|own: &Self| own.0.is_ascii_compatible())
    }

    pub(crate) fn is_utf8(self) -> bool {
        self.0 == UTF_8
    }
}

/// The stream in UTF-8. What is UTF-8 already passes unchecked, so that the reader can name a bad line.
pub(crate) fn transcoded(stream: impl Read, given: Option<Encoding>) -> impl Read {
    let other = given.filter(|given| !given.is_utf8()).map(|given| given.0);
    DecodeReaderBytesBuilder::new()
        .encoding(other)
        .bom_override(true)
        .utf8_passthru(other.is_none())
        .build(stream)
}

/// The question about a line of a [`Source`](crate::text::Source) that is not UTF-8.
pub fn not_utf8(line: u64) -> Error {
    let meaning = "text that Excel saved in a Western language, or the name of another encoding";
    let western = Interpretation::new(meaning, [Setting::Encoding(Encoding(WINDOWS_1252))]);
    Error::ambiguous(line, "it is not UTF-8", [western])
}
