//! From the encoding of a text, named or guessed, to UTF-8.

use std::io::{self, BufRead, Cursor, Read};
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};
use im_core::check;

use crate::Error;

/// Python's and Windows' names for some encodings, and the standard's.
const ALIASES: [(&str, &str); 7] = [
    ("utf-8-sig", "utf-8"),
    ("utf16", "utf-16"),
    ("mac-roman", "macintosh"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
];

/// An encoding of the [WHATWG standard](https://encoding.spec.whatwg.org/#names-and-labels). It
/// parses from any of its names there, such as `utf-8`, `latin2`, `cp1251` or `shift_jis`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let dashed = name.to_lowercase().replace('_', "-");
        let alias = ALIASES.iter().find(|(alias, _)| *alias == dashed);
        let standard = alias.map_or(name, |(_, standard)| standard);
        let known = [standard, &dashed, &dashed.replace('-', "")]
            .into_iter()
            .find_map(|name| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()));
        let expected = "a name such as utf-8, utf-16, windows-1250, latin2, shift_jis or gbk";
        Ok(Self(known.ok_or_else(|| check::invalid("the encoding", name, expected))?))
    }
}

/// The `given` encoding, or else UTF-16 by its byte-order mark or the zero bytes of two Latin
/// characters. The name `utf-16` leaves the byte order to the content.
pub(crate) fn to_transcode(given: Option<Encoding>, head: &[u8]) -> Option<Encoding> {
    let wide = match head {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(Encoding(UTF_16LE)),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(Encoding(UTF_16BE)),
        _ => None,
    };
    if given == Some(Encoding(UTF_16LE)) { wide.or(given) } else { given.or(wide) }
}

/// A text in UTF-8 that fails at bytes which its encoding does not have. A byte-order mark
/// overrules the encoding.
pub(crate) struct Transcoded<R> {
    stream: R,
    decoder: encoding_rs::Decoder,
    piece: Cursor<String>,
    line: u64,
    has_ended: bool,
}

impl<R: BufRead> Transcoded<R> {
    pub(crate) fn new(stream: R, encoding: Encoding) -> Self {
        let decoder = encoding.0.new_decoder();
        Self { stream, decoder, piece: Cursor::default(), line: 1, has_ended: false }
    }

    fn refill(&mut self) -> Result<(), Error> {
        let bytes = self.stream.fill_buf()?;
        self.has_ended = bytes.is_empty();
        let mut piece = String::with_capacity(1 << 16);
        let (result, count) =
            self.decoder.decode_to_string_without_replacement(bytes, &mut piece, self.has_ended);
        self.stream.consume(count);
        self.line += memchr::memchr_iter(b'\n', piece.as_bytes()).count() as u64;
        if let DecoderResult::Malformed(..) = result {
            let name = self.decoder.encoding().name();
            return Err(Error::malformed(self.line, format!("it is not valid {name}")));
        }
        self.piece = Cursor::new(piece);
        Ok(())
    }
}

impl<R: BufRead> Read for Transcoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.fill_buf()?.is_empty() && !self.has_ended {
            self.refill().map_err(io::Error::other)?;
        }
        self.piece.read(buffer)
    }
}

/// Decodes pieces of a text as UTF-8, or else as Windows-1252.
#[derive(Default)]
#[doc(hidden)]
pub struct Decoder {
    has_wide_characters: bool,
    first_legacy_line: Option<u64>,
}

impl Decoder {
    /// A file that mixes the two is damaged: one label would silently become two.
    #[doc(hidden)]
    pub fn decode(&mut self, piece: Vec<u8>, line: u64) -> Result<String, Error> {
        let text = match String::from_utf8(piece) {
            Ok(text) => {
                self.has_wide_characters |= !text.is_ascii();
                text
            }
            Err(error) => {
                self.first_legacy_line.get_or_insert(line);
                WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
            }
        };
        match self.first_legacy_line {
            Some(line) if self.has_wide_characters => Err(Error::malformed(
                line,
                "it is not valid UTF-8, though other lines are; if the whole file has another \
                 encoding, name it with --encoding",
            )),
            _ => Ok(text),
        }
    }

    pub fn note(&self) -> Option<String> {
        let line = self.first_legacy_line?;
        Some(format!(
            "line {line} is not UTF-8, and was read as Windows-1252 (--encoding names another)"
        ))
    }
}
