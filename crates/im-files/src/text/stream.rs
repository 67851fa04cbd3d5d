//! From a file to the bytes of its text: compression, workbooks, encodings and size.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::rc::Rc;
use std::sync::Arc;

use flate2::bufread::GzDecoder;
use im_core::check;

use super::encoding::transcoded;
use super::unpacked::{Gzip, Request};
use super::{Bytes, Encoding, archive, signature};
use crate::error::refuse_if;
use crate::source::Content;
use crate::table::{Limit, ReadOptions};
use crate::{Error, Frame, Result, Source};

/// The bytes from which the kind of file is recognized.
const HEAD_SIZE: u64 = 4096;
/// The most layers of gzip and zip that are unpacked.
const MOST_LAYERS: usize = 3;

/// An unpacked text in UTF-8, which has not been validated yet.
pub(crate) struct Stream {
    /// The first few thousand bytes, which `bytes` still holds too.
    pub(crate) head: Vec<u8>,
    pub(crate) bytes: BufReader<Bytes>,
    /// The encoding that the options or the file gave.
    pub(crate) encoding: Option<Encoding>,
    /// The file's name in its zip archive.
    pub(crate) inner_name: Option<String>,
    /// Which sheet was read, if several hold data.
    pub(crate) note: Option<String>,
    /// A table in memory, which takes the place of the text.
    pub(crate) frame: Option<Arc<Frame>>,
}

impl Stream {
    /// Opens a text that may also be JSON or XML. If the caller `needs_columns`, sheets with just one are
    /// taken for remarks, and it must report the [`note`](Self::note).
    pub(crate) fn open(data: &Source, options: &ReadOptions, needs_columns: bool) -> Result<Self> {
        let mark = options.decimal.unwrap_or('.');
        check::that(".,".contains(mark), "the decimal mark", mark, "a point or a comma")?;
        let encoding = options.encoding.as_deref().map(Encoding::named).transpose()?;
        let not_opened = |cause| Error::File { action: "read", path: data.name().into(), cause };
        let stream: Bytes = match &data.content {
            Content::File if data.is_stdin() => Box::new(io::stdin()),
            Content::File => Box::new(File::open(data.name()).map_err(not_opened)?),
            Content::Bytes(bytes) => Box::new(Cursor::new(bytes.clone())),
            Content::Table(frame) => {
                return Ok(Self { frame: Some(frame.clone()), ..Self::of(io::empty())? });
            }
            Content::Edges(_) => return Err(Error::Unusable("it is a graph, not a table".into())),
        };
        let (limits, watched) = (options.limits, options.clone());
        let stored = Rc::new(Cell::new(0));
        let counter = Rc::clone(&stored);
        let check_memory = limits.memory_watch();
        let check = move |size| {
            counter.set(size);
            watched.check_wanted()?;
            limits.check(Limit::Size, size).and_then(|()| check_memory(size))
        };
        let mut source = Self::of(Watched { stream, size: 0, check })?;
        let check_memory = Rc::new(limits.memory_watch());
        let check_size =
            move |size| limits.check_unpacked(size, stored.get()).and_then(|()| check_memory(size));

        let (mut inner_name, mut note, mut is_sheet) = (None, None, false);
        for _ in 0..MOST_LAYERS {
            let stream: Bytes = if source.head.starts_with(b"\x1f\x8b") {
                Box::new(Gzip(Some(GzDecoder::new(source.bytes))))
            } else if matches!(source.head.get(..4), Some(b"PK\x03\x04" | b"PK\x05\x06")) {
                let request = Request { options, needs_columns, check_size: &check_size };
                let content = archive::open(source.bytes, &request)?;
                is_sheet = content.file_name.is_none();
                inner_name = content.file_name.or(inner_name);
                note = content.note;
                content.bytes
            } else {
                break;
            };
            source = Self::of(Watched { stream, size: 0, check: check_size.clone() })?;
        }

        let encoding = encoding.or_else(|| Encoding::of_xml(&source.head));
        if !is_sheet {
            signature::check(&source.head)?;
            refuse_if(options.sheet.is_some(), "no workbook, so it has no sheets")?;
            source = Self::of(transcoded(source.bytes, encoding))?;
        }
        Ok(Self { encoding, inner_name, note, ..source })
    }

    fn of(mut bytes: impl Read + 'static) -> Result<Self> {
        let mut head = Vec::new();
        bytes.by_ref().take(HEAD_SIZE).read_to_end(&mut head)?;
        let whole: Bytes = Box::new(Cursor::new(head.clone()).chain(bytes));
        let bytes = BufReader::with_capacity(1 << 16, whole);
        Ok(Self { head, bytes, encoding: None, inner_name: None, note: None, frame: None })
    }
}

/// A stream that tells `check` how much has been read.
struct Watched<F> {
    stream: Bytes,
    size: u64,
    check: F,
}

impl<F: Fn(u64) -> Result<()>> Read for Watched<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.size += count as u64;
        (self.check)(self.size).map_err(io::Error::other)?;
        Ok(count)
    }
}
