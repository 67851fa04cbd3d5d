//! Single things that a caller can say about a file.

use crate::text::encoding::Encoding;
use crate::text::number::Decimal;

/// Where a column is.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// Under this name in the header, or in the attributes of an edge.
    Named(String),
    /// At this position, counted from 0.
    At(usize),
    /// Nowhere, whatever the file has.
    Absent,
}

/// One thing that a caller can say about a file. [`ReadOptions`](crate::table::ReadOptions) has a method for each.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`ReadOptions::header`](crate::table::ReadOptions::header).
    Header(bool),
    /// [`ReadOptions::column`](crate::table::ReadOptions::column).
    Column(String, Field),
    /// [`ReadOptions::delimiter`](crate::table::ReadOptions::delimiter).
    Delimiter(char),
    /// [`ReadOptions::decimal`](crate::table::ReadOptions::decimal).
    Decimal(Decimal),
    /// [`ReadOptions::comments`](crate::table::ReadOptions::comments).
    Comments(String),
    /// [`ReadOptions::encoding`](crate::table::ReadOptions::encoding).
    Encoding(Encoding),
    /// [`ReadOptions::sheet`](crate::table::ReadOptions::sheet).
    Sheet(String),
}

/// One way to read an [ambiguous](crate::Error::Ambiguous) file, and the options that select it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interpretation {
    /// What the file then holds, such as "an adjacency list".
    pub meaning: &'static str,
    /// The name of the graph format to give, if one is needed.
    pub format: Option<&'static str>,
    /// The settings to give.
    pub settings: Vec<Setting>,
}

impl Interpretation {
    pub(crate) fn new(meaning: &'static str, settings: impl IntoIterator<Item = Setting>) -> Self {
        Self { meaning, format: None, settings: settings.into_iter().collect() }
    }
}
