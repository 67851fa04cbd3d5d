//! Whether two names, or a name and a stream, are one file.

use std::fs::{self, File, Metadata};
use std::path::Path;

use super::destination::{folder, follow_links};

/// Whether writing to `output` would change the file `other`, which need not exist yet.
pub fn would_overwrite(output: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        let target = follow_links(path);
        // On Windows, only the canonical name of the file itself has the case in which it is stored.
        let in_folder = || Some(folder(&target).canonicalize().ok()?.join(target.file_name()?));
        target.canonicalize().ok().or_else(in_folder)
    };
    match (fs::metadata(output), fs::metadata(other)) {
        (Ok(output), _) if is_two_way(&output) => false,
        (Ok(output), Ok(other)) if is_same(&output, &other) => true,
        _ => place(output).is_some_and(|output| Some(output) == place(other)),
    }
}

pub(super) use system::{duplicate, is_pipe, is_same};

use self::system::is_two_way;

#[cfg(unix)]
mod system {
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};

    use super::{File, Metadata};

    pub(crate) fn is_same(one: &Metadata, other: &Metadata) -> bool {
        one.dev() == other.dev() && one.ino() == other.ino()
    }

    pub(crate) fn is_pipe(metadata: &Metadata) -> bool {
        metadata.file_type().is_fifo()
    }

    /// A terminal or a socket is read and written without loss.
    pub(super) fn is_two_way(metadata: &Metadata) -> bool {
        metadata.file_type().is_char_device() || metadata.file_type().is_socket()
    }

    /// A second handle of a standard stream, if that is open.
    pub(crate) fn duplicate(stream: impl AsFd) -> Option<File> {
        stream.as_fd().try_clone_to_owned().ok().map(File::from)
    }
}

/// Elsewhere the standard library does not tell which file a handle is, and names must do.
#[cfg(not(unix))]
mod system {
    use super::{File, Metadata};

    pub(crate) fn is_same(_: &Metadata, _: &Metadata) -> bool {
        false
    }

    /// Any stream may be one.
    pub(crate) fn is_pipe(_: &Metadata) -> bool {
        true
    }

    pub(super) fn is_two_way(_: &Metadata) -> bool {
        false
    }

    pub(crate) fn duplicate<Stream>(_: Stream) -> Option<File> {
        None
    }
}
