//! From a file to the bytes of its text: compression, workbooks, encodings and size.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flate2::bufread::GzDecoder;

use crate::Error;
use crate::error::refuse_if;
use crate::frame::Frame;
use crate::source::Content;
use crate::table::{Encoding, Limit, ReadOptions};
use crate::text::archive::{self, Request};
use crate::text::encoding::transcoded;
use crate::text::gzip::Gzip;
use crate::text::signature;

/// So many bytes tell what kind of file this is.
const HEAD_SIZE: u64 = 4096;
/// So many layers of gzip and zip are unpacked.
const MOST_LAYERS: usize = 3;

pub(crate) type Bytes = Box<dyn Read>;

/// A text that should be UTF-8.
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
    pub(crate) fn open(
        data: &crate::Source,
        options: &ReadOptions,
        needs_columns: bool,
    ) -> Result<Self, Error> {
        let unreadable =
            |cause| Error::File { action: "read", path: data.name().to_owned(), cause };
        let stream: Bytes = match &data.content {
            Content::File if data.is_stdin() => Box::new(io::stdin()),
            Content::File => Box::new(File::open(data.name()).map_err(unreadable)?),
            Content::Bytes(bytes) => Box::new(Cursor::new(bytes.clone())),
            Content::Table(frame) => {
                return Ok(Self { frame: Some(frame.clone()), ..Self::of(Box::new(io::empty()))? });
            }
            Content::Edges(_) => return Err(Error::Unusable("it is a graph, not a table".into())),
        };
        let is_abandoned = options.is_abandoned.clone();
        let limits = options.limits;
        let stored = Rc::new(Cell::new(0));
        let counter = Rc::clone(&stored);
        let check_memory = limits.memory_watch();
        let mut source = Self::of(Watched::boxed(stream, move |size| {
            counter.set(size);
            check_wanted(&is_abandoned)?;
            limits.check(Limit::Size, size).and_then(|()| check_memory(size))
        }))?;
        let check_memory = Rc::new(limits.memory_watch());
        let check_size =
            move |size| limits.check_unpacked(size, stored.get()).and_then(|()| check_memory(size));

        let (mut inner_name, mut note, mut is_sheet) = (None, None, false);
        for _ in 0..MOST_LAYERS {
            let unpacked = if source.head.starts_with(b"\x1f\x8b") {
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
            source = Self::of(Watched::boxed(unpacked, check_size.clone()))?;
        }

        let encoding = options.encoding.or_else(|| Encoding::of_xml(&source.head));
        if !is_sheet {
            signature::check(&source.head)?;
            refuse_if(options.sheet.is_some(), "no workbook, so it has no sheets")?;
            source = Self::of(Box::new(transcoded(source.bytes, encoding)))?;
        }
        Ok(Self { encoding, inner_name, note, ..source })
    }

    pub(crate) fn only_table(self) -> Result<Self, Error> {
        if signature::is_json(&self.head) {
            return Err(Error::Json);
        }
        refuse_if(signature::is_xml(&self.head), "XML, not a table; save it as CSV").map(|()| self)
    }

    fn of(mut bytes: Bytes) -> Result<Self, Error> {
        let mut head = Vec::new();
        bytes.by_ref().take(HEAD_SIZE).read_to_end(&mut head)?;
        let whole: Bytes = Box::new(Cursor::new(head.clone()).chain(bytes));
        let bytes = BufReader::with_capacity(1 << 16, whole);
        Ok(Self { head, bytes, encoding: None, inner_name: None, note: None, frame: None })
    }
}

/// A stream that tells `check` how much has been read.
struct Watched<R, F> {
    stream: R,
    size: u64,
    check: F,
}

impl<R: Read + 'static, F: Fn(u64) -> Result<(), Error> + 'static> Watched<R, F> {
    fn boxed(stream: R, check: F) -> Bytes {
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

/// Fails once the caller no longer waits for the answer.
pub(crate) fn check_wanted(is_abandoned: &AtomicBool) -> Result<(), Error> {
    if is_abandoned.load(Ordering::Relaxed) {
        Err(unreadable("the call was abandoned"))
    } else {
        Ok(())
    }
}

/// A failure of the file as a whole, which no line shows.
pub(crate) fn unreadable(problem: impl Into<String>) -> Error {
    io::Error::other(problem.into().replace(char::is_control, " ")).into()
}
