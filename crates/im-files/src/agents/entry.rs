//! The columns of a table of agents, and the rows of one agent, merged.

use im_core::check;
use im_graph::Repeats;

use crate::table::{Column, Row, at, is_missing_value};
use crate::{Error, Result};

pub(super) const AGENT: Column =
    Column::label("agent").or(&["node", "id", "name", "label", "user"]);
pub(super) const OPINION: Column =
    Column::required("opinion").or(&["innate opinion", "innate", "s"]);
pub(super) const RESISTANCE: Column = Column::usual("resistance").or(&["alpha", "stubbornness"]);
pub(super) const MIN: Column =
    Column::optional("min_resistance").or(&["min", "lower", "lower bound"]);
pub(super) const MAX: Column =
    Column::optional("max_resistance").or(&["max", "upper", "upper bound"]);
pub(super) const WEIGHT: Column = Column::optional("weight").or(&["importance"]);

/// What the rows so far say of one agent.
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub(super) first_line: Option<u64>,
    pub(super) opinion: Merged,
    pub(super) resistance: Merged,
    pub(super) min_resistance: Merged,
    pub(super) max_resistance: Merged,
    pub(super) weight: Merged,
}

impl Entry {
    /// Takes in a row, and tells whether `repeats` could merge it.
    pub(super) fn merge(&mut self, row: &Row, repeats: Repeats) -> Result<bool> {
        type Check = fn(&str, f64) -> Result<(), im_core::Error>;
        let cells: [(_, _, Check); _] = [
            (&mut self.opinion, OPINION, check::finite),
            (&mut self.resistance, RESISTANCE, check_resistance),
            (&mut self.min_resistance, MIN, check_resistance),
            (&mut self.max_resistance, MAX, check_resistance),
            (&mut self.weight, WEIGHT, check::non_negative),
        ];
        self.first_line.get_or_insert(row.line());
        for (merged, column, check) in cells {
            if let Some(number) = number(row, column)? {
                check(column.name, number).map_err(|error| row.error(error))?;
                if !merged.add(number, repeats) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Rows of `agent time opinion` look like those of `agent opinion resistance`.
    pub(super) fn check_same_resistance(&self, row: &Row) -> Result<()> {
        let both = self.resistance.get().zip(number(row, RESISTANCE)?);
        if both.is_none_or(|(earlier, own)| earlier == own) {
            return Ok(());
        }
        let doubt =
            "the third column differs between the rows of one agent, so it may be no resistance";
        let ways = [("opinions", vec![at(OPINION, 2)]), ("resistances", vec![at(RESISTANCE, 2)])];
        Err(Error::ambiguous(row.line(), doubt, &ways))
    }

    pub(super) fn error(&self, problem: impl ToString) -> Error {
        Error::malformed(self.first_line.unwrap_or(0), problem.to_string())
    }
}

fn check_resistance(name: &str, value: f64) -> Result<(), im_core::Error> {
    check::that(value > 0.0 && value <= 1.0, name, value, "above 0 and at most 1")
}

/// The number in `column`, unless the cell is empty or says `NA` or the like.
fn number(row: &Row, column: Column) -> Result<Option<f64>> {
    let text = row.optional_text(column).filter(|text| !is_missing_value(text));
    text.map(|_| row.number(column)).transpose()
}

/// The numbers that one column has for one agent.
#[derive(Clone, Copy, Default)]
pub(super) struct Merged {
    value: f64,
    pub(super) count: usize,
}

impl Merged {
    pub(super) fn get(self) -> Option<f64> {
        (self.count > 0).then_some(self.value)
    }

    /// A sum would leave the scale, so that rule merges only equal numbers.
    fn add(&mut self, number: f64, repeats: Repeats) -> bool {
        self.count += 1;
        self.value = match repeats {
            _ if self.count == 1 || number == self.value => number,
            Repeats::Mean => self.value + (number - self.value) / self.count as f64,
            Repeats::Max => self.value.max(number),
            Repeats::First => self.value,
            _ => return false,
        };
        true
    }
}
