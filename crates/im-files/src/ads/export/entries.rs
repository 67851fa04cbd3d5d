//! The rows of an export, before the channel and the kind of result are chosen.

use std::collections::{BTreeMap, BTreeSet};

use im_graph::{Labels, Lookalikes};

use super::columns::{
    CAMPAIGN, CAMPAIGN_ID, COST, CURRENCY, CUSTOMER, FAILURES, KIND, LEVELS, OTHER_COST, OUTCOMES,
    SIZE, TRIALS, is_mark,
};
use crate::ads::status::Status;
use crate::error::{Error, Result, ensure};
use crate::table::{Column, Row, Table, check_count, is_total};
use crate::text::{has_unit, is_number};

const ONE_CURRENCY: &str = "a budget has one currency";

/// One row. Its texts are numbers in [`Entries::labels`], and its kind in [`Entries::kinds`].
#[derive(Default)]
pub(super) struct Entry {
    pub(super) line: u64,
    pub(super) names: [Option<u32>; LEVELS.len()],
    campaign_id: Option<u32>,
    pub(super) customer: Option<u32>,
    pub(super) kind: Option<u32>,
    pub(super) status: Status,
    /// The cells that could mark a total, by their position, and the names that are missing.
    pub(super) marks: Vec<(usize, Option<u32>)>,
    pub(super) size: Option<f64>,
    pub(super) cost: f64,
    pub(super) trials: f64,
    pub(super) failures: f64,
    pub(super) outcomes: [f64; OUTCOMES.len()],
}

impl Entry {
    pub(super) const NUMBERS: usize = 2 + OUTCOMES.len();

    /// Its campaign, or else the next name that it has.
    pub(super) fn first_name(&self) -> Option<u32> {
        let (channel, finer) = self.names.split_at(1);
        finer.iter().chain(channel).chain([&self.customer]).find_map(|&name| name)
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> {
        [self.cost, self.trials].into_iter().chain(self.outcomes)
    }
}

#[derive(Default)]
pub(super) struct Entries {
    pub(super) rows: Vec<Entry>,
    pub(super) labels: Labels,
    /// The kinds of results. They are plain words, whose case means nothing.
    pub(super) kinds: Labels,
    /// The first error in each column of outcomes. It matters only if that column is chosen.
    pub(super) errors: [Option<Error>; OUTCOMES.len()],
    pub(super) currency: Option<String>,
    /// The lines of the totals that were skipped.
    pub(super) totals: Vec<u64>,
    pub(super) without_cost: usize,
    has_level: [bool; LEVELS.len()],
}

impl Entries {
    pub(super) fn read(table: &mut Table) -> Result<Self> {
        let heading = table.heading(COST).unwrap_or_default().to_lowercase();
        let units_of_money = if heading.contains("micros") { 1e6 } else { 1.0 };
        let names_its_currency =
            ["(", "usd", "eur", "gbp"].iter().any(|mark| heading.contains(mark));
        let status_positions = Status::positions(table);
        let mut entries =
            Self { has_level: LEVELS.map(|level| table.has(level)), ..Self::default() };
        let mut first_symbol = None;
        while let Some(row) = table.next_row()? {
            if is_titled_total(&row) {
                entries.totals.push(row.line());
                continue;
            }
            let status = Status::of(&row, &status_positions);
            let cost = number(&row, COST)?;
            if cost.is_none() && number(&row, OTHER_COST).is_ok_and(|other| other > Some(0.0)) {
                return Err(row.error(format!("its cost is in another column, but {ONE_CURRENCY}")));
            }
            let Some(cost) = cost else {
                entries.without_cost += 1;
                entries.push_names(&row, status)?;
                continue;
            };
            let is_symbol = |c: char| !c.is_ascii() && !c.is_whitespace() || c == '$';
            let symbol = row.text(COST)?.matches(is_symbol).next();
            let code = row.filled(CURRENCY).filter(|_| !names_its_currency);
            if status != Status::Removed {
                check_currency(&row, code, &mut entries.currency)?;
                check_currency(&row, symbol.filter(|&mark| mark != "’"), &mut first_symbol)?;
            }
            entries.push(&row, cost / units_of_money, status)?;
        }
        Ok(entries)
    }

    /// Keeps the row's channel known, without any evidence.
    fn push_names(&mut self, row: &Row, status: Status) -> Result<&mut Entry> {
        let mut names = [None; LEVELS.len()];
        for (name, level) in names.iter_mut().zip(LEVELS) {
            *name = self.intern(row, level)?;
        }
        let mut marks = Vec::new();
        for (at, cell) in row.cells().enumerate().filter(|(_, cell)| is_mark(cell)) {
            marks.push((at, Some(self.labels.intern(cell)?)));
        }
        let is_missing = |&at: &usize| names[at].is_none() && self.has_level[at];
        marks.extend((0..LEVELS.len()).filter(is_missing).map(|at| (at, None)));
        // A size such as 300x250 is that of a banner.
        let has_size = row.filled(SIZE).is_some_and(is_number);
        let intern_kind = |_| Ok(self.kinds.intern_by(row.text(KIND)?, Lookalikes::Merge)?);
        let kind: Option<Result<_>> = row.filled(KIND).map(intern_kind);
        let entry = Entry {
            line: row.line(),
            names,
            marks,
            campaign_id: self.intern(row, CAMPAIGN_ID)?,
            customer: self.intern(row, CUSTOMER)?,
            kind: kind.transpose()?,
            status,
            size: if has_size { number(row, SIZE)? } else { None },
            ..Entry::default()
        };
        Ok(self.rows.push_mut(entry))
    }

    fn push(&mut self, row: &Row, cost: f64, status: Status) -> Result<()> {
        let mut outcomes = [0.0; OUTCOMES.len()];
        for (at, column) in OUTCOMES.into_iter().enumerate() {
            let count = match row.filled(column) {
                // The first is the one that an option names.
                Some(text) if at > 0 && has_unit(text) => {
                    Err(row.error(format!("{text} is no count of {}", column.name)))
                }
                _ => number(row, column),
            };
            match count {
                Ok(count) => outcomes[at] = count.unwrap_or(0.0),
                Err(_) if status == Status::Removed => {}
                Err(error) => _ = self.errors[at].get_or_insert(error),
            }
        }
        let entry = self.push_names(row, status)?;
        entry.cost = cost;
        entry.outcomes = outcomes;
        entry.trials = number(row, TRIALS)?.unwrap_or(0.0);
        entry.failures = number(row, FAILURES)?.unwrap_or(0.0);
        Ok(())
    }

    fn intern(&mut self, row: &Row, column: Column) -> Result<Option<u32>> {
        // A campaign and its keyword may look alike, so only the chosen level is asked about.
        let intern = |_| Ok(self.labels.intern_by(row.text(column)?, Lookalikes::Keep)?);
        row.filled(column).map(intern).transpose()
    }

    pub(super) fn drop_as_totals(&mut self, mut lines: Vec<u64>) {
        lines.sort_unstable();
        self.rows.retain(|entry| lines.binary_search(&entry.line).is_err());
        self.totals.extend(lines);
    }

    /// Takes the evidence from the rows that cannot run again, and tells how many had spent money.
    pub(super) fn clear_removed(&mut self) -> usize {
        let mut count = 0;
        for entry in self.rows.iter_mut().filter(|entry| entry.status == Status::Removed) {
            count += usize::from(entry.cost > 0.0);
            (entry.cost, entry.trials, entry.failures) = (0.0, 0.0, 0.0);
            (entry.outcomes, entry.kind, entry.size) = Default::default();
        }
        count
    }

    /// Adds its id to the name of a campaign, if another has that name too.
    pub(super) fn tell_namesakes_apart(&mut self) -> Result<()> {
        let at = LEVELS.iter().position(|level| level.name == CAMPAIGN.name).unwrap_or_default();
        let mut ids = BTreeMap::<_, BTreeSet<u32>>::new();
        for entry in self.rows.iter().filter(|entry| entry.cost > 0.0) {
            ids.entry(entry.names[at]).or_default().extend(entry.campaign_id);
        }
        for entry in &mut self.rows {
            let is_shared = ids.get(&entry.names[at]).is_some_and(|ids| ids.len() > 1);
            if is_shared && let (Some(name), Some(id)) = (entry.names[at], entry.campaign_id) {
                let [name, id] = [name, id].map(|label| self.labels.get(label).unwrap_or_default());
                let longer = format!("{name} ({id})");
                entry.names[at] = Some(self.labels.intern(&longer)?);
            }
        }
        Ok(())
    }

    pub(super) fn text(&self, label: u32) -> &str {
        self.labels.get(label).unwrap_or_default()
    }
}

/// Whether a row is called a total. A column that names nothing, such as the type of a budget, counts only if
/// the row has no name.
fn is_titled_total(row: &Row) -> bool {
    let mut names =
        LEVELS.into_iter().chain([CUSTOMER]).filter_map(|column| row.filled(column)).peekable();
    if names.peek().is_some() { names.any(is_total) } else { row.cells().any(is_total) }
}

fn check_currency(row: &Row, code: Option<&str>, first: &mut Option<String>) -> Result<()> {
    let Some(currency) = code else { return Ok(()) };
    let first = first.get_or_insert_with(|| currency.to_owned());
    let problem = format_args!("this cost is in {currency} and those above are in {first}");
    ensure!(first.eq_ignore_ascii_case(currency), row.line(), "{problem}, but {ONE_CURRENCY}");
    Ok(())
}

/// The number in `column`, unless the cell is empty or says `--`, `NA` or the like.
fn number(row: &Row, column: Column) -> Result<Option<f64>> {
    let Some(_) = row.given(column) else { return Ok(None) };
    let number = row.quantity(column)?;
    check_count(column.name, number).map_err(|error| row.error(error))?;
    Ok(Some(number))
}
