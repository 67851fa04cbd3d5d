//! A number for each of some labels.

use std::collections::HashSet;

use im_graph::Labels;

use crate::Error;

/// Labels with a number each, in a fixed order. It is saved as a map.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Amounts {
    pub(crate) labels: Labels,
    pub(crate) numbers: Vec<f64>,
}

impl Amounts {
    /// The pairs with a positive number, the largest first, and without a solver's noise.
    pub(crate) fn ranked<L: AsRef<str>>(
        pairs: impl Iterator<Item = (L, f64)>,
    ) -> Result<Self, Error> {
        let mut pairs: Vec<_> = pairs.filter(|pair| pair.1 > 0.0).collect();
        pairs.sort_by(|a, b| b.1.total_cmp(&a.1));
        let labels = Labels::distinct(pairs.iter().map(|pair| &pair.0))?;
        Ok(Self { labels, numbers: pairs.iter().map(|pair| tidy(pair.1)).collect() })
    }

    /// The labels of all lists, each where it first appears.
    pub(crate) fn union<'a>(lists: impl IntoIterator<Item = &'a Self>) -> Vec<&'a str> {
        let mut seen = HashSet::new();
        let labels = lists.into_iter().flat_map(|list| list.labels.iter());
        labels.filter(|&label| seen.insert(label)).collect()
    }

    /// The number of `label`, if it is listed.
    pub fn get(&self, label: &str) -> Option<f64> {
        self.labels.find(label).map(|id| self.numbers[id as usize])
    }

    /// All labels with their numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.labels.iter().zip(self.numbers.iter().copied())
    }

    pub(crate) fn total(&self) -> f64 {
        self.iter().map(|(_, amount)| amount).sum()
    }

    /// Its table, under these two headings.
    pub(crate) fn table(&self, [labels, numbers]: [&str; 2]) -> im_files::Frame {
        im_files::Frame::new()
            .labels(labels, self.labels.iter())
            .numbers(numbers, self.numbers.iter().copied())
    }
}

/// `value`, or the short number that it differs from by rounding alone.
pub(crate) fn tidy(value: f64) -> f64 {
    let scaled = value * 10_f64.powf(8.0 - value.abs().log10().floor());
    let is_near = (scaled - scaled.round()).abs() <= 1e-12 * scaled.abs();
    if is_near { im_files::significant(value, 9).parse().unwrap_or(value) } else { value }
}

#[cfg(feature = "serde")]
mod saved {
    use serde::de::{Error, MapAccess, Visitor};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Amounts;

    impl Serialize for Amounts {
        fn serialize<S: Serializer>(&self, sink: S) -> Result<S::Ok, S::Error> {
            sink.collect_map(self.iter())
        }
    }

    impl<'de> Deserialize<'de> for Amounts {
        fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
            source.deserialize_map(Entries)
        }
    }

    struct Entries;

    impl<'de> Visitor<'de> for Entries {
        type Value = Amounts;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a map from labels to numbers")
        }

        fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Amounts, M::Error> {
            let entries = std::iter::from_fn(|| map.next_entry::<String, f64>().transpose());
            let (labels, numbers): (Vec<_>, _) = entries.collect::<Result<_, _>>()?;
            Ok(Amounts {
                labels: im_graph::Labels::distinct(labels).map_err(Error::custom)?,
                numbers,
            })
        }
    }
}
