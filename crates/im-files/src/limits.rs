//! How large a file and its parts may be.

use std::cell::{Cell, OnceCell};
use std::fmt;
use std::str::FromStr;

use im_core::{check, memory};

use crate::Error;

/// The limit on expansion applies only to texts above this size.
const FREE_EXPANSION: u64 = 1 << 25;

/// Stands for the default that follows the memory.
const BY_MEMORY: u64 = u64::MAX;
/// The memory is looked at after each so many bytes of a file.
const BYTES_BETWEEN_PROBES: u64 = 1 << 21;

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
    /// Bytes of memory that reading a file may take: a quarter of what the process may still have, since a graph
    /// takes several times as much while it is built.
    Memory,
}

/// The name, the unit and the default of each limit, in the order of their declaration.
const ALL: [(Limit, &str, &str, u64); 9] = [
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
pub(crate) struct FileLimits([u64; ALL.len()]);

impl Default for FileLimits {
    fn default() -> Self {
        Self(ALL.map(|entry| entry.3))
    }
}

impl FileLimits {
    pub(crate) fn set(&mut self, limit: Limit, most: u64) {
        self.0[limit as usize] = most;
    }

    /// The value of one limit.
    pub(crate) fn most(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Checks the `size` that `stored` bytes have been unpacked to.
    pub(crate) fn check_unpacked(&self, size: u64, stored: u64) -> Result<(), Error> {
        self.check(Limit::Size, size)?;
        let expansion = if size > FREE_EXPANSION { size / stored.max(1) } else { 0 };
        self.check(Limit::Expansion, expansion)
    }

    /// A check of the memory that has been taken since the start of a file, given the bytes read.
    pub(crate) fn memory_watch(&self) -> impl Fn(u64) -> Result<(), Error> + use<> {
        let given = Some(self.most(Limit::Memory)).filter(|&most| most != BY_MEMORY);
        let (start, last_probe) = (OnceCell::new(), Cell::new(0));
        move |size| {
            if size.abs_diff(last_probe.get()) < BYTES_BETWEEN_PROBES {
                return Ok(());
            }
            last_probe.set(size);
            let most = || given.unwrap_or_else(|| (memory::available() / 4.0) as u64);
            let &(before, most) = start.get_or_init(|| (memory::allocated(), most()));
            let is_over = memory::allocated() - before > most as f64;
            if is_over { Err(Error::OverLimit { limit: Limit::Memory, most }) } else { Ok(()) }
        }
    }

    #[inline]
    pub(crate) fn check(&self, limit: Limit, found: impl TryInto<u64>) -> Result<(), Error> {
        match found.try_into() {
            Ok(found) if found <= self.most(limit) => Ok(()),
            _ => Err(Error::OverLimit { limit, most: self.most(limit) }),
        }
    }
}
