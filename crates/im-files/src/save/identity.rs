//! Which file an open handle is, where the system tells.

use std::fs::{File, Metadata};

pub(super) use system::{duplicate, is_pipe, is_same, is_two_way};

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
    pub(crate) fn is_two_way(metadata: &Metadata) -> bool {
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

    pub(crate) fn is_two_way(_: &Metadata) -> bool {
        false
    }

    pub(crate) fn duplicate<Stream>(_: Stream) -> Option<File> {
        None
    }
}
