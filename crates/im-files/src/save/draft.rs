//! The temporary file that takes the place of an output once it is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::destination::folder;

/// The drafts that exist. They are made, renamed and removed under this lock.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes all temporary files, for a program that a signal is about to end. No other is made or
/// renamed while the result is held.
#[must_use]
pub fn discard_drafts() -> impl Sized {
    let mut drafts = drafts();
    for path in drafts.drain(..) {
        let _ = fs::remove_file(path);
    }
    drafts
}

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Draft {
    pub(super) file: File,
    path: PathBuf,
}

impl Draft {
    /// An empty file beside `target`, with the owner and the permissions of that if it exists.
    pub(super) fn new(target: &Path) -> io::Result<Self> {
        let draft = Self::create(folder(target))?;
        if let Ok(existing) = fs::metadata(target) {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // A member of the group may set that, but only root the owner.
                let _ = fchown(&draft.file, None, Some(existing.gid()));
                let _ = fchown(&draft.file, Some(existing.uid()), None);
            }
            draft.file.set_permissions(existing.permissions())?;
        }
        Ok(draft)
    }

    pub(super) fn replace(self, target: &Path) -> io::Result<()> {
        // macOS asks the drive itself to flush, which a network volume refuses as ENOTSUP or ENOTTY.
        let is_refusal = |error: &io::Error| {
            cfg!(target_vendor = "apple") && matches!(error.raw_os_error(), Some(45 | 25))
                || matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        };
        let synced = self.file.sync_data();
        synced.or_else(|error| if is_refusal(&error) { Ok(()) } else { Err(error) })?;
        let mut drafts = drafts();
        fs::rename(&self.path, target)?;
        drafts.retain(|path| *path != self.path);
        Ok(())
    }

    fn create(folder: &Path) -> io::Result<Self> {
        let mut drafts = drafts();
        let created = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        let (file, path) = created.keep()?;
        drafts.push(path.clone());
        Ok(Self { file, path })
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        for path in drafts().extract_if(.., |path| *path == self.path) {
            let _ = fs::remove_file(path);
        }
    }
}
