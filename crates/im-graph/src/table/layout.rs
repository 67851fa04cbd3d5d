//! Which row is the header, and which field holds which column.

use super::Column;
use super::fields::{Fields, is_number};
use crate::Error;

/// How many rows of titles may stand above a header.
const MAX_TITLE_ROWS: usize = 10;

/// A row from the top of a table, with its line number.
pub(super) type SampleRow = (u64, Fields);

#[derive(Debug)]
pub(super) struct Layout {
    /// The header and its line number. Everything above it is a title.
    pub(super) header: Option<SampleRow>,
    /// The field of each column that is present.
    pub(super) positions: Vec<Option<usize>>,
    /// The number of fields in the header, or else in most rows.
    pub(super) width: usize,
}

impl Layout {
    pub(super) fn detect(
        sample: &[SampleRow],
        columns: &[Column],
        has_header: Option<bool>,
    ) -> Result<Self, Error> {
        if sample.is_empty() {
            return Err(Error::Empty);
        }
        let header = match has_header {
            Some(false) => None,
            Some(true) => Some(named_header(sample, columns).unwrap_or(0)),
            None => guess_header(sample, columns)?,
        };
        let below = &sample[header.map_or(0, |at| at + 1)..];
        let header = header.map(|at| sample[at].clone());
        match &header {
            // A row of numbers, such as the counts of nodes and edges, names no column.
            Some(row @ (_, names)) if !names.iter().all(is_number) => {
                Ok(Self { positions: positions_under(row, columns)?, width: names.len(), header })
            }
            _ => {
                let width =
                    usual_width(below).max(columns.iter().filter(|column| column.required).count());
                let positions = (0..columns.len()).map(|at| (at < width).then_some(at)).collect();
                Ok(Self { header, positions, width })
            }
        }
    }

    /// The header's names that no column uses.
    pub(super) fn unused(&self) -> Vec<&str> {
        let names = self.header.iter().flat_map(|(_, names)| names.iter().enumerate());
        let is_unused =
            |&(at, name): &(usize, &str)| !name.is_empty() && !self.positions.contains(&Some(at));
        names.filter(is_unused).map(|(_, name)| name).collect()
    }
}

/// The most common number of fields; the earliest among equals.
fn usual_width(sample: &[SampleRow]) -> usize {
    let widths = || sample.iter().map(|(_, row)| row.len());
    widths()
        .rev()
        .max_by_key(|&width| widths().filter(|&other| other == width).count())
        .unwrap_or(0)
}

/// The first row that names every required column.
fn named_header(sample: &[SampleRow], columns: &[Column]) -> Option<usize> {
    sample.iter().take(MAX_TITLE_ROWS + 1).position(|(_, row)| {
        let mut required = columns.iter().filter(|column| column.required);
        required.all(|column| row.iter().any(|name| column.answers_to(name)))
    })
}

fn guess_header(sample: &[SampleRow], columns: &[Column]) -> Result<Option<usize>, Error> {
    let Some(at) = named_header(sample, columns) else {
        return Ok(stands_out(&sample[0].1, &sample[1..]).then_some(0));
    };
    let (line, header) = &sample[at];
    let could_be_data = |(_, row): &SampleRow| row.len() == header.len();
    if sample[..at].iter().any(could_be_data) && !stands_out(header, &sample[at + 1..]) {
        let text = header.iter().collect::<Vec<_>>().join(" ");
        return Err(Error::AmbiguousHeader { line: *line, text });
    }
    Ok(Some(at))
}

/// Whether `row` is all words that never come again, above at least one column of numbers.
fn stands_out(row: &Fields, below: &[SampleRow]) -> bool {
    let recurs = |word: &str| {
        !word.is_empty() && below.iter().any(|(_, other)| other.iter().any(|field| field == word))
    };
    let is_numeric = |at: usize| below.iter().all(|(_, other)| is_number(other.get(at)));
    !below.is_empty()
        && !row.iter().any(|field| is_number(field) || recurs(field))
        && (0..row.len()).any(is_numeric)
}

/// Finds columns by name. If the header names no required column, those come first, in order.
fn positions_under(
    (line, header): &SampleRow,
    columns: &[Column],
) -> Result<Vec<Option<usize>>, Error> {
    let mut positions = Vec::with_capacity(columns.len());
    for column in columns {
        let mut matches = (0..header.len()).filter(|&at| column.answers_to(header.get(at)));
        positions.push(matches.next());
        if let (Some(&Some(first)), Some(second)) = (positions.last(), matches.next()) {
            let (first, second) = (header.get(first), header.get(second));
            let problem =
                format!("both {first:?} and {second:?} could be the {} column", column.name);
            return Err(Error::malformed(*line, problem));
        }
    }
    let required = || (0..columns.len()).filter(|&column| columns[column].required);
    if required().all(|column| positions[column].is_none()) {
        // A field without a name is the row index that pandas and R write.
        let free = |&at: &usize| !header.get(at).is_empty() && !positions.contains(&Some(at));
        let free: Vec<usize> = (0..header.len()).filter(free).collect();
        required().zip(free).for_each(|(column, at)| positions[column] = Some(at));
    }
    match required().find(|&column| positions[column].is_none()) {
        Some(column) => Err(Error::malformed(
            *line,
            format!("the header has no {} column", columns[column].name),
        )),
        None => Ok(positions),
    }
}
