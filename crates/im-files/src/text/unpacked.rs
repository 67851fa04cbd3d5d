//! What comes out of a packed file, and the reader of gzip.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

use crate::Result;
use crate::table::ReadOptions;

/// Gzip of one or several members, with the padding that tapes and downloads leave after them. It holds the
/// current member, or `None` after the last one.
pub(crate) struct Gzip<R>(pub(crate) Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            self.0 = match skip_padding(member.get_mut())? {
                None => None,
                Some(0x1f) => self.0.take().map(|ended| GzDecoder::new(ended.into_inner())),
                Some(_) => return Err(io::Error::other("other data follow the end of the gzip")),
            };
        }
        Ok(0)
    }
}

/// Moves past zeros and white space, and tells which byte comes next.
fn skip_padding(stream: &mut impl BufRead) -> io::Result<Option<u8>> {
    loop {
        match stream.fill_buf()?.first().copied() {
            Some(byte) if byte == 0 || byte.is_ascii_whitespace() => stream.consume(1),
            next => return Ok(next),
        }
    }
}

pub(crate) type Bytes = Box<dyn Read>;

/// One file, or a workbook's sheet as delimited text.
pub(crate) struct Content {
    pub(crate) bytes: Bytes,
    /// A sheet has none.
    pub(crate) file_name: Option<String>,
    /// Why this sheet was read, if several hold data.
    pub(crate) note: Option<String>,
}

#[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
pub(crate) struct Request<'r> {
    pub(crate) options: &'r ReadOptions,
    /// Whether sheets with one column are taken for remarks.
    pub(crate) needs_columns: bool,
    /// Refuses a number of unpacked bytes that passes a limit.
    pub(crate) check_size: &'r dyn Fn(u64) -> Result<()>,
}
