//! From a file to the bytes of its text: compression, wide encodings and size.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;
use std::rc::Rc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::{Error, Limit, ReadOptions};

/// The limit on expansion applies only to texts above this size.
const FREE_EXPANSION: u64 = 1 << 25;

pub type Bytes<'a> = Box<dyn Read + 'a>;

/// A text in UTF-8 or a one-byte encoding.
pub struct Source<'a> {
    /// The first few hundred bytes, which `bytes` still holds too.
    pub head: Vec<u8>,
    pub bytes: BufReader<Bytes<'a>>,
}

impl<'a> Source<'a> {
    pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let source =
            File::open(path).map_err(Error::from).and_then(|file| Self::new(file, options));
        source.map_err(|error| error.in_file("read", path))
    }

    pub fn new(stream: impl Read + 'a, options: &ReadOptions) -> Result<Self, Error> {
        let limits = options.limits;
        let stored = Rc::new(Cell::new(0));
        let counter = Rc::clone(&stored);
        let (mut head, mut bytes) = with_head(Watched::boxed(stream, move |size| {
            counter.set(size);
            limits.check(Limit::Size, size)
        }))?;
        if head.starts_with(&[0x1f, 0x8b]) {
            (head, bytes) = with_head(Watched::boxed(MultiGzDecoder::new(bytes), move |size| {
                limits.check(Limit::Size, size)?;
                let expansion = if size > FREE_EXPANSION { size / stored.get().max(1) } else { 0 };
                limits.check(Limit::Expansion, expansion)
            }))?;
        }
        if let Some(kind) = foreign_kind(&head) {
            return Err(Error::Unsupported(kind));
        }
        if let Some(encoding) =
            options.encoding.map(|given| given.0).or_else(|| wide_encoding(&head))
        {
            let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes);
            (head, bytes) = with_head(Box::new(text))?;
        }
        Ok(Self { head, bytes: BufReader::with_capacity(1 << 16, bytes) })
    }
}

/// A stream that tells `check` how much has been read.
struct Watched<R, F> {
    stream: R,
    size: u64,
    check: F,
}

impl<'a, R: Read + 'a, F: Fn(u64) -> Result<(), Error> + 'a> Watched<R, F> {
    fn boxed(stream: R, check: F) -> Bytes<'a> {
        Box::new(Self { stream, size: 0, check })
    }
}

impl<R: Read, F: Fn(u64) -> Result<(), Error>> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.size += count as u64;
        (self.check)(self.size).map_err(io::Error::other)?;
        Ok(count)
    }
}

/// The first bytes of a stream, and the whole stream again.
fn with_head(mut bytes: Bytes<'_>) -> Result<(Vec<u8>, Bytes<'_>), Error> {
    let mut head = Vec::new();
    bytes.by_ref().take(512).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

fn foreign_kind(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive or a workbook; unpack it, or save it as CSV"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("a workbook; save it as CSV"),
        [b'B', b'Z', b'h', _, b'1', b'A', ..] => Some("compressed with bzip2; unpack it"),
        [0xfd, b'7', b'z', ..] => Some("compressed with xz; unpack it"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("compressed with zstd; unpack it"),
        [0x1f, 0x8b, ..] => Some("gzipped twice; unpack it"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32; save it as UTF-8"),
        _ if head.get(256..262) == Some(b"\0ustar") => Some("a tar archive; unpack it"),
        _ => None,
    }
}

/// Recognizes UTF-16 by its byte-order mark, or by the zero bytes of two Latin characters.
fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Decodes pieces of a text as UTF-8, or else as Windows-1252.
#[derive(Default)]
pub struct Decoder {
    has_wide_characters: bool,
    first_legacy_line: Option<u64>,
}

impl Decoder {
    /// A file that mixes the two is damaged: one label would silently become two.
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
            Some(line) if self.has_wide_characters => {
                Err(Error::malformed(line, "it is not valid UTF-8, though other lines are"))
            }
            _ => Ok(text),
        }
    }

    pub fn note(&self) -> Option<String> {
        let line = self.first_legacy_line?;
        Some(format!("line {line} is not UTF-8, and was read as Windows-1252"))
    }
}
