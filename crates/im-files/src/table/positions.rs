//! Which field holds which column.

use super::header::is_counted_after_index;
use super::{Column, Field, ReadOptions, is_same_name};
use crate::text::Fields;
use crate::{Error, Result};

/// The headings of a first column that only counts or dates the rows.
#[rustfmt::skip]
const ORDER: Column = Column::optional("index").or(&[
    "id", "edge id", "rank", "row", "t", "ts", "time", "timestamp", "date", "datetime", "day", "week",
    "month", "year",
]);

/// Positions come from the options, else from the header, else from the order of the columns.
pub(crate) fn positions(
    names: Option<&Fields>,
    line: u64,
    width: usize,
    columns: &[Column],
    options: &ReadOptions,
) -> Result<Vec<Option<usize>>> {
    let misplaced = |problem| Error::Column { line, problem };
    let mut placed = Placement { columns, options, width, positions: Vec::new() };
    placed.by_options(names).map_err(misplaced)?;
    let outcome = match names {
        Some(names) => placed.under_header(names),
        None => placed
            .place(|at, column, is_free| Ok((column.is_positional && is_free(&at)).then_some(at))),
    };
    outcome.map_err(misplaced)?;
    let missing = placed.missing().next().copied();
    match missing {
        Some(column) if names.is_some() => Err(Error::MissingColumn { line, column: column.name }),
        Some(column) => Err(misplaced(format!("no field is left for the {}", column.name))),
        None => Ok(placed.positions),
    }
}

/// Whether a position is in the table and has no column yet.
type IsFree<'p> = &'p dyn Fn(&usize) -> bool;

#[derive(Clone)]
struct Placement<'c> {
    columns: &'c [Column],
    options: &'c ReadOptions,
    width: usize,
    positions: Vec<Option<usize>>,
}

impl Placement<'_> {
    fn by_options(&mut self, names: Option<&Fields>) -> Result<(), String> {
        let is_known = |name: &str| self.columns.iter().any(|column| column.is_called(name));
        if let Some((name, _)) = self.options.fields.iter().find(|(name, _)| !is_known(name)) {
            return Err(format!("this kind of table has no {name:?} column"));
        }
        for &column in self.columns {
            let (name, field) = (column.name, self.options.field_of(column));
            let at = field.map_or(Ok(None), |field| locate(field, names, self.width))?;
            if at.is_some() && self.positions.contains(&at) {
                return Err(format!("the {name} and another column are given the same field"));
            }
            self.positions.push(at);
        }
        Ok(())
    }

    fn under_header(&mut self, names: &Fields) -> Result<(), String> {
        self.place(|_, column, is_free| find(column.strict(), names, is_free))?;
        let mut by_fallbacks = self.clone();
        let outcome = by_fallbacks.place(|_, column, is_free| find(column, names, is_free));
        // A platform's export has columns that go only by name, and its first two may be anything.
        let is_export = self.has(|column| !column.is_positional)
            && (outcome.is_err() || by_fallbacks.has(|column| column.is_required));
        let is_complete = outcome.is_ok() && by_fallbacks.missing().next().is_none();
        if is_complete || is_export || self.has(|column| column.is_required) {
            return outcome.map(|()| *self = by_fallbacks);
        }

        // The others go by position, but a vague name is enough for an optional column.
        self.place(|_, column, is_free| match column.is_required {
            true => Ok(None),
            false => find(column, names, is_free),
        })?;
        // pandas and R write row numbers under such a heading.
        let is_index = |heading: &str| heading.is_empty() || heading.starts_with("Unnamed: ");
        let is_free = |&at: &usize| !is_index(names.get(at)) && !self.positions.contains(&Some(at));
        let free: Vec<usize> = (0..self.width).filter(is_free).collect();
        let spare = free.len().saturating_sub(self.missing().count());
        let leading = free.iter().take(spare).take_while(|&&at| ORDER.answers_to(names.get(at)));
        let mut free = free.iter().skip(leading.count());
        // Columns that are only numbered go by position.
        let are_numbered = is_counted_after_index(names);
        self.place(|_, column, _| {
            let is_next = column.is_usual || column.is_positional && are_numbered;
            Ok(if is_next { free.next().copied() } else { None })
        })
    }

    /// Asks `choose` for the field of each column that neither has one nor is settled by the options.
    fn place(
        &mut self,
        mut choose: impl FnMut(usize, Column, IsFree) -> Result<Option<usize>, String>,
    ) -> Result<(), String> {
        for (index, &column) in self.columns.iter().enumerate() {
            if self.positions[index].is_none() && self.options.field_of(column).is_none() {
                let is_free = |at: &usize| *at < self.width && !self.positions.contains(&Some(*at));
                self.positions[index] = choose(index, column, &is_free)?;
            }
        }
        Ok(())
    }

    fn has(&self, is_meant: impl Fn(&Column) -> bool) -> bool {
        let mut pairs = self.columns.iter().zip(&self.positions);
        pairs.any(|(column, at)| at.is_some() && is_meant(column))
    }

    fn missing(&self) -> impl Iterator<Item = &Column> {
        let pairs = self.columns.iter().zip(&self.positions);
        pairs.filter(|(column, at)| column.is_required && at.is_none()).map(|(column, _)| column)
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
fn find(column: Column, names: &Fields, is_free: IsFree) -> Result<Option<usize>, String> {
    let free = (0..names.len()).filter(is_free);
    let mut matches = Vec::from_iter(free.clone().filter(|&at| column.answers_to(names.get(at))));
    if matches.is_empty() {
        matches.extend(free.filter(|&at| column.answers_loosely_to(names.get(at))));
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
