//! What channels have brought: an export with costs, or the paper's table of channels and customers.

mod export;
mod status;
mod trials;

use im_submodular::allocation::Instance;

use self::export::columns::{self, COST};
pub use self::export::{Export, Totals};
use crate::table::{Column, Field, ReadOptions, Setting, Table, without};
use crate::text::{Fields, Records, is_number};
use crate::{Error, Result, Source, say};

/// Optional stand-ins for required columns that the user says are absent.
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
        let of_exports = columns::all().into_iter().map(Column::by_name);
        trials::COLUMNS.iter().copied().chain(of_exports).collect()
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
    ) -> Result<Self> {
        let all = Self::columns();
        let read = Records::read(source, &all, options, |records| {
            Self::of(records, are_summed, has_prices)
        });
        read.map_err(|error| match error {
            Error::In { data, cause, .. } if matches!(*cause, Error::MissingColumn { column: "customer", .. }) => {
                let [cost, none, customer] = ["cost=HEADING", "customer=none", "customer=HEADING"].map(|place| say!("{column}"; column = place));
                let remedy = say!(
                    "{cost} for an export with costs, {none} if all channels reach one audience, or else {customer}";
                    cost: cost, none: none, customer: customer
                );
                Error::In { data, cause, remedy: Some(remedy) }
            }
            _ => error,
        })
    }

    fn of(records: Records, are_summed: bool, has_prices: bool) -> Result<Self> {
        let (options, all) = (&records.lines.options, Self::columns());

        let header = header(&records, &all);
        let names = header.map_or(Vec::new(), |(_, names)| names.iter().collect());
        let has_estimates = names.iter().any(|name| trials::PROBABILITY.answers_to(name));
        // "Cost (per click)" is a price.
        let is_price = |name: &str| {
            ["per ", "avg", "average"].iter().any(|word| name.to_lowercase().contains(word))
        };
        let is_total_cost = |name: &str| COST.answers_to(name) && !is_price(name);
        let has_costs =
            options.places_any(&[COST]) || !has_estimates && names.into_iter().any(is_total_cost);
        if has_costs && !options.omits(COST) {
            let mut table = Table::of_records(records, &columns::all())?;
            return Ok(Self::Export(Export::read(&mut table)?));
        }
        if let Some((line, names)) = header.filter(|_| !has_prices && !options.omits(COST)) {
            check_no_money(*line, names, has_estimates)?;
        }
        let is_customer = |column: Column| column.is_called(NO_CUSTOMER.name);
        let adapt = |&column: &Column| {
            if is_customer(column) && options.omits(column) { NO_CUSTOMER } else { column }
        };
        let mut columns: Vec<Column> = trials::COLUMNS.iter().map(adapt).collect();
        columns.extend(options.omits(COST).then_some(NO_COST));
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
fn check_no_money(line: u64, names: &Fields, has_estimates: bool) -> Result<()> {
    let is_money = |name: &&str| {
        let name = name.to_lowercase();
        name.split(|c: char| !c.is_alphabetic()).any(|word| MONEY_WORDS.contains(&word))
    };
    let Some(name) = names.iter().find(is_money) else { return Ok(()) };
    let spent = Setting::Column(COST.name.to_owned(), Field::Named(name.to_owned()));
    let mut ways =
        Vec::from_iter((!has_estimates).then(|| ("what each row has spent", vec![spent])));
    let unused = "a plan without it, whose prices a table of channels can give";
    ways.push((unused, vec![without(COST)]));
    let doubt =
        format!("the column {name:?} looks like money, but it is not clear what it pays for");
    Err(Error::ambiguous(line, &doubt, &ways))
}
