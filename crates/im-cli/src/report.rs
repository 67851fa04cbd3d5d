//! A command's result, as readable lines, a JSON object, a table and a picture.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use anyhow::Result;
use influmax::graph::Error;
use influmax::graph::table::{Cell, write_csv};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::plot::Panel;

#[derive(Default)]
pub(crate) struct Report {
    keys: Map<String, Value>,
    lines: Vec<(&'static str, String)>,
    assumptions: Vec<String>,
    table: Option<(&'static [&'static str], Vec<Vec<Cell>>)>,
    panels: Vec<Panel>,
}

impl Report {
    /// Adds to the JSON object.
    pub(crate) fn key(&mut self, key: &str, value: impl Serialize) -> &mut Self {
        self.keys.insert(key.to_owned(), json!(value));
        self
    }

    /// Adds to the readable report.
    pub(crate) fn line(&mut self, heading: &'static str, text: impl Display) -> &mut Self {
        self.lines.push((heading, text.to_string()));
        self
    }

    /// Adds to both.
    pub(crate) fn entry(
        &mut self,
        key: &'static str,
        value: impl Serialize + Display,
    ) -> &mut Self {
        self.line(key, &value).key(key, value)
    }

    /// Adds a number to both, rounded for the reader.
    pub(crate) fn number(&mut self, key: &'static str, value: f64) -> &mut Self {
        self.line(key, rounded(value)).key(key, value)
    }

    /// Adds the bound; `null` if there is none.
    pub(crate) fn bound(&mut self, bound: Option<f64>) -> &mut Self {
        self.line("bound", bound.map_or("none".to_owned(), rounded)).key("bound", bound)
    }

    /// Adds lines under one heading to the readable report.
    pub(crate) fn list(&mut self, heading: &'static str, items: impl IntoIterator<Item = String>) {
        self.lines.extend([heading].into_iter().chain(std::iter::repeat("")).zip(items));
    }

    /// Adds aligned columns to the readable report.
    pub(crate) fn grid(
        &mut self,
        heading: &'static str,
        columns: &[&str],
        rows: impl Iterator<Item = Vec<String>>,
    ) {
        let rows: Vec<Vec<String>> = [columns.iter().map(|&name| name.to_owned()).collect()]
            .into_iter()
            .chain(rows)
            .collect();
        let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
        let line = |row: &Vec<String>| {
            let cells = row.iter().enumerate().map(|(at, cell)| format!("{cell:<0$}  ", width(at)));
            cells.collect::<String>().trim_end().to_owned()
        };
        self.list(heading, rows.iter().map(line));
    }

    /// Sets what a CSV file holds. Without this, it has the JSON object's plain values in one row.
    pub(crate) fn table(
        &mut self,
        header: &'static [&'static str],
        rows: impl Iterator<Item = Vec<Cell>>,
    ) {
        self.table = Some((header, rows.collect()));
    }

    /// Adds to the picture.
    pub(crate) fn draw(&mut self, panel: impl Into<Option<Panel>>) {
        self.panels.extend(panel.into());
    }

    pub(crate) fn panels(&self) -> &[Panel] {
        &self.panels
    }

    /// As [`list`](Self::list), but only the first few of many.
    pub(crate) fn shortlist(
        &mut self,
        heading: &'static str,
        items: impl ExactSizeIterator<Item = String>,
    ) {
        const SHOWN: usize = 10;
        let rest = match items.len() {
            0 => Some("none".to_owned()),
            1..=SHOWN => None,
            count => Some(format!("and {} more (see --json)", count - SHOWN)),
        };
        self.list(heading, items.take(SHOWN).chain(rest));
    }

    /// Adds an object from label to amount, which is the table too. The reader sees only the largest amounts.
    pub(crate) fn amounts(
        &mut self,
        key: &'static str,
        header: &'static [&'static str],
        mut amounts: Vec<(String, f64)>,
    ) {
        amounts.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.table(
            header,
            amounts.iter().map(|(label, amount)| vec![label.as_str().into(), (*amount).into()]),
        );
        self.shortlist(
            key,
            amounts.iter().map(|(label, amount)| format!("{label}: {}", rounded(*amount))),
        );
        self.insert(key, amounts.into_iter().collect());
    }

    /// Adds to the JSON object without a copy.
    pub(crate) fn insert(&mut self, key: &str, value: Value) {
        self.keys.insert(key.to_owned(), value);
    }

    /// Adds to a count in the JSON object.
    pub(crate) fn add_to(&mut self, key: &str, count: usize) {
        self.key(key, self.keys.get(key).and_then(Value::as_u64).unwrap_or(0) + count as u64);
    }

    /// Keeps the largest number given for a key of the JSON object.
    pub(crate) fn raise_to(&mut self, key: &str, value: f64) {
        self.key(key, self.keys.get(key).and_then(Value::as_f64).unwrap_or(value).max(value));
    }

    pub(crate) fn seconds(&mut self, elapsed: Duration) -> &mut Self {
        let seconds = elapsed.as_secs_f64();
        self.line("seconds", format_args!("{seconds:.3}")).key("seconds", seconds)
    }

    /// States a decision that was made for the user.
    pub(crate) fn assume(&mut self, assumption: impl Into<String>) {
        self.assumptions.push(assumption.into());
    }

    pub(crate) fn into_json(self) -> Value {
        Value::Object(self.keys)
    }

    pub(crate) fn json_text(&mut self) -> String {
        self.keys.insert("assumptions".to_owned(), self.assumptions.clone().into());
        serde_json::to_string(&self.keys).unwrap_or_default() + "\n"
    }

    pub(crate) fn write_csv(&self, sink: impl Write) -> Result<(), Error> {
        if let Some((header, rows)) = &self.table {
            return write_csv(header, rows, sink);
        }
        let cell = |value: &Value| match value {
            Value::Array(_) | Value::Object(_) => None,
            Value::String(text) => Some(text.as_str().into()),
            Value::Bool(truth) => Some(truth.to_string().as_str().into()),
            other => Some(other.as_f64().into()),
        };
        let plain = self.keys.iter().filter_map(|(key, value)| Some((key.as_str(), cell(value)?)));
        let (header, row): (Vec<&str>, Vec<Cell>) = plain.unzip();
        write_csv(&header, [row], sink)
    }

    pub(crate) fn print(mut self, as_json: bool) -> Result<()> {
        let text = if as_json {
            self.json_text()
        } else {
            self.list("assumed", self.assumptions.clone());
            let line = |(heading, text): &(&str, String)| {
                format!("{:<15} {text}\n", heading.replace('_', " "))
            };
            self.lines.iter().map(line).collect()
        };
        print(text.as_bytes())
    }
}

pub(crate) fn print(text: &[u8]) -> Result<()> {
    match io::stdout().write_all(text) {
        // A reader such as `head` may leave early.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Seven significant digits, without trailing zeros.
pub(crate) fn rounded(value: f64) -> String {
    let short = format!("{value:.6e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e15).contains(&short.abs()) {
        short.to_string()
    } else {
        format!("{short:e}")
    }
}
