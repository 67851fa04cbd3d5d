//! The price, the minimum and the cap of each channel.

use std::ops::RangeInclusive;

use im_core::check;
use im_files::Source;
use im_files::table::{Column, Row, is_missing_value};
use im_graph::Labels;

use super::problem::AllocationProblem;
use crate::Error;
use crate::error::unsuitable;
use crate::input::Reading;

/// Where the channels get their names.
const ORIGIN: &str = "the table of edges (removed rows aside)";

const CHANNEL: Column = Column::label("channel").or(&["name", "id"]);
const PRICE: Column = Column::optional("price").or(&["cost"]);
const CAP: Column = Column::optional("cap").or(&["max", "limit"]);
const MIN: Column = Column::only_by_name("min").or(&["minimum", "floor"]);
const MIN_SPEND: Column = Column::only_by_name("min_spend").or(&[
    "minimum spend",
    "least spend",
    "min budget",
    "minimum budget",
]);
const MAX_SPEND: Column =
    Column::only_by_name("max_spend").or(&["maximum spend", "max budget", "maximum budget"]);

/// One entry for each channel of the instance.
#[derive(PartialEq)]
pub(super) struct Channels {
    pub(super) prices: Vec<Option<f64>>,
    pub(super) minimums: Vec<f64>,
    pub(super) caps: Vec<f64>,
    pub(super) least_spends: Vec<f64>,
    pub(super) most_spends: Vec<f64>,
}

impl Channels {
    pub(super) fn new(
        labels: &Labels,
        terms: &AllocationProblem,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let mut channels = Self::plain(labels.len());
        if let Some(source) = &terms.channels {
            channels.read(source, labels, reading)?;
        }
        let numbered = |option: &str, given: &[(String, f64)]| {
            if let Some((label, _)) = given.iter().find(|pair| labels.find(&pair.0).is_none()) {
                return Err(unsuitable(format!(
                    "{option}: the channel {label:?} is not in {ORIGIN}"
                )));
            }
            let ids = reading.ids(labels, option, given.iter().map(|pair| &pair.0))?;
            let pair = |(id, &(_, number)): (u32, &(String, f64))| {
                check::that(number >= 0.0, option, number, "0 or more")
                    .map(|()| (id as usize, number))
            };
            Ok(ids.into_iter().zip(given).map(pair).collect::<Result<Vec<_>, _>>()?)
        };
        for (channel, price) in numbered("prices", &terms.prices)? {
            channels.prices[channel] = Some(price);
        }
        for (channel, minimum) in numbered("minimums", &terms.minimums)? {
            channels.minimums[channel] = minimum;
            channels.least_spends[channel] = 0.0;
        }
        for (channel, cap) in numbered("caps", &terms.caps)? {
            channels.caps[channel] = cap;
            channels.most_spends[channel] = f64::INFINITY;
        }
        Ok(channels)
    }

    fn plain(count: usize) -> Self {
        Self {
            prices: vec![None; count],
            minimums: vec![0.0; count],
            caps: vec![f64::INFINITY; count],
            least_spends: vec![0.0; count],
            most_spends: vec![f64::INFINITY; count],
        }
    }

    /// The least and the largest amount of a channel, if one unit of it costs `price`.
    pub(super) fn range(&self, channel: usize, price: f64) -> RangeInclusive<f64> {
        // A quotient of 0 by 0 is NaN, which `max` and `min` pass over.
        let least = self.minimums[channel].max(self.least_spends[channel] / price);
        least..=self.caps[channel].min(self.most_spends[channel] / price)
    }

    fn read(
        &mut self,
        source: &Source,
        labels: &Labels,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let mut is_listed = vec![false; labels.len()];
        reading.rows(source, &[CHANNEL, PRICE, CAP, MIN, MIN_SPEND, MAX_SPEND], labels, |row| {
            let channel = row.distinct_node(CHANNEL, labels, ORIGIN, &mut is_listed)? as usize;
            self.prices[channel] = number(row, PRICE)?;
            self.minimums[channel] = number(row, MIN)?.unwrap_or(0.0);
            self.caps[channel] = number(row, CAP)?.unwrap_or(f64::INFINITY);
            self.least_spends[channel] = number(row, MIN_SPEND)?.unwrap_or(0.0);
            self.most_spends[channel] = number(row, MAX_SPEND)?.unwrap_or(f64::INFINITY);
            if self.prices[channel] == Some(0.0) && self.least_spends[channel] > 0.0 {
                return Err(row.error("the price is 0, so no amount meets the min_spend"));
            }
            Ok(())
        })?;
        if *self == Self::plain(labels.len()) {
            reading.assume(format!("{source} sets no price, cap or minimum"));
        }
        Ok(())
    }
}

/// The number in `column`, unless the cell is empty or says `NA` or the like.
fn number(row: &Row, column: Column) -> Result<Option<f64>, im_files::Error> {
    if row.optional_text(column).is_some_and(is_missing_value) {
        return Ok(None);
    }
    row.checked(column, check::non_negative)
}
