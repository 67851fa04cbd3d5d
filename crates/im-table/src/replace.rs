//! Files that are replaced in one step.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::Error;

/// Lets `fill` write the file at `path`, gzipped if its name ends in `.gz`.
///
/// The bytes go to a temporary file that is renamed once it is whole, so a failure leaves an existing file
/// as it was.
///
/// # Errors
/// If `fill` fails, or the file cannot be written.
pub fn replace_file(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let path = path.as_ref();
    let written = replace(path, |mut file| {
        if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("gz")) {
            return fill(&mut file);
        }
        let mut encoder = GzEncoder::new(file, Compression::fast());
        fill(&mut encoder)?;
        Ok(encoder.try_finish()?)
    });
    written.map_err(|error| error.in_file("write", path))
}

/// The extension before any `.gz`, in lower case; empty if there is none.
pub fn extension(path: impl AsRef<Path>) -> String {
    let name = path.as_ref().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> Result<(), Error>) -> Result<(), Error> {
    // Renaming would replace a link or a device, and not write through it.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fill(&File::create(path)?);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let draft = tempfile::Builder::new()
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
    fill(draft.as_file())?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_data()?;
    draft.persist(path).map_err(io::Error::from)?;
    Ok(())
}
