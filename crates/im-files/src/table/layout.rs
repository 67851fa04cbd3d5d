//! The header of a table, and the places of its columns.

use super::header::{Top, lacks_index_name, names_columns, usual_width};
use super::positions::positions;
use super::{Column, ReadOptions, is_same_name};
use crate::Result;
use crate::text::{Fields, SampleRow, is_number};

#[derive(Debug)]
pub(crate) struct Layout {
    /// The header and its line number.
    pub(crate) header: Option<SampleRow>,
    /// The last line of the titles.
    pub(crate) title_end: Option<u64>,
    /// Whether the header gave the positions, and not the order of the columns.
    pub(crate) is_named: bool,
    /// The field of each column that is present.
    pub(crate) positions: Vec<Option<usize>>,
    /// The number of fields in the header, or else in most rows.
    pub(crate) width: usize,
}

impl Layout {
    /// `sample` is not empty. `comment` is the comment above it, which may be a header too.
    pub(crate) fn detect(
        sample: &[SampleRow],
        comment: Option<SampleRow>,
        columns: &[Column],
        options: &ReadOptions,
    ) -> Result<Self> {
        let Top { titles, has_header } = Top::detect(sample, columns, options)?;
        let below = &sample[titles + usize::from(has_header)..];
        let has_dictionaries = below.iter().any(|(_, row)| row.spelling.ends_in_dictionary);
        let width = usual_width(below).max(if has_dictionaries { 3 } else { 0 });
        let is_header = |(_, names): &SampleRow| {
            options.header.is_none()
                && names.len() == width
                && names_columns(names, columns, options)
        };
        let mut header = has_header.then(|| sample[titles].clone()).or(comment.filter(is_header));
        if let Some((_, names)) = &mut header
            && lacks_index_name(names, below)
        {
            names.prepend_empty();
        }
        // A row of numbers, such as the counts of nodes and edges, names no column.
        let names =
            header.as_ref().map(|(_, names)| names).filter(|names| !names.iter().all(is_number));
        let required = columns.iter().filter(|column| column.is_required).count();
        let width = names.map_or(width.max(required), Fields::len);
        let line = header.as_ref().unwrap_or(&sample[0]).0;
        let positions = positions(names, line, width, columns, options)?;
        let title_end = titles.checked_sub(1).map(|last| sample[last].0);
        Ok(Self { is_named: names.is_some(), header, title_end, positions, width })
    }

    /// The header, if it names the columns.
    pub(crate) fn names(&self) -> Option<&Fields> {
        self.header.as_ref().filter(|_| self.is_named).map(|(_, names)| names)
    }

    /// The line where the last row starts that is no data.
    pub(crate) fn top_end(&self) -> u64 {
        self.header.as_ref().map(|(line, _)| *line).max(self.title_end).unwrap_or(0)
    }

    /// Columns that are read `later` are not called ignored.
    pub(super) fn notes(&self, columns: &[Column], later: &[&str], is_text: bool) -> Vec<String> {
        let mut notes = Vec::from_iter(match (&self.header, self.title_end) {
            _ if !is_text => None,
            (Some((line, _)), None) => Some(format!("line {line} is a header")),
            (Some((line, _)), Some(_)) => Some(format!("line {line} is a header, below a title")),
            (None, end) => end.map(|line| format!("line {line} ends a title")),
        });
        for (column, at) in columns.iter().zip(&self.positions) {
            let heading = self.names().zip(*at).map(|(names, at)| names.get(at));
            let unusual = heading.filter(|name| !column.answers_to(name));
            notes.extend(unusual.map(|name| column.note(name)));
        }
        let unused = (0..self.width).filter(|&at| !self.positions.contains(&Some(at)));
        let name = |at: usize| match self.names() {
            Some(names) => names.get(at).to_owned(),
            None => format!("number {}", at + 1),
        };
        let is_ignored = |name: &String| {
            !name.is_empty() && !later.iter().any(|later| is_same_name(later, name))
        };
        let unused = Vec::from_iter(unused.map(name).filter(is_ignored).take(20)).join(", ");
        notes.extend((!unused.is_empty()).then(|| format!("ignored columns: {unused}")));
        notes
    }
}
