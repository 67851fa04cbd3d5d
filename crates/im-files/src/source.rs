//! Where data comes from: a file or memory.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Edges, Frame};

/// Data that has yet to be read. It converts from a path, in which `-` is standard input, from the bytes of a
/// file, and from a [`Frame`] or [`Edges`]. Clones share the data.
#[derive(Clone, PartialEq)]
pub struct Source {
    name: PathBuf,
    pub(crate) content: Content,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Content {
    File,
    Bytes(Arc<[u8]>),
    Table(Arc<Frame>),
    Edges(Arc<Edges>),
}

impl Source {
    /// Gives data in memory the name that messages and options call it by. A file keeps its own.
    #[must_use]
    pub fn named(self, name: impl Into<PathBuf>) -> Self {
        if self.content == Content::File { self } else { Self { name: name.into(), ..self } }
    }

    /// The file's path, or the name of the data.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The path, if it is a file.
    pub fn path(&self) -> Option<&Path> {
        matches!(self.content, Content::File).then_some(&self.name)
    }

    /// Whether it has lines of text, which a table or a graph in memory has not.
    pub fn is_text(&self) -> bool {
        matches!(self.content, Content::File | Content::Bytes(_))
    }

    /// The nodes, if it is a list of [`Edges`].
    pub fn labels(&self) -> Option<&im_graph::Labels> {
        if let Content::Edges(edges) = &self.content { Some(&edges.labels) } else { None }
    }

    /// Whether it is standard input.
    pub fn is_stdin(&self) -> bool {
        self.path().is_some_and(|path| path.as_os_str() == "-")
    }

    /// Whether it can be read a second time, as a pipe cannot.
    pub fn is_rereadable(&self) -> bool {
        !self.is_stdin() && self.path().is_none_or(Path::is_file)
    }

    /// What a report calls it: "file", "table" or "graph".
    pub fn kind(&self) -> &'static str {
        match self.content {
            Content::File | Content::Bytes(_) => "file",
            Content::Table(_) => "table",
            Content::Edges(_) => "graph",
        }
    }

    /// The place of a row's [`line`](crate::table::Row::line) in words. Rows in memory count from 0.
    pub fn place(&self, line: u64) -> String {
        if self.is_text() {
            format!("line {line}")
        } else {
            format!("row {}", line.saturating_sub(FIRST_ROW))
        }
    }
}

/// The line that stands for the first row of a [`Frame`]. Its header has the line before.
pub(crate) const FIRST_ROW: u64 = 2;

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.display().fmt(f)
    }
}

macro_rules! conversions {
    ($($kind:ty),* => |$data:ident| $source:expr) => {$(
        impl From<$kind> for Source {
            fn from($data: $kind) -> Self {
                $source
            }
        }
    )*};
}

conversions!(&str, String, &String, &Path, &PathBuf => |path| PathBuf::from(path).into());
conversions!(PathBuf => |name| Self { name, content: Content::File });
conversions!(&[u8] => |bytes| Self { name: PathBuf::new(), content: Content::Bytes(bytes.into()) });
conversions!(Frame => |table| Self { name: "<table>".into(), content: Content::Table(table.into()) });
conversions!(Edges => |edges| Self { name: "<graph>".into(), content: Content::Edges(edges.into()) });
conversions!(&Source => |source| source.clone());
