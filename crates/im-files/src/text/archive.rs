//! Zip archives: those that hold one file, and workbooks.
//!
//! The list of files is at the end, and the input may be a pipe, so the archive is kept in memory.
//! Its file is unpacked as it is read.

use std::io::{self, Cursor, Read};
use std::rc::Rc;

use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::Bytes;
use super::unpacked::{Content, Request};
use crate::error::{Error, Result, refuse_if, unreadable};
#[cfg(feature = "xlsx")]
use crate::text::workbook::sheet;

/// The most files of an archive that an error names.
const MOST_NAMED: usize = 10;

/// Documents that are zip archives inside, by how the name of one of their files ends.
const DOCUMENTS: [(&str, &str); 7] = [
    ("META-INF/manifest.xml", "an OpenDocument file (ods); save it as xlsx or CSV"),
    ("xl/workbook.bin", "a binary workbook (xlsb); save it as xlsx or CSV"),
    ("Index/Document.iwa", "a Numbers document; export it as xlsx or CSV"),
    ("word/document.xml", "a Word document; save its table as CSV"),
    (".npy", "a NumPy or SciPy archive (npz); save it as CSV or Matrix Market"),
    ("Project_xml", "a Gephi project; export its graph as GEXF"),
    (".xgmml", "a Cytoscape session or network; export it as GraphML"),
];

pub(crate) fn open(mut stream: impl Read, request: &Request) -> Result<Content> {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes)?;
    let bytes = Rc::from(bytes);
    let directory = ZipArchive::new(Cursor::new(Rc::clone(&bytes))).map_err(damaged)?;
    let mut archive = Archive { bytes, directory };
    let files = archive.files()?;

    if let Some(book) = files.iter().find(|file| file.1.eq_ignore_ascii_case("xl/workbook.xml")) {
        archive.measure(request)?;
        let settings = io::read_to_string(archive.unpack(book.0)?).unwrap_or_default();
        return sheet(&archive.bytes, files.len(), &settings, request);
    }
    for (ending, kind) in DOCUMENTS {
        refuse_if(files.iter().any(|(_, name)| name.ends_with(ending)), kind)?;
    }
    if files.len() > 1 {
        let names: Vec<_> = files.iter().take(MOST_NAMED).map(|(_, name)| name).collect();
        let held = format!("{} files, {names:?}", files.len());
        return Err(unreadable(format!("the zip archive holds {held}; unpack the one to read")));
    }
    let (index, name) = files.first().ok_or(Error::Unsupported("a zip archive without files"))?;
    Ok(Content { bytes: archive.unpack(*index)?, file_name: Some(name.clone()), note: None })
}

struct Archive {
    bytes: Rc<[u8]>,
    directory: ZipArchive<Cursor<Rc<[u8]>>>,
}

impl Archive {
    /// The index and name of each file, without folders and what macOS adds.
    fn files(&self) -> Result<Vec<(usize, String)>> {
        let mut files = Vec::new();
        for (index, name) in self.directory.file_names().enumerate() {
            let name = name.map_err(damaged)?.replace('\\', "/");
            let is_added =
                |part: &str| matches!(part, "__MACOSX" | ".DS_Store") || part.starts_with("._");
            if !name.ends_with('/') && !name.split('/').any(is_added) {
                files.push((index, name));
            }
        }
        Ok(files)
    }

    /// The zip crate's own reader borrows the archive, so it could not be returned.
    fn unpack(&mut self, index: usize) -> Result<Bytes> {
        let file = self.directory.by_index_raw(index).map_err(damaged)?;
        let mut packed = Cursor::new(Rc::clone(&self.bytes));
        packed.set_position(file.data_start().unwrap_or_default());
        let packed = packed.take(file.compressed_size());
        refuse_if(file.encrypted(), "a zip archive with a password; unpack it")?;
        let bytes: Bytes = match file.compression() {
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
            _ => Err(Error::Unsupported("a zip archive not packed with Deflate; unpack it"))?,
        };
        Ok(Box::new(Verified { bytes: CrcReader::new(bytes), checksum: file.crc32() }))
    }

    /// calamine knows no limits, so all parts are unpacked once first to measure them.
    fn measure(&mut self, request: &Request) -> Result<()> {
        let mut size = 0;
        for index in 0..self.directory.len() {
            let mut part = self.unpack(index)?;
            while let count @ 1.. = io::copy(&mut part.by_ref().take(1 << 20), &mut io::sink())? {
                size += count;
                (request.check_size)(size)?;
            }
        }
        Ok(())
    }
}

#[cfg(not(feature = "xlsx"))]
fn sheet(_: &[u8], _: usize, _: &str, _: &Request) -> Result<Content> {
    Err(Error::Unsupported("a workbook; build with the feature `xlsx`, or save it as CSV"))
}

fn damaged(cause: ZipError) -> Error {
    unreadable(format!("the zip archive or workbook is damaged or cut short ({cause})"))
}

/// A stream that fails at its end unless it has the checksum.
struct Verified {
    bytes: CrcReader<Bytes>,
    checksum: u32,
}

impl Read for Verified {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.bytes.crc().sum() != self.checksum {
            let problem = "the zip archive or workbook is damaged: a checksum is wrong";
            return Err(io::Error::other(problem));
        }
        Ok(count)
    }
}
