//! From bytes to text: UTF-8, unless a byte-order mark, the caller or an XML declaration says otherwise.

use std::io::Read;

use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;
use im_core::check;

use crate::error::{Error, Result, ensure};
use crate::table::Setting;

/// An encoding of the WHATWG standard.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub(crate) const UTF_8: Self = Self(&encoding_rs::UTF_8_INIT);

    pub(crate) fn named(name: &str) -> Result<Self> {
        let known = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        let expected = "a name such as utf-8, utf-16le, windows-1250, latin2, shift_jis or gbk";
        Ok(Self(known.ok_or_else(|| check::invalid("the encoding", name, expected))?))
    }

    /// The name in the standard.
    pub(crate) fn name(self) -> String {
        self.0.name().to_lowercase()
    }

    /// The one in `<?xml version="1.0" encoding="latin1"?>`, unless it is UTF-8 or that line cannot be written in it.
    pub(crate) fn of_xml(head: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(head.trim_ascii_start().strip_prefix(b"<?xml")?);
        let (_, rest) = text.split_once("?>")?.0.split_once("encoding")?;
        let declared = Self::named(rest.split(['"', '\'']).nth(1)?).ok()?;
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

/// A piece of a [`transcoded`] stream as text. Bytes that are invalid in the `given` encoding are refused.
pub(crate) fn decode(piece: Vec<u8>, given: Option<Encoding>, line: u64) -> Result<String> {
    let text = String::from_utf8(piece).map_err(|_| not_utf8(line))?;
    // Transcoding has replaced such bytes.
    if let Some(other) = given.filter(|given| given.0 != UTF_8) {
        ensure!(!text.contains('\u{fffd}'), line, "it is not valid {}", other.name());
    }
    Ok(text)
}

/// The question about a line that is not UTF-8.
pub(crate) fn not_utf8(line: u64) -> Error {
    let meaning = "text that Excel saved in a Western language, or the name of another encoding";
    let western = (meaning, vec![Setting::Encoding("windows-1252".into())]);
    Error::ambiguous(line, "it is not UTF-8", &[western])
}
