//! What can go wrong with labelled data and its files.

use std::io;
use std::path::{Path, PathBuf};

use crate::number::Refusal;
use crate::{Limit, Setting};

/// A failure of this crate or of `im-graph`.
///
/// The two share one type, so that a table and a graph file fail in the same way.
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
    Io(io::Error),
    /// The file is of a kind that is not read.
    #[error("the file is {0}")]
    Unsupported(&'static str),
    /// The file passes a limit.
    #[error("there are more than {most} {}", limit.unit())]
    OverLimit {
        /// Which one.
        limit: Limit,
        /// Its value.
        most: u64,
    },
    /// A column is missing, or could be one of several.
    #[error("{}{problem}", if *line > 0 { format!("line {line}: ") } else { String::new() })]
    Column {
        /// The line that shows it, counted from 1; 0 in data that has no lines.
        line: u64,
        /// What is wrong.
        problem: String,
    },
    /// The mark in a number could start its fraction or group its thousands.
    #[error(
        "line {line}: {text:?} is ambiguous, since its mark could start a fraction or group thousands"
    )]
    AmbiguousNumber {
        /// The line's number, counted from 1.
        line: u64,
        /// The number as written.
        text: String,
    },
    /// A line could be a comment, or a row whose first label is a hashtag.
    #[error("line {line} ({text:?}) could be a comment or data")]
    AmbiguousComment {
        /// The line's number, counted from 1.
        line: u64,
        /// Its start.
        text: String,
    },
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
    /// The file can be read in several ways, and its content does not tell which is meant.
    #[error("line {line}: {doubt}")]
    Ambiguous {
        /// The line that shows it, counted from 1.
        line: u64,
        /// What is in doubt.
        doubt: String,
        /// The ways, with the likeliest first.
        interpretations: Vec<Interpretation>,
    },
}

/// One way to read an [ambiguous](Error::Ambiguous) file, and the options that select it.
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
    #[doc(hidden)]
    pub fn new(meaning: &'static str, settings: impl IntoIterator<Item = Setting>) -> Self {
        Self { meaning, format: None, settings: settings.into_iter().collect() }
    }
}

/// Unwraps an error of this crate that a stream has wrapped in an `io::Error`.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl Error {
    /// Names the file in the variants that have room for it.
    #[doc(hidden)]
    pub fn in_file(self, action: &'static str, path: &Path) -> Self {
        let named = |problem| format!("{problem} (in {})", path.display());
        match self {
            Self::Io(cause) => Self::File { action, path: path.to_owned(), cause },
            Self::Malformed { line, problem } => Self::Malformed { line, problem: named(problem) },
            Self::Column { line, problem } => Self::Column { line, problem: named(problem) },
            other => other,
        }
    }

    #[doc(hidden)]
    pub fn not_a_number(line: u64, name: &str, text: &str, refusal: Refusal) -> Self {
        let text = excerpt(text);
        let expected = match refusal {
            Refusal::Ambiguous => return Self::AmbiguousNumber { line, text },
            Refusal::NotFinite => "a finite number",
            Refusal::NotNumeric => "a number",
        };
        Self::malformed(line, format!("the {name} {text:?} is not {expected}"))
    }

    #[doc(hidden)]
    pub fn ambiguous(
        line: u64,
        doubt: &str,
        ways: impl IntoIterator<Item = Interpretation>,
    ) -> Self {
        Self::Ambiguous { line, doubt: doubt.into(), interpretations: Vec::from_iter(ways) }
    }

    #[doc(hidden)]
    pub fn malformed(line: u64, problem: impl Into<String>) -> Self {
        Self::Malformed { line, problem: problem.into() }
    }

    /// Refuses a count that 32-bit indices cannot address.
    #[doc(hidden)]
    pub fn unless_indexable(what: &'static str, count: usize) -> Result<(), Self> {
        let count = count as u64;
        if count < u32::MAX.into() { Ok(()) } else { Err(Self::TooLarge { what, count }) }
    }
}

/// Refuses a file of a `kind` that is not read.
#[doc(hidden)]
pub fn refuse_if(is_such: bool, kind: &'static str) -> Result<(), Error> {
    if is_such { Err(Error::Unsupported(kind)) } else { Ok(()) }
}

/// Returns [`Error::Malformed`] for a line, with a formatted problem, unless the condition holds.
#[doc(hidden)]
#[macro_export]
macro_rules! ensure {
    ($holds:expr, $line:expr, $($problem:tt)+) => {
        if !$holds {
            return Err($crate::Error::malformed($line, format!($($problem)+)));
        }
    };
}

pub(crate) fn excerpt(text: &str) -> String {
    text.chars().take(60).collect()
}
