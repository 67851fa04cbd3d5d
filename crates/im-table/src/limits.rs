//! How large a file and its parts may be.

use std::fmt;
use std::str::FromStr;

use im_core::check;

use crate::Error;

/// The limit on expansion applies only to texts above this size.
const FREE_EXPANSION: u64 = 1 << 25;

/// A limit on what is read, so that a damaged file is refused before it fills the memory.
/// [`ReadOptions::limit`](crate::ReadOptions::limit) changes one.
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
}

/// The name, the unit and the default of each limit, in the order of their declaration.
const ALL: [(Limit, &str, &str, u64); 8] = [
    (Limit::Line, "line", "bytes in a line", 1 << 24),
    (Limit::Label, "label", "bytes in a label", 1 << 16),
    (Limit::Depth, "depth", "levels of nesting", 256),
    (Limit::Nodes, "nodes", "nodes", 1 << 31),
    (Limit::Arcs, "arcs", "listed edges", (1 << 31) - 1),
    (Limit::Unlisted, "unlisted", "declared nodes that are in no entry", 1 << 20),
    (Limit::Size, "size", "bytes", 1 << 40),
    (Limit::Expansion, "expansion", "bytes of text for each compressed byte", 200),
];

impl Limit {
    pub(crate) fn unit(self) -> &'static str {
        ALL[self as usize].2
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(ALL[*self as usize].1)
    }
}

impl FromStr for Limit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(check::one_of("the limit", name, ALL.map(|(limit, name, ..)| (limit, name)))?)
    }
}

/// The value of every limit.
#[derive(Debug, Clone, Copy)]
pub struct FileLimits([u64; ALL.len()]);

impl Default for FileLimits {
    fn default() -> Self {
        Self(ALL.map(|entry| entry.3))
    }
}

impl FileLimits {
    pub(crate) fn set(&mut self, limit: Limit, most: u64) {
        self.0[limit as usize] = most;
    }

    /// Checks the `size` that `stored` bytes have been unpacked to.
    pub(crate) fn check_unpacked(&self, size: u64, stored: u64) -> Result<(), Error> {
        self.check(Limit::Size, size)?;
        let expansion = if size > FREE_EXPANSION { size / stored.max(1) } else { 0 };
        self.check(Limit::Expansion, expansion)
    }

    #[doc(hidden)]
    #[inline]
    pub fn check(&self, limit: Limit, found: impl TryInto<u64>) -> Result<(), Error> {
        let most = self.0[limit as usize];
        match found.try_into() {
            Ok(found) if found <= most => Ok(()),
            _ => Err(Error::OverLimit { limit, most }),
        }
    }
}
