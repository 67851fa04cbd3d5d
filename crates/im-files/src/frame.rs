//! A table in memory.

use std::fmt::Write;

use im_core::check;

/// Columns of equal length. As a [`Source`](crate::Source), its columns are found as those of a file are.
///
/// ```
/// let costs = im_files::Frame::new().labels("node", ["ana", "ben"]).numbers("cost", [3.0, 1.5]);
/// let mut text = Vec::new();
/// im_files::save::write_csv(&costs, ',', &mut text)?;
/// assert_eq!(text, b"node,cost\n\"ana\",3\n\"ben\",1.5\n");
/// # Ok::<(), im_files::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Frame {
    /// Each column's heading and cells. If all headings are empty, the columns go by their order.
    pub columns: Vec<(String, Cells)>,
}

/// The cells of one column.
#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// Whole numbers.
    Integers(Vec<i64>),
    /// NaN is a missing cell.
    Numbers(Vec<f64>),
    /// Yes or no.
    Flags(Vec<bool>),
    /// Empty text is a missing cell.
    Texts(Vec<String>),
    /// Labels of nodes: for each row, a position in the list.
    Labels(Vec<u32>, Vec<String>),
}

impl Frame {
    /// A table without columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column.
    pub fn column(mut self, heading: impl Into<String>, cells: Cells) -> Self {
        self.columns.push((heading.into(), cells));
        self
    }

    /// Adds a column of whole numbers.
    pub fn integers(self, heading: &str, cells: impl IntoIterator<Item: TryInto<i64>>) -> Self {
        let cells = cells.into_iter().map(|cell| cell.try_into().unwrap_or(i64::MAX));
        self.column(heading, Cells::Integers(cells.collect()))
    }

    /// Adds a column of numbers, in which `None` is missing.
    pub fn numbers(self, heading: &str, cells: impl IntoIterator<Item: Into<Option<f64>>>) -> Self {
        let cells = cells.into_iter().map(|cell| cell.into().unwrap_or(f64::NAN));
        self.column(heading, Cells::Numbers(cells.collect()))
    }

    /// Adds a column of text.
    pub fn texts(self, heading: &str, cells: impl IntoIterator<Item: ToString>) -> Self {
        self.column(heading, Cells::Texts(cells.into_iter().map(|cell| cell.to_string()).collect()))
    }

    /// Adds a column of the labels of nodes.
    pub fn labels(self, heading: &str, cells: impl IntoIterator<Item: ToString>) -> Self {
        let labels = Vec::from_iter(cells.into_iter().map(|cell| cell.to_string()));
        self.column(heading, Cells::Labels((0..labels.len() as u32).collect(), labels))
    }

    pub(crate) fn has_header(&self) -> bool {
        self.columns.iter().any(|(heading, _)| !heading.is_empty())
    }

    /// The number of rows, if all columns agree on it.
    pub(crate) fn row_count(&self) -> Result<usize, im_core::Error> {
        let count = self.columns.first().map_or(0, |(_, cells)| cells.len());
        let mut lengths = self.columns.iter().map(|(_, cells)| cells.len());
        lengths.try_for_each(|length| check::length("a column", length, count))?;
        Ok(count)
    }
}

impl Cells {
    fn len(&self) -> usize {
        match self {
            Self::Integers(cells) => cells.len(),
            Self::Numbers(cells) => cells.len(),
            Self::Flags(cells) => cells.len(),
            Self::Texts(cells) => cells.len(),
            Self::Labels(codes, _) => codes.len(),
        }
    }

    /// The cell of `row` as text, which for a number is put in `buffer`. Its digits read back as the same number.
    pub(crate) fn text<'c>(&'c self, row: usize, buffer: &'c mut String) -> &'c str {
        buffer.clear();
        // Writing to a string cannot fail.
        let _ = match self {
            Self::Texts(cells) => return &cells[row],
            Self::Labels(codes, labels) => {
                return labels.get(codes[row] as usize).map_or("", |label| label);
            }
            Self::Flags(cells) => write!(buffer, "{}", cells[row]),
            Self::Integers(cells) => write!(buffer, "{}", cells[row]),
            Self::Numbers(cells) if cells[row].is_nan() => Ok(()),
            Self::Numbers(cells) => write!(buffer, "{}", Plain(cells[row])),
        };
        buffer
    }
}

/// Prints a number with the digits that read back as the same, and a whole one without a fraction.
pub(crate) struct Plain(pub(crate) f64);

impl std::fmt::Display for Plain {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_whole = self.0.fract() == 0.0 && self.0.abs() < 1e15;
        if is_whole { write!(f, "{}", self.0) } else { write!(f, "{:?}", self.0) }
    }
}
