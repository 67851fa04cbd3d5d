//! A problem's data, from files or from memory.

mod advice;
mod agreement;
mod cascades;
mod files;
mod log;
mod network;
pub(crate) mod nodes;
mod reading;
mod spelling;
pub(crate) mod thresholds;
mod weights;

use std::path::{Path, PathBuf};

pub use files::Files;
use im_diffusion::{CascadeLog, RetweetLog};
use im_graph::Graph;
use im_submodular::allocation::Instance;
pub(crate) use reading::{Reading, is_stdin};
pub(crate) use weights::WeightNeeds;
pub use weights::Weights;

/// Data, or the file that holds it. It converts from a path, and from the data itself.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Input<T> {
    /// A file, which is read when the problem is solved. `-` is standard input.
    File(PathBuf),
    /// The data.
    Memory(T),
}

impl<T> Input<T> {
    pub(crate) fn file(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Memory(_) => None,
        }
    }

    /// The file's name, for a message; `otherwise` if there is no file.
    pub(crate) fn name(&self, otherwise: &str) -> String {
        self.file().map_or_else(|| otherwise.to_owned(), |path| path.display().to_string())
    }
}

macro_rules! conversions {
    (files: $($path:ty),*; data: $($data:ty),*) => {
        $(impl<T> From<$path> for Input<T> {
            fn from(path: $path) -> Self {
                Self::File(path.into())
            }
        })*

        $(impl From<$data> for Input<$data> {
            fn from(data: $data) -> Self {
                Self::Memory(data)
            }
        }

        impl From<&$data> for Input<$data> {
            fn from(data: &$data) -> Self {
                Self::Memory(data.clone())
            }
        })*
    };
}

conversions! {
    files: &str, String, &String, &Path, PathBuf, &PathBuf;
    data: CascadeLog, Graph, Instance, RetweetLog
}
