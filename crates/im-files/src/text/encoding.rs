//! From bytes to text: UTF-8, unless a byte-order mark, the caller or an XML declaration says otherwise.

use std::io::Read;
use std::str::FromStr;

use encoding_rs::{UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use im_core::check;

use crate::Error;
use crate::error::ensure;
use crate::table::{Interpretation, Setting};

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
    pub(crate) const UTF_8: Self = Self(&encoding_rs::UTF_8_INIT);
    pub(crate) const UTF_16: Self = Self(&encoding_rs::UTF_16LE_INIT);

    /// The name in the standard.
    pub fn name(self) -> String {
        self.0.name().to_lowercase()
    }

    /// The one in `<?xml version="1.0" encoding="latin1"?>`, unless it is UTF-8 or that line cannot be written in it.
    pub(crate) fn of_xml(head: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(head.trim_ascii_start().strip_prefix(b"<?xml")?);
        let (_, rest) = text.split_once("?>")?.0.split_once("encoding")?;
        let declared: Self = rest.split(['"', '\'']).nth(1)?.parse().ok()?;
        (declared.0.is_ascii_compatible() && declared != Self::UTF_8).then_some(declared)
    }

    /// Whether the bytes that gave `text` in this encoding are valid UTF-8 too.
    pub(crate) fn may_garble(self, text: &str) -> bool {
        str::from_utf8(&self.0.encode(text).0).is_ok()
    }
}

/// The stream in UTF-8. What is UTF-8 already passes unchecked, so that [`decode`] can name a bad line.
pub(crate) fn transcoded(stream: impl Read, given: Option<Encoding>) -> impl Read {
    let other = given.map(|given| given.0).filter(|&given| given != UTF_8);
    DecodeReaderBytesBuilder::new()
        .encoding(other)
        .bom_override(true)
        .utf8_passthru(other.is_none())
        .build(stream)
}

/// A piece of a [`Source`](crate::text::Stream) as text.
///
/// # Errors
/// If it had bytes that the source's encoding does not have.
pub(crate) fn decode(
    piece: Vec<u8>,
    encoding: Option<Encoding>,
    line: u64,
) -> Result<String, Error> {
    let text = String::from_utf8(piece).map_err(|_| not_utf8(line))?;
    // Transcoding has replaced such bytes.
    if let Some(other) = encoding.filter(|given| given.0 != UTF_8) {
        ensure!(!text.contains('\u{fffd}'), line, "it is not valid {}", other.name());
    }
    Ok(text)
}

/// The question about a line that is not UTF-8.
pub(crate) fn not_utf8(line: u64) -> Error {
    let meaning = "text that Excel saved in a Western language, or the name of another encoding";
    let western = Interpretation::new(meaning, [Setting::Encoding(Encoding(WINDOWS_1252))]);
    Error::ambiguous(line, "it is not UTF-8", [western])
}
