//! Output that loses nothing: a file is replaced in one step, and a stream is added to.

mod csv;
mod destination;
mod draft;
mod identity;

use std::fs::File;
use std::io::{IsTerminal, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use im_core::check;

pub(crate) use self::csv::{inert, needs_guard};
pub use self::csv::{unguarded, write_csv};
use self::destination::Destination;
pub use self::destination::would_overwrite;
use self::draft::Draft;
pub use self::draft::discard_drafts;
use self::identity::is_pipe;
use crate::text::printable::escaped;
use crate::{Error, Result};

/// No format has a longer extension, and the random end of a name from `mktemp` is longer.
const LONGEST_EXTENSION: usize = 8;

/// Lets `fill` write the file at `path`, gzipped if its name ends in `.gz`.
///
/// The bytes go to a temporary file that is renamed once it is whole, so a failure leaves an existing file
/// as it was. The file keeps its permissions, and a symbolic link to it stays. A pipe, a device or an
/// open descriptor such as `/dev/stdout` is added to instead.
///
/// # Errors
/// If `fill` fails, or the file cannot be written.
pub fn replace_file(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    let is_gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let write = || match Destination::of(path)? {
        Destination::File(target) => {
            let draft = Draft::new(&target)?;
            write_to(&draft.file, is_gzip, fill)?;
            Ok(draft.replace(&target)?)
        }
        Destination::Standard(stream) => write_to(&stream, is_gzip, fill),
        Destination::Stream => write_to(&File::options().append(true).open(path)?, is_gzip, fill),
    };
    write().map_err(|error| match error {
        Error::Io(cause) => unwritable(path, cause),
        other => other,
    })
}

fn unwritable(path: &Path, cause: std::io::Error) -> Error {
    Error::File { action: "write", path: path.to_owned(), cause }
}

/// Refuses now what [`replace_file`] would refuse after a long computation. It changes no file.
///
/// # Errors
/// If `path` is a folder, a read-only file or the file that is standard input, a device that takes no
/// bytes, or its folder takes no new file.
pub fn check_writable(path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    let checked = Destination::of(path).and_then(|destination| match destination {
        Destination::File(target) => Draft::new(&target)?.file.write_all(b"\n"),
        // Opening a pipe would wait for its reader, and closing it would end that.
        Destination::Stream if !is_pipe(&path.metadata()?) => {
            File::options().append(true).open(path)?.write(&[]).map(drop)
        }
        Destination::Standard(_) | Destination::Stream => Ok(()),
    });
    checked.map_err(|cause| unwritable(path, cause))
}

/// The extension before any `.gz`, in lower case; empty if there is none.
pub fn extension(path: impl AsRef<Path>) -> String {
    let name = path.as_ref().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// Refuses a name that promises a format. `expected` says what is written instead.
///
/// Names for any text promise none, and nor do `.hidden`, `run-0.5` and `tmp.Zk3vQ81xLp`.
///
/// # Errors
/// For any other extension.
pub fn check_plain_name(path: &Path, expected: &str) -> Result<()> {
    let extension = extension(path);
    let names_format = path.extension().is_some()
        && extension.len() <= LONGEST_EXTENSION
        && extension.chars().all(|c| c.is_ascii_alphanumeric())
        && extension.contains(char::is_alphabetic);
    let is_text = ["txt", "text", "out", "dat", "log", "tmp"].contains(&&*extension);
    let name = format_args!("the extension of {}", path.display());
    Ok(check::that(!names_format || is_text, name, &extension, expected)?)
}

fn write_to(
    mut file: &File,
    is_gzip: bool,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    if file.is_terminal() {
        let mut bytes = Vec::new();
        fill(&mut bytes)?;
        let text = escaped(&String::from_utf8_lossy(&bytes), &['\n', '\t']);
        Ok(file.write_all(text.as_bytes())?)
    } else if is_gzip {
        let mut encoder = GzEncoder::new(file, Compression::fast());
        fill(&mut encoder)?;
        Ok(encoder.try_finish()?)
    } else {
        fill(&mut file)
    }
}
