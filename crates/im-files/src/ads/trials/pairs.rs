//! The rows of a table of channels and customers, by their labels.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use im_core::check;
use im_graph::{Labels, Lookalikes};
use im_submodular::allocation::Instance;

use crate::table::may_be_total;
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Pairs {
    pub(super) lookalikes: Lookalikes,
    /// The channels and the customers.
    pub(super) sides: [Labels; 2],
    /// A channel and a customer, with successes and failures, or with a probability and its lower end.
    pub(super) rows: Vec<([u32; 2], [f64; 2])>,
}

impl Pairs {
    /// Adds the row of a channel and a customer, and returns its customer's position.
    pub(super) fn push(&mut self, labels: [&str; 2], numbers: [f64; 2]) -> Result<usize> {
        let mut intern = |side: usize| self.sides[side].intern_by(labels[side], self.lookalikes);
        let pair = [intern(0)?, intern(1)?];
        self.rows.push((pair, numbers));
        Ok(pair[1] as usize)
    }

    pub(super) fn has_successes(&self) -> bool {
        self.rows.iter().any(|(_, [successes, _])| *successes > 0.0)
    }

    /// A channel or a customer that has the name of a total, and rows with most of the other kind.
    pub(super) fn margin(&self) -> Option<&str> {
        (0..2).filter(|&side| self.sides[side].len() > 2).find_map(|side| {
            let is_full = |at: u32| {
                let partners =
                    self.rows.iter().filter(|row| row.0[side] == at).map(|row| row.0[1 - side]);
                2 * partners.collect::<BTreeSet<_>>().len() > self.sides[1 - side].len()
            };
            let mut labels = (0..).zip(self.sides[side].iter());
            labels.find(|&(at, label)| may_be_total(label) && is_full(at)).map(|(_, label)| label)
        })
    }

    /// Adds each pair's counts to its first row, and returns how many rows that removes.
    pub(super) fn sum_repeats(&mut self) -> Result<usize> {
        let (rows, mut places) = (std::mem::take(&mut self.rows), HashMap::new());
        for &(pair, [successes, failures]) in &rows {
            let place = *places.entry(pair).or_insert_with(|| {
                self.rows.push((pair, [0.0; 2]));
                self.rows.len() - 1
            });
            self.rows[place].1[0] += successes;
            self.rows[place].1[1] += failures;
        }
        for &(pair, counts) in self.rows.iter().filter(|row| row.1[1] < 0.0) {
            let [channel, customer] = self.names(pair);
            check_within_trials(&format!("successes of {channel:?} -> {customer:?}"), counts)?;
        }
        Ok(rows.len() - self.rows.len())
    }

    pub(super) fn instance(&self, has_counts: bool) -> Result<Instance> {
        let rows = self.rows.iter().map(|&(pair, [first, second])| {
            let [channel, customer] = self.names(pair);
            (channel, customer, first, second)
        });
        if has_counts {
            return Instance::from_counts(rows).map_err(refusal);
        }
        Instance::from_estimates(rows).map_err(|error| match refusal(error) {
            Error::RepeatedPair { channel, customer } => {
                let pair = format_args!("the pair {channel:?} -> {customer:?}");
                let expected = "listed once, since probabilities do not add up";
                check::invalid(pair, "listed more than once", expected).into()
            }
            other => other,
        })
    }

    fn names(&self, pair: [u32; 2]) -> [&str; 2] {
        [0, 1].map(|side| self.sides[side].get(pair[side]).unwrap_or_default())
    }
}

pub(super) fn check_within_trials(
    name: &str,
    [successes, failures]: [f64; 2],
) -> Result<(), im_core::Error> {
    let most = format_args!("at most the number of trials, {}", successes + failures);
    check::that(failures >= 0.0, name, successes, most)
}

pub(super) fn refusal(error: im_submodular::Error) -> Error {
    match error {
        im_submodular::Error::RepeatedEdge { channel, customer } => {
            Error::RepeatedPair { channel, customer }
        }
        other => Error::Unusable(other.to_string().into()),
    }
}
