//! The options of a file as values, which errors offer and fronts parse.

use crate::format::Format;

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

/// One thing that a caller can say about a file.  [`ReadOptions::with`](crate::table::ReadOptions::with) applies it.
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
    Decimal(char),
    /// [`ReadOptions::comments`](crate::table::ReadOptions::comments).
    Comments(String),
    /// [`ReadOptions::encoding`](crate::table::ReadOptions::encoding).
    Encoding(String),
    /// [`ReadOptions::sheet`](crate::table::ReadOptions::sheet).
    Sheet(String),
    /// [`Reader::format`](crate::graph::Reader::format). Only a graph has one.
    Format(Format),
}

/// One way to read an ambiguous file: what it then holds, and the settings that select this way.
pub(crate) type Interpretation = (&'static str, Vec<Setting>);

impl Format {
    /// Choosing this format, as a way to read an ambiguous file.
    pub(crate) fn meaning(self, meaning: &'static str) -> Interpretation {
        (meaning, vec![Setting::Format(self)])
    }
}
