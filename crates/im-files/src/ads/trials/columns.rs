//! The columns of a table of evidence, and which of them are read.

use crate::ads::status::Status;
use crate::table::{Column, Table};

#[rustfmt::skip]
pub(super) const CHANNEL: Column = Column::label("channel").or(&["source", "from"]).or_else(&[
    "platform", "medium", "creative", "campaign", "campaign id", "campaign name", "ad", "ad id", "ad name",
    "ad set", "ad set id", "ad set name", "ad group", "ad group id", "ad group name",
]);
#[rustfmt::skip]
pub(super) const CUSTOMER: Column = Column::label("customer").or(&["target", "to", "person"]).or_else(&[
    "user", "user id", "segment", "audience", "group", "age", "age group", "age range",
]);
pub(super) const LOWER: Column = Column::optional("lower").or(&["lower bound", "low", "min"]);
pub(super) const SIZE: Column =
    Column::only_by_name("size").or(&["segment size", "audience size", "population"]);

pub(crate) const PROBABILITY: Column =
    Column::optional("probability").or(&["p", "prob", "estimate"]);
const SUCCESSES: Column = Column::optional("successes").or(&["success"]);
pub(super) const FAILURES: Column = Column::optional("failures").or(&["failure"]);
const TRIALS: Column = Column::only_by_name("trials").or(&["attempts"]);

// An export has several of these, so each is a column of its own and not a synonym.
const CONVERSIONS: Column =
    Column::count("conversions").or_first_of(&["total conversions", "total conversion"]);
const PURCHASES: Column = Column::count("purchases");
const LINK_CLICKS: Column = Column::count("link clicks");
const CLICKS: Column = Column::count("clicks");
const RESULTS: Column = Column::count("results");
const IMPRESSIONS: Column = Column::only_by_name("impressions").or(&["impr", "imps"]);
const VIEWS: Column = Column::only_by_name("views");

/// Without a header, the first six go by position.
pub(crate) const COLUMNS: &[Column] = &[
    CHANNEL,
    CUSTOMER,
    SUCCESSES,
    FAILURES,
    PROBABILITY,
    LOWER,
    TRIALS,
    SIZE,
    CONVERSIONS,
    PURCHASES,
    LINK_CLICKS,
    CLICKS,
    RESULTS,
    IMPRESSIONS,
    VIEWS,
    Status::COLUMN,
];

/// The columns that can hold the successes, and those for the trials. The first one present is read.
const OUTCOMES: [Column; 6] = [SUCCESSES, CONVERSIONS, PURCHASES, LINK_CLICKS, CLICKS, RESULTS];
const TOTALS: [Column; 3] = [TRIALS, IMPRESSIONS, VIEWS];

/// Whether a column may hold fractions. Platforms split the credit for a conversion among ads.
pub(super) fn may_be_fractional(column: Column) -> bool {
    [SUCCESSES, CONVERSIONS, RESULTS].iter().any(|other| other.name == column.name)
}

/// How a table gives its evidence.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Outcomes { successes: Column },
    Totals { successes: Column, trials: Column },
    Estimates { probability: Column },
}

impl Form {
    pub(super) fn of(table: &Table) -> Option<Self> {
        let first_of =
            |columns: &[Column]| columns.iter().copied().find(|&column| table.has(column));
        let successes = first_of(&OUTCOMES);
        if let Some(successes) = successes.filter(|_| table.has(FAILURES)) {
            return Some(Self::Outcomes { successes });
        }
        // Without a header the third field goes by the name of the first form's third column.
        let estimates = successes.filter(|_| !table.has_header() && first_of(&TOTALS).is_none());
        if let Some(probability) = estimates.or(first_of(&[PROBABILITY])) {
            return Some(Self::Estimates { probability });
        }
        let clicks =
            first_of(&[LINK_CLICKS, CLICKS]).filter(|_| first_of(&OUTCOMES[..3]).is_some());
        Some(Self::Totals { successes: successes?, trials: first_of(&TOTALS).or(clicks)? })
    }

    /// The heading of the successes, and of the clicks beside them, unless the user has named a column.
    pub(super) fn rivals(self, table: &Table) -> Option<[&str; 2]> {
        let Self::Totals { successes, .. } = self else { return None };
        let clicks = table.heading(LINK_CLICKS).or(table.heading(CLICKS))?;
        let is_conversion = [CONVERSIONS.name, PURCHASES.name].contains(&successes.name);
        Some([table.heading(successes)?, clicks]).filter(|_| is_conversion)
    }

    /// Says which columns are read, unless the table leaves no doubt.
    pub(super) fn note(self, table: &Table) -> Option<String> {
        let (read, used, is_plain) = match self {
            Self::Outcomes { successes } => {
                let read = format!("{} and failures", successes.name);
                (read, [successes, FAILURES], table.has_header())
            }
            Self::Totals { successes, trials } => {
                (format!("{} out of {}", successes.name, trials.name), [successes, trials], false)
            }
            Self::Estimates { probability } => ("probabilities".to_owned(), [probability; 2], true),
        };
        let is_unused = |column: &Column| used.iter().all(|other| other.name != column.name);
        let all = OUTCOMES.into_iter().chain(TOTALS).chain([PROBABILITY]);
        let unused: Vec<&str> =
            all.filter(|&column| table.has(column)).filter(is_unused).map(|c| c.name).collect();

        let note = format!("the evidence is read as {read}");
        if unused.is_empty() {
            return (!is_plain).then_some(note);
        }
        Some(format!("{note}; not used: {}", unused.join(", ")))
    }
}
