//! How large a file and its parts may be.

use std::fmt;
use std::str::FromStr;

use im_core::check;

/// Stands for the default that follows the memory.
pub(crate) const BY_MEMORY: u64 = u64::MAX;

/// A limit on what is read, so that a damaged file is refused before it fills the memory.
/// [`ReadOptions::limit`](crate::table::ReadOptions::limit) changes one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in a line, a quoted field, an XML tag or a JSON value: 16 MiB.
    Line,
    /// Bytes in a label: 64 KiB.
    Label,
    /// Levels of nesting in GML, XML and JSON: 256.
    Depth,
    /// Nodes: 2³¹.
    Nodes,
    /// Edges as listed, before repeats merge: 2³¹ − 1.
    Arcs,
    /// Nodes that a declared size adds, beyond two for each line of the file: 2²⁰.
    Unlisted,
    /// Bytes after decompression: 1 TiB.
    Size,
    /// How many times larger than its gzip, zip or workbook a text of over 32 MiB may be: 200.
    Expansion,
    /// Bytes of memory that reading a file may take: a quarter of what the process may still have, since a graph
    /// takes several times as much while it is built.
    Memory,
}

/// The name, the unit and the default of each limit, in the order of their declaration.
pub(crate) const LIMITS: [(Limit, &str, &str, u64); 9] = [
    (Limit::Line, "line", "bytes in a line", 1 << 24),
    (Limit::Label, "label", "bytes in a label", 1 << 16),
    (Limit::Depth, "depth", "levels of nesting", 256),
    (Limit::Nodes, "nodes", "nodes", 1 << 31),
    (Limit::Arcs, "arcs", "listed edges", (1 << 31) - 1),
    (Limit::Unlisted, "unlisted", "declared nodes that are in no entry", 1 << 20),
    (Limit::Size, "size", "bytes", 1 << 40),
    (Limit::Expansion, "expansion", "bytes of text for each compressed byte", 200),
    (Limit::Memory, "memory", "bytes of memory needed for the file", BY_MEMORY),
];

impl Limit {
    pub(crate) fn unit(self) -> &'static str {
        LIMITS[self as usize].2
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(LIMITS[*self as usize].1)
    }
}

impl FromStr for Limit {
    type Err = im_core::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        check::one_of("the limit", name, LIMITS.map(|(limit, name, ..)| (limit, name)))
    }
}
