//! Which of a table's first rows are titles, and which is the header.

use super::{Column, Field, ReadOptions, is_same_name};
use crate::text::{Fields, MOST_TITLES, SampleRow, is_date, is_number, usual};
use crate::{Error, Result};

/// Any one of these shows that a row of unknown names is the header of the rows below.
const SIGNS_OF_A_HEADER: [fn(&Fields, &[SampleRow]) -> bool; 3] =
    [stands_out, is_numbered_pair, is_pandas_default];

/// How a table starts.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Top {
    pub(crate) titles: usize,
    pub(crate) has_header: bool,
}

impl Top {
    pub(crate) fn detect(
        sample: &[SampleRow],
        columns: &[Column],
        options: &ReadOptions,
    ) -> Result<Self> {
        let header_at = |titles| Self { titles, has_header: true };
        if options.header == Some(false) {
            return Ok(Self::default());
        }
        let first_rows = &sample[..sample.len().min(MOST_TITLES + 1)];
        let is_named = |(_, row): &SampleRow| names_columns(row, columns, options);
        if let Some(at) = first_rows.iter().position(is_named) {
            let (line, header) = &sample[at];
            let could_be_data =
                |(_, row): &SampleRow| row.len() == header.len() && !is_group_heading(row);
            // A title is as wide as a list of labels, so only a blank line sets it apart.
            let is_apart = header.len() == 1 && at > 0 && sample[at - 1].0 + 1 < *line;
            let is_doubtful = options.header.is_none()
                && !is_apart
                && sample[..at].iter().any(could_be_data)
                && !stands_out(header, &sample[at + 1..]);
            if is_doubtful {
                return Err(Error::AmbiguousHeader { line: *line, text: header.joined() });
            }
            return Ok(header_at(at));
        }

        let width = usual_width(sample);
        let is_title = |at: &usize| {
            let row = &sample[*at].1;
            (row.len() != width || is_group_heading(row))
                && !is_number(row.get(0))
                && !lacks_index_name(row, &sample[at + 1..])
        };
        let titles = (0..first_rows.len() - 1).take_while(is_title).count();
        // In a list of labels, a word above numbers may well be one of them.
        if columns.len() == 1 && width == 1 && options.header.is_none() {
            return Ok(Self::default());
        }
        let (first, below) = (&sample[titles].1, &sample[titles + 1..]);
        let is_header = SIGNS_OF_A_HEADER.iter().any(|shows| shows(first, below));
        let starts_with_numbers = sample[titles..].iter().all(|(_, row)| is_number(row.get(0)));
        Ok(match (options.header, starts_with_numbers) {
            _ if is_header => header_at(titles),
            (Some(_), true) => header_at(titles.saturating_sub(1)),
            (Some(_), false) => header_at(titles),
            (None, true) => Self { titles, has_header: false },
            (None, false) => Self::default(),
        })
    }
}

pub(crate) fn usual_width(sample: &[SampleRow]) -> usize {
    usual(sample.iter().map(|(_, row)| row.len()))
}

/// Whether `row` names groups of the later columns, as the first of two header rows does.
fn is_group_heading(row: &Fields) -> bool {
    row.iter().take(2).all(str::is_empty) && !row.iter().any(is_number)
}

/// Whether `row` has every name that the caller gave, or else the name of every required column.
pub(crate) fn names_columns(row: &Fields, columns: &[Column], options: &ReadOptions) -> bool {
    let given = |&column: &Column| match options.field_of(column) {
        Some(Field::Named(name)) => Some(name),
        _ => None,
    };
    if columns.iter().any(|column| given(column).is_some()) {
        let mut names = columns.iter().filter_map(given);
        return names.all(|name| row.iter().any(|field| is_same_name(name, field)));
    }
    let mut required = columns.iter().filter(|column| column.is_required);
    required.all(|column| {
        row.iter().any(|name| column.answers_to(name) || column.answers_loosely_to(name))
    })
}

/// R starts each row with its quoted name, and has no heading for it. The empty heading of pandas is lost
/// between blanks.
pub(crate) fn lacks_index_name(header: &Fields, below: &[SampleRow]) -> bool {
    let is_named_row = |(_, row): &SampleRow| {
        row.spelling.starts_quoted && row.len() == header.len() + 1 && is_number(row.get(0))
    };
    let is_counted_row = |(at, (_, row)): (usize, &SampleRow)| {
        row.len() == header.len() + 1 && row.get(0).parse() == Ok(at)
    };
    // Without quotes, the count shows only before words. Numbers could be edges of a path.
    let is_bare_row = |(at, (_, row)): (usize, &SampleRow)| {
        row.len() == header.len() + 1
            && row.get(0).parse() == Ok(at + 1)
            && row.iter().skip(1).take(2).all(|field| !is_number(field))
    };
    !below.is_empty()
        && !header.iter().any(is_number)
        && (header.len() > 1 && below.len() > 1 && below.iter().enumerate().all(is_bare_row)
            || header.spelling.starts_quoted && below.iter().all(is_named_row)
            || header.spelling.starts_blank && below.iter().enumerate().all(is_counted_row))
}

/// Whether `row` is all words that never come again, above at least one column of numbers or dates.
fn stands_out(row: &Fields, below: &[SampleRow]) -> bool {
    let is_value = |field: &str| is_number(field) || is_date(field);
    let is_numeric = |at: usize| below.iter().all(|(_, other)| is_value(other.get(at)));
    let recurs = |word: &str| !word.is_empty() && cells(below).any(|field| field == word);
    !below.is_empty()
        && (0..row.len()).any(is_numeric)
        && !row.iter().any(is_value)
        && !row.iter().take(64).any(recurs)
}

/// Whether `row` starts like `user1,user2` or `gene_a,gene_b`, and nothing below is called so.
fn is_numbered_pair(row: &Fields, below: &[SampleRow]) -> bool {
    let (first, second) = (row.get(0).to_lowercase(), row.get(1).to_lowercase());
    let stem =
        |(one, two)| first.strip_suffix(one).filter(|&stem| second.strip_suffix(two) == Some(stem));
    let is_new = |stem: &str| !cells(below).any(|field| field.to_lowercase().starts_with(stem));
    let is_word = |stem: &&str| stem.len() > 1 && stem.starts_with(char::is_alphabetic);
    let stem = [("1", "2"), ("_a", "_b"), (" a", " b")].into_iter().find_map(stem);
    !below.is_empty() && !row.iter().any(is_number) && stem.filter(is_word).is_some_and(is_new)
}

/// pandas heads unnamed columns `0,1,…`. That shows after the empty heading of its index, or above words.
fn is_pandas_default(row: &Fields, below: &[SampleRow]) -> bool {
    let are_words = !below.is_empty()
        && below.iter().all(|(_, other)| !is_number(other.get(0)) && !is_number(other.get(1)));
    row.len() > 1 && are_words && count_from_0(row.iter()) || is_counted_after_index(row)
}

pub(crate) fn is_counted_after_index(row: &Fields) -> bool {
    row.len() > 1 && row.get(0).is_empty() && count_from_0(row.iter().skip(1))
}

fn count_from_0<'f>(names: impl Iterator<Item = &'f str>) -> bool {
    names.enumerate().all(|(at, name)| name.parse() == Ok(at))
}

fn cells(rows: &[SampleRow]) -> impl Iterator<Item = &str> {
    rows.iter().flat_map(|(_, row)| row.iter())
}
