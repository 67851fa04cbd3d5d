//! A plan as a table of who gets how much, for the report and for a file.

use im_files::{Frame, rounded, significant};

use crate::Amounts;

/// How a column's numbers are rounded.
#[derive(Clone, Copy)]
pub(crate) enum Digits {
    /// Down to hundredths, so that a column never sums to more than the budget. Below 1, four digits are kept.
    Money,
    /// To seven digits.
    Estimate,
    /// To seven digits in a report, and not at all in a file, which a program may read back.
    Exact,
}

impl Digits {
    fn text(self, number: f64) -> String {
        match self {
            Self::Money if number > 0.0 => {
                let places = if number < 1.0 { 3.0 - number.log10().floor() } else { 2.0 };
                let scale = 10_f64.powf(places.min(300.0));
                significant((number * scale * (1.0 + 1e-12)).floor() / scale, 15)
            }
            _ => rounded(number),
        }
    }
}

enum Column<'a> {
    Text(Vec<&'a str>),
    Numbers(&'a Amounts, Digits),
}

/// A row for each of some labels.
pub(crate) struct Sheet<'a> {
    labels: Vec<&'a str>,
    columns: Vec<(&'a str, Column<'a>)>,
}

impl<'a> Sheet<'a> {
    pub(crate) fn new(labels: impl IntoIterator<Item = &'a str>) -> Self {
        Self { labels: labels.into_iter().collect(), columns: Vec::new() }
    }

    /// Adds a column of what `text` makes of each label.
    pub(crate) fn text(&mut self, heading: &'a str, text: impl Fn(&'a str) -> &'a str) {
        self.columns.push((heading, Column::Text(self.labels.iter().copied().map(text).collect())));
    }

    /// Adds a column, in which a label without a number has 0.
    pub(crate) fn numbers(&mut self, heading: &'a str, numbers: &'a Amounts, digits: Digits) {
        self.columns.push((heading, Column::Numbers(numbers, digits)));
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn headings(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(heading, _)| *heading)
    }

    /// The rows as a report shows them.
    pub(crate) fn texts(&self) -> impl Iterator<Item = Vec<String>> {
        self.labels.iter().enumerate().map(|(row, label)| {
            let cell = |(_, column): &(_, Column)| match column {
                Column::Text(texts) => texts[row].to_owned(),
                Column::Numbers(all, digits) => digits.text(all.get(label).unwrap_or(0.0)),
            };
            self.columns.iter().map(cell).collect()
        })
    }

    /// The table for a file. Its first column must hold the labels.
    pub(crate) fn table(&self) -> Frame {
        self.columns.iter().fold(Frame::new(), |table, (heading, column)| {
            let heading = heading.replace(|c: char| !c.is_alphanumeric(), "_");
            match column {
                Column::Text(labels) if table.columns.is_empty() => table.labels(&heading, labels),
                Column::Text(texts) => table.texts(&heading, texts),
                Column::Numbers(all, digits) => {
                    let numbers = self.labels.iter().map(|label| all.get(label).unwrap_or(0.0));
                    table.numbers(
                        &heading,
                        numbers.map(|number| match digits {
                            Digits::Exact => number,
                            _ => digits.text(number).parse().unwrap_or(number),
                        }),
                    )
                }
            }
        })
    }
}
