//! Tables of results, which a spreadsheet opens without running any of their text.

use std::fmt;
use std::io::{BufWriter, Write};

use crate::Error;

/// A field to write.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Written in quotes.
    Text(String),
    /// Written with the digits that read back as the same number.
    Number(f64),
    /// An empty field.
    Empty,
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(content: Option<T>) -> Self {
        content.map_or(Self::Empty, Into::into)
    }
}

/// Writes comma-separated rows under a header.
///
/// Text that a spreadsheet would run as a formula gets an apostrophe in front, which
/// [`Row::distinct_node`](crate::Row::distinct_node) takes off again.
///
/// ```
/// let mut text = Vec::new();
/// im_table::write_csv(&["node", "cost"], [vec!["=1+1".into(), 0.5.into()]], &mut text)?;
/// assert_eq!(text, b"node,cost\n\"'=1+1\",0.5\n");
/// # Ok::<(), im_table::Error>(())
/// ```
///
/// # Errors
/// If the stream fails.
pub fn write_csv(
    header: &[&str],
    rows: impl IntoIterator<Item = impl AsRef<[Cell]>>,
    sink: impl Write,
) -> Result<(), Error> {
    let mut sink = BufWriter::new(sink);
    let is_plain = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let heading = |&name: &&str| if is_plain(name) { name.to_owned() } else { inert(name) };
    writeln!(sink, "{}", header.iter().map(heading).collect::<Vec<_>>().join(","))?;
    let field = |cell: &Cell| match cell {
        Cell::Text(text) => inert(text),
        Cell::Number(number) => Plain(*number).to_string(),
        Cell::Empty => String::new(),
    };
    for row in rows {
        writeln!(sink, "{}", row.as_ref().iter().map(field).collect::<Vec<_>>().join(","))?;
    }
    Ok(sink.flush()?)
}

/// Prints a number with the digits that read back as the same, and a whole one without a fraction.
pub struct Plain(pub f64);

impl fmt::Display for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_whole = self.0.fract() == 0.0 && self.0.abs() < 1e15;
        if is_whole { write!(f, "{}", self.0) } else { write!(f, "{:?}", self.0) }
    }
}

/// `text` in quotes, with a guard if it needs one.
pub fn inert(text: &str) -> String {
    format!("\"{}{}\"", if needs_guard(text) { "'" } else { "" }, text.replace('"', "\"\""))
}

/// Text that has guards already gets another, so that taking one off is always right.
pub fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// The text that was written as `field`, if that has a guard.
pub fn unguarded(field: &str) -> Option<&str> {
    field.strip_prefix('\'').filter(|text| needs_guard(text))
}
