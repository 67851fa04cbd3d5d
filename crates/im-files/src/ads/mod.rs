//! What channels have brought: an export with costs, or the paper's table of channels and customers.

mod export;
mod status;
mod trials;

use im_submodular::allocation::Instance;

use self::export::columns::{self, COST};
pub use self::export::{Export, Totals};
use crate::table::{Column, Field, Interpretation, ReadOptions, Setting, Table};
use crate::text::{Fields, Records, is_number};
use crate::{Error, Source, say};

/// Take the places of columns that the user says are not there.
const NO_CUSTOMER: Column = Column::optional("customer");
const NO_COST: Column = Column::only_by_name("cost");

/// A heading with one of these words may hold what a channel costs.
const MONEY_WORDS: [&str; 8] =
    ["cost", "costs", "spend", "spent", "price", "cpm", "cpc", "investment"];

/// A table for the allocation of a budget.
#[derive(Debug, Clone)]
pub enum Evidence {
    /// A table of `channel, customer`, and then `successes, failures`, `successes, trials` or `probability[, lower]`,
    /// with the decisions that were made in reading it. A column `size` gives the customers' sizes.
    Trials(Instance, Vec<String>),
    /// A table with a column of costs.
    Export(Export),
}

impl Evidence {
    /// The columns of both kinds of table.
    pub fn columns() -> Vec<Column> {
        trials::COLUMNS
            .iter()
            .copied()
            .chain(columns::all().iter().map(|column| column.by_name()))
            .collect()
    }

    /// Reads either kind. If the counts `are_summed`, a pair of a channel and a customer may have several rows.
    /// Unless the caller `has_prices`, an unknown column that looks like money is asked about.
    ///
    /// # Errors
    /// If the table is unreadable or malformed, or can be understood in two ways.
    pub fn read(
        source: impl Into<Source>,
        are_summed: bool,
        has_prices: bool,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (source, all) = (source.into(), Self::columns());
        let read = Records::open(&source, &all, options)
            .and_then(|records| Self::of(records, &all, are_summed, has_prices));
        read.map_err(|error| match error {
            Error::MissingColumn { column: "customer", .. } => {
                let [cost, none, customer] = ["cost=HEADING", "customer=none", "customer=HEADING"].map(|place| say!("{column}"; column = place));
                let remedy = say!(
                    "{cost} for an export with costs, {none} if all channels reach one audience, or else {customer}";
                    cost: cost, none: none, customer: customer
                );
                Error::In { data: source, cause: Box::new(error), remedy: Some(remedy) }
            }
            _ => options.explain(&source, error),
        })
    }

    fn of(
        records: Records,
        all: &[Column],
        are_summed: bool,
        has_prices: bool,
    ) -> Result<Self, Error> {
        let options = &records.lines.options;
        let is_dropped = |column| options.field_of(column) == Some(&Field::Absent);
        let header = header(&records, all);
        let has = |column: Column| {
            header.is_some_and(|(_, names)| names.iter().any(|name| column.answers_to(name)))
        };
        let has_estimates =
            all.iter().any(|&column| column.is_called("probability") && has(column));
        // "Cost (per click)" is a price.
        let is_price = |name: &str| {
            ["per ", "avg", "average"].iter().any(|word| name.to_lowercase().contains(word))
        };
        let is_total_cost = |name: &str| COST.answers_to(name) && !is_price(name);
        let names_costs = header.is_some_and(|(_, names)| names.iter().any(is_total_cost));
        let has_costs = options.field_of(COST).is_some() || names_costs && !has_estimates;
        if has_costs && !is_dropped(COST) {
            let mut table = Table::of_records(records, &columns::all())?;
            return Ok(Self::Export(Export::read(&mut table)?));
        }
        if let Some((line, names)) = header.filter(|_| !has_prices && !is_dropped(COST)) {
            check_no_money(*line, names, has_estimates)?;
        }
        let adapt = |&column: &Column| {
            if column.is_called(NO_CUSTOMER.name) && is_dropped(column) {
                NO_CUSTOMER
            } else {
                column
            }
        };
        let mut columns: Vec<Column> = trials::COLUMNS.iter().map(adapt).collect();
        columns.extend(is_dropped(COST).then_some(NO_COST));
        let (instance, notes) =
            trials::read(&mut Table::of_records(records, &columns)?, are_summed)?;
        Ok(Self::Trials(instance, notes))
    }
}

/// The row without numbers that has the most known headings, if one has two.
fn header<'r>(records: &'r Records, columns: &[Column]) -> Option<&'r (u64, Fields)> {
    let known = |(_, row): &&(u64, Fields)| {
        row.iter().filter(|name| columns.iter().any(|column| column.answers_to(name))).count()
    };
    let rows = records.sample.rows.iter().filter(|(_, row)| !row.iter().any(is_number));
    let best = rows.rev().max_by_key(known).filter(|row| known(row) > 1);
    best.filter(|_| records.lines.options.header != Some(false))
}

/// Asks about a column that looks like money, since it would change the plan.
fn check_no_money(line: u64, names: &Fields, has_estimates: bool) -> Result<(), Error> {
    let is_money = |name: &&str| {
        let name = name.to_lowercase();
        name.split(|c: char| !c.is_alphabetic()).any(|word| MONEY_WORDS.contains(&word))
    };
    let Some(name) = names.iter().find(is_money) else { return Ok(()) };
    let way = |meaning, field| {
        Interpretation::new(meaning, [Setting::Column(COST.name.to_owned(), field)])
    };
    let mut interpretations =
        vec![way("a plan without it, whose prices a table of channels can give", Field::Absent)];
    if !has_estimates {
        interpretations.insert(0, way("what each row has spent", Field::Named(name.to_owned())));
    }
    let doubt =
        format!("the column {name:?} looks like money, but it is not clear what it pays for");
    Err(Error::Ambiguous { line, doubt, interpretations })
}
