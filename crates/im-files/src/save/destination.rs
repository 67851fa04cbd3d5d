//! What the name of an output leads to.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf, is_separator};

use super::identity::{duplicate, is_same, is_two_way};

/// The most symbolic links in a chain, as on Linux.
const MOST_LINKS: usize = 40;

pub(super) enum Destination {
    /// A regular file to create or replace, at the end of any links.
    File(PathBuf),
    /// Standard output or error. It shares their position, so neither writes over the other.
    Standard(File),
    /// A pipe, a device, or a file that is named by an open descriptor.
    Stream,
}

impl Destination {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let target = follow_links(path);
        let metadata = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Self::new_file(target),
            found => found?,
        };
        if metadata.is_dir() {
            return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
        }
        let is_target = |stream: &File| stream.metadata().is_ok_and(|own| is_same(&own, &metadata));
        if metadata.is_file() && duplicate(io::stdin()).is_some_and(|input| is_target(&input)) {
            return Err(io::Error::other("it is an input of this command, as standard input"));
        }
        let outputs = [duplicate(io::stdout()), duplicate(io::stderr())];
        if let Some(stream) = outputs.into_iter().flatten().find(is_target) {
            io::stdout().flush()?;
            return Ok(Self::Standard(stream));
        }
        // Root could write to a read-only file. For a descriptor, the link's mode shows how it was opened.
        if fs::symlink_metadata(&target)?.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
        if !metadata.is_file() || is_descriptor(&target) {
            return Ok(Self::Stream);
        }
        // Renaming checks only the permissions of the folder, so those of the file are checked here.
        File::options().write(true).open(&target)?;
        Ok(Self::File(target))
    }

    fn new_file(target: PathBuf) -> io::Result<Self> {
        let problem = if is_descriptor(&target) {
            "that descriptor is not open"
        } else if target.file_name().is_none() || target.to_string_lossy().ends_with(is_separator) {
            "it is not the name of a file"
        } else if !folder(&target).is_dir() {
            "its folder does not exist"
        } else {
            return Ok(Self::File(target));
        };
        Err(io::Error::new(ErrorKind::NotFound, problem))
    }
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a chain of symbolic links ends, whether or not a file is there. A descriptor ends it too.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder(&path).join(next),
            _ => break,
        }
    }
    path
}

/// Whether `path` is like `/dev/fd/3` or `/proc/self/fd/3`.
fn is_descriptor(path: &Path) -> bool {
    folder(path).canonicalize().is_ok_and(|folder| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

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
