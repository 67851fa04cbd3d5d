//! What can go wrong in building, reading or analysing a graph.

use std::io;
use std::path::PathBuf;

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or list of nodes.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// A file could not be opened or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    File {
        /// What was tried.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The operating system's reason.
        cause: io::Error,
    },
    /// A stream failed midway, for instance because its compressed data is cut short.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The input has nothing but blank lines, comments or a header.
    #[error("the file holds no data")]
    Empty,
    /// A line cannot be understood.
    #[error("line {line}: {problem}")]
    Malformed {
        /// The line's number, counted from 1.
        line: u64,
        /// What is wrong with it.
        problem: String,
    },
    /// A line could be a header or data.
    #[error("line {line} ({text:?}) could be a header or data")]
    AmbiguousHeader {
        /// The line's number, counted from 1.
        line: u64,
        /// Its fields.
        text: String,
    },
    /// The two directions of an undirected edge have different weights.
    #[error(
        "{from:?} -> {to:?} has weight {} but the reverse has {}, so the graph is not undirected",
        weights[0], weights[1]
    )]
    AmbiguousDirection {
        /// One end's label.
        from: String,
        /// The other end's label.
        to: String,
        /// The weights of the two directions.
        weights: [f64; 2],
    },
    /// An edge is listed twice with different weights.
    #[error("{from:?} -> {to:?} is listed with weights {} and {}", weights[0], weights[1])]
    ConflictingWeights {
        /// The source's label.
        from: String,
        /// The target's label.
        to: String,
        /// Two of the weights given.
        weights: [f64; 2],
    },
    /// No node has this label.
    #[error("no node is labelled {0:?}")]
    UnknownLabel(String),
    /// A label was given twice where each must be distinct.
    #[error("{0:?} is given more than once")]
    RepeatedLabel(String),
    /// The graph would not fit 32-bit indices or the memory available.
    #[error("{count} {what} are more than a graph can hold here")]
    TooLarge {
        /// Nodes or arcs.
        what: &'static str,
        /// How many were asked for.
        count: u64,
    },
    /// The Katz series does not converge.
    #[error(
        "Katz centrality does not converge at attenuation {attenuation}: the spectral radius is \
         about {spectral_radius:.4}, so choose a value clearly below {:.6}",
        1.0 / spectral_radius
    )]
    KatzDiverges {
        /// The attenuation given.
        attenuation: f64,
        /// An upper estimate of the weight matrix's spectral radius.
        spectral_radius: f64,
    },
}

impl Error {
    pub(crate) fn malformed(line: u64, problem: impl Into<String>) -> Self {
        Self::Malformed { line, problem: problem.into() }
    }

    /// Refuses a count that 32-bit indices cannot address.
    pub(crate) fn unless_indexable(what: &'static str, count: usize) -> Result<(), Self> {
        if count < u32::MAX as usize {
            Ok(())
        } else {
            Err(Self::TooLarge { what, count: count as u64 })
        }
    }
}
