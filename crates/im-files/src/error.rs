//! What can go wrong with data and its files.

use std::io;
use std::path::PathBuf;

use crate::limits::Limit;
use crate::setting::Interpretation;
use crate::source::FIRST_ROW;
use crate::{Front, Message, Source};

/// A failure of this crate. A `line` counts from 1, and is 0 in data that has none.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Error {
    /// A bad option.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// The labels or the edges make no graph.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// A file could not be opened or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    File { action: &'static str, path: PathBuf, cause: io::Error },
    /// Another of these errors, with the data that has it and the options that would mend it.
    #[error("{}", self.spelt(Front::Rust))]
    In { data: Source, cause: Box<Self>, remedy: Option<Message> },
    /// A stream failed midway, for instance because its compressed data is cut short.
    #[error(transparent)]
    Io(io::Error),
    /// The file is of a kind that is not read.
    #[error("the file is {0}")]
    Unsupported(&'static str),
    /// A table was expected.
    #[error("the file is JSON, not a table; save it as CSV")]
    Json,
    /// The file passes a limit, whose value is `most`.
    #[error("there are more than {most} {}", limit.unit())]
    OverLimit { limit: Limit, most: u64 },
    /// The input has nothing but blank lines, comments or a header.
    #[error("the file holds no data")]
    Empty,
    /// The data as a whole cannot serve.
    #[error("{0}")]
    Unusable(Message),
    /// A line cannot be understood.
    #[error("line {line}: {problem}")]
    Malformed { line: u64, problem: String },
    /// The header lacks a required column.
    #[error("line {line}: the header has no {column} column")]
    MissingColumn { line: u64, column: &'static str },
    /// A column cannot be placed, or could be one of several.
    #[error("{}{problem}", if *line > 0 { format!("line {line}: ") } else { String::new() })]
    Column { line: u64, problem: String },
    /// A row names a label that the other data lacks. That may have one that looks `alike`.
    #[error("line {line}: {problem}")]
    UnknownLabel { line: u64, problem: String, alike: Option<String> },
    /// The mark in a number could start its fraction or group its thousands.
    #[error(
        "line {line}: {text:?} is ambiguous, since its mark could start a fraction or group thousands"
    )]
    AmbiguousNumber { line: u64, text: String },
    /// A line could be a comment, or a row whose first label is a hashtag.
    #[error("line {line} ({text:?}) could be a comment or data")]
    AmbiguousComment { line: u64, text: String },
    /// A line could be a header or data.
    #[error("line {line} ({text:?}) could be a header or data")]
    AmbiguousHeader { line: u64, text: String },
    /// The file can be read in several ways, the likeliest first. Each has its meaning, such as "an
    /// adjacency list", and the settings that select it.
    #[error("line {line}: {doubt}")]
    Ambiguous { line: u64, doubt: String, interpretations: Vec<Interpretation> },
    /// No date of a log settles the order of day and month.
    #[error("dates such as {date:?} could start with the day or with the month")]
    AmbiguousDates { date: String },
    /// The rows of a file of cascades fit two of its formats.
    #[error("the rows have {fields} fields and no header, so they fit two formats of cascades")]
    AmbiguousCascades { fields: usize },
    /// A log's duration is needed, and it has no times.
    #[error("the log has no time stamps")]
    NoTimeStamps,
    /// A table of agents leaves out `count` nodes of the network, of which this is the first.
    #[error("the agent {label:?} is in the network but not in the table ({count} missing in all)")]
    MissingAgents { label: String, count: usize },
    /// A table has rows for one agent that disagree.
    #[error("line {line}: the agent {label:?} is listed twice, with different numbers")]
    RepeatedAgent { line: u64, label: String },
    /// A table has several rows of counts for one pair.
    #[error("channel {channel:?} and customer {customer:?} are listed together more than once")]
    RepeatedPair { channel: String, customer: String },
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Unwraps an error of this crate that a stream has wrapped in an `io::Error`.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl Error {
    /// The message, with options as `front` spells them.
    pub fn spelt(&self, front: Front) -> String {
        match self {
            Self::In { data, cause, remedy } => {
                let advice = remedy.iter().map(|remedy| format!("; pass {}", remedy.spelt(front)));
                let text = cause.at(data).unwrap_or_else(|| cause.spelt(front))
                    + &String::from_iter(advice);
                if data.name().as_os_str().is_empty() { text } else { format!("{data}: {text}") }
            }
            Self::Unusable(message) => message.spelt(front).to_owned(),
            _ => self.to_string(),
        }
    }

    /// The error itself, without the data that has it.
    pub fn cause(&self) -> &Self {
        if let Self::In { cause, .. } = self { cause } else { self }
    }

    /// The message for data in memory, which has rows and no lines.
    fn at(&self, data: &Source) -> Option<String> {
        let (line, problem) = match self {
            _ if data.is_text() => return None,
            Self::Empty => return Some(format!("the {} holds no data", data.kind())),
            Self::MissingColumn { column, .. } => (&0, &format!("it has no {column} column")),
            Self::RepeatedAgent { line, label } => {
                (line, &format!("the agent {label:?} is listed twice, with different numbers"))
            }
            Self::Malformed { line, problem }
            | Self::Column { line, problem }
            | Self::UnknownLabel { line, problem, .. }
            | Self::Ambiguous { line, doubt: problem, .. } => (line, problem),
            _ => return None,
        };
        let place = (*line >= FIRST_ROW).then(|| data.place(*line) + ": ");
        Some(place.unwrap_or_default() + problem)
    }

    pub(crate) fn ambiguous(line: u64, doubt: &str, ways: &[Interpretation]) -> Self {
        Self::Ambiguous { line, doubt: doubt.into(), interpretations: ways.to_vec() }
    }

    pub(crate) fn column(line: u64, problem: impl Into<String>) -> Self {
        Self::Column { line, problem: problem.into() }
    }

    pub(crate) fn malformed(line: u64, problem: impl Into<String>) -> Self {
        Self::Malformed { line, problem: problem.into() }
    }
}

/// Refuses a file of a `kind` that is not read.
pub(crate) fn refuse_if(is_such: bool, kind: &'static str) -> Result<()> {
    if is_such { Err(Error::Unsupported(kind)) } else { Ok(()) }
}

/// Returns [`Error::Malformed`] for a line, with a formatted problem, unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $line:expr, $($problem:tt)+) => {
        if !$holds {
            return Err($crate::Error::malformed($line, format!($($problem)+)));
        }
    };
}
pub(crate) use ensure;

pub(crate) fn excerpt(text: &str) -> String {
    text.chars().take(60).collect()
}

/// A failure of the file as a whole, which no line shows.
pub(crate) fn unreadable(problem: impl Into<String>) -> Error {
    io::Error::other(problem.into().replace(char::is_control, " ")).into()
}
