//! Which field holds which column.

use crate::Error;
use crate::column::is_same_name;
use crate::fields::Fields;
use crate::header::{Top, is_counted_after_index, lacks_index_name, names_columns, usual_width};
use crate::number::is_number;
use crate::sample::SampleRow;
use crate::{Column, Field, ReadOptions};

/// The headings of a first column that only counts or dates the rows.
const ORDER: Column = Column::optional("index").or(&[
    "id",
    "edge id",
    "rank",
    "row",
    "t",
    "ts",
    "time",
    "timestamp",
    "date",
    "datetime",
    "day",
    "week",
    "month",
    "year",
]);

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
    ) -> Result<Self, Error> {
        let Top { titles, has_header } = Top::detect(sample, columns, options)?;
        let below = &sample[titles + usize::from(has_header)..];
        let has_dictionaries = below.iter().any(|(_, row)| row.ends_in_dictionary());
        let width = usual_width(below).max(if has_dictionaries { 3 } else { 0 });
        let is_header = |(_, names): &SampleRow| {
            options.header.is_none()
                && names.len() == width
                && names_columns(names, columns, options)
        };
        let mut header = has_header.then(|| sample[titles].clone()).or(comment.filter(is_header));
        if let Some((_, names)) =
            header.as_mut().filter(|(_, names)| lacks_index_name(names, below))
        {
            names.prepend_empty();
        }
        // A row of numbers, such as the counts of nodes and edges, names no column.
        let names =
            header.as_ref().map(|(_, names)| names).filter(|names| !names.iter().all(is_number));
        let required = columns.iter().filter(|column| column.is_required).count();
        let width = names.map_or(width.max(required), Fields::len);
        let line = header.as_ref().unwrap_or(&sample[0]).0;
        let positions = positions(names, width, columns, options)
            .map_err(|problem| Error::Column { line, problem })?;
        let (is_named, title_end) =
            (names.is_some(), titles.checked_sub(1).map(|last| sample[last].0));
        Ok(Self { header, title_end, is_named, positions, width })
    }

    /// The header, if it names the columns.
    pub(crate) fn names(&self) -> Option<&Fields> {
        self.header.as_ref().filter(|_| self.is_named).map(|(_, names)| names)
    }

    /// The line where the last row starts that is no data.
    pub(crate) fn top_end(&self) -> u64 {
        self.header.as_ref().map(|(line, _)| *line).max(self.title_end).unwrap_or(0)
    }

    pub(crate) fn notes(&self, columns: &[Column]) -> Vec<String> {
        let mut notes = Vec::from_iter(match (&self.header, self.title_end) {
            (Some((line, _)), None) => Some(format!("line {line} is a header")),
            (Some((line, _)), Some(_)) => Some(format!("line {line} is a header, below a title")),
            (None, end) => end.map(|line| format!("line {line} ends a title")),
        });
        if let Some(names) = self.names() {
            let found = columns
                .iter()
                .zip(&self.positions)
                .filter_map(|(column, at)| Some((column, names.get((*at)?))));
            let unusual = found.filter(|(column, name)| !column.answers_to(name));
            notes.extend(
                unusual.map(|(column, name)| format!("the column {name:?} is the {}", column.name)),
            );
        }
        let unused = (0..self.width).filter(|&at| !self.positions.contains(&Some(at)));
        let name = |at: usize| match self.names() {
            Some(names) => names.get(at).to_owned(),
            None => format!("number {}", at + 1),
        };
        let unused: Vec<String> =
            unused.map(name).filter(|name| !name.is_empty()).take(20).collect();
        notes.extend(
            (!unused.is_empty()).then(|| format!("ignored columns: {}", unused.join(", "))),
        );
        notes
    }
}

/// Positions come from the options, else from the header, else from the order of the columns.
fn positions(
    names: Option<&Fields>,
    width: usize,
    columns: &[Column],
    options: &ReadOptions,
) -> Result<Vec<Option<usize>>, String> {
    if let Some((name, _)) =
        options.fields.iter().find(|(name, _)| !columns.iter().any(|c| c.is_called(name)))
    {
        return Err(format!("this kind of table has no {name:?} column"));
    }
    let mut positions = vec![None; columns.len()];
    for (index, &column) in columns.iter().enumerate() {
        let at = options.field_of(column).map_or(Ok(None), |field| locate(field, names, width))?;
        if at.is_some() && positions.contains(&at) {
            return Err(format!("the {} and another column are given the same field", column.name));
        }
        positions[index] = at;
    }
    let open = || (0..columns.len()).filter(|&index| options.field_of(columns[index]).is_none());
    for index in open() {
        let is_free = |at: &usize| *at < width && !positions.contains(&Some(*at));
        positions[index] = match names {
            Some(names) => find(columns[index], names, is_free)?,
            None => Some(index).filter(|at| columns[index].is_positional && is_free(at)),
        };
    }
    let required = || (0..columns.len()).filter(|&index| columns[index].is_required);
    if let Some(names) = names.filter(|_| required().all(|index| positions[index].is_none())) {
        let is_free = |&at: &usize| !is_index(names.get(at)) && !positions.contains(&Some(at));
        let mut free: Vec<usize> = (0..width).filter(is_free).collect();
        let spare = free.len().saturating_sub(required().count());
        let leading = free.iter().take(spare).take_while(|&&at| ORDER.answers_to(names.get(at)));
        free.drain(..leading.count());
        // Columns that are only numbered go by position.
        let is_next = |&index: &usize| {
            columns[index].is_usual
                || (columns[index].is_positional && is_counted_after_index(names))
        };
        let unplaced = open().filter(|&index| positions[index].is_none());
        for (index, at) in Vec::from_iter(unplaced.filter(is_next).zip(free)) {
            positions[index] = Some(at);
        }
    }
    match required().find(|&index| positions[index].is_none()) {
        Some(index) if names.is_some() => {
            Err(format!("the header has no {} column", columns[index].name))
        }
        Some(index) => Err(format!("no field is left for the {}", columns[index].name)),
        None => Ok(positions),
    }
}

fn locate(field: &Field, names: Option<&Fields>, width: usize) -> Result<Option<usize>, String> {
    match field {
        Field::Absent => Ok(None),
        Field::At(at) if *at < width => Ok(Some(*at)),
        Field::At(at) => Err(format!("there is no field {} among {width}", at.saturating_add(1))),
        Field::Named(name) => {
            let find = |is_it: fn(&str, &str) -> bool| {
                names?.iter().position(|heading| is_it(name, heading))
            };
            let at = find(|a, b| a == b).or_else(|| find(is_same_name));
            at.map(Some).ok_or_else(|| format!("no column is called {name:?}"))
        }
    }
}

/// A column's own name beats its synonyms.
fn find(
    column: Column,
    names: &Fields,
    is_free: impl Fn(&usize) -> bool + Copy,
) -> Result<Option<usize>, String> {
    let mut matches: Vec<usize> =
        (0..names.len()).filter(is_free).filter(|&at| column.answers_to(names.get(at))).collect();
    if matches.is_empty() {
        matches.extend(
            (0..names.len()).filter(is_free).filter(|&at| column.answers_loosely_to(names.get(at))),
        );
    }
    let ranked = matches.iter().filter_map(|&at| Some((column.rank(names.get(at))?, at)));
    if let Some((_, at)) = ranked.min() {
        return Ok(Some(at));
    }
    if matches.iter().any(|&at| column.is_called(names.get(at))) {
        matches.retain(|&at| column.is_called(names.get(at)));
    }
    match matches[..] {
        [first, second, ..] => {
            let (first, second) = (names.get(first), names.get(second));
            Err(format!("both {first:?} and {second:?} could be the {} column", column.name))
        }
        _ => Ok(matches.pop()),
    }
}

/// Whether a heading is that of the row numbers which pandas and R write.
fn is_index(heading: &str) -> bool {
    heading.is_empty() || heading.starts_with("Unnamed: ")
}
