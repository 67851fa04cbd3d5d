//! The readable report: a heading and a text on each line.

use std::fmt::{self, Display};

use im_files::{printable, rounded, significant};

use crate::sheet::Sheet;

/// A long list shows only this many items.
const SHOWN: usize = 10;

#[derive(Default)]
pub(crate) struct Report(Vec<String>);

impl Report {
    /// Every text passes through here, so that no label can command the terminal.
    pub(crate) fn line(&mut self, heading: &str, text: impl Display) -> &mut Self {
        self.0.push(format!("{heading:<15} {}", printable(&text.to_string())));
        self
    }

    /// Adds a line if there is a number.
    pub(crate) fn number(&mut self, heading: &str, value: impl Into<Option<f64>>) -> &mut Self {
        self.list(heading, value.into().map(rounded))
    }

    /// Adds the value, with what it counts and any standard error.
    pub(crate) fn value(&mut self, value: f64, std_error: Option<f64>, unit: &str) -> &mut Self {
        self.line("value", format!("{} {unit}", with_error(value, std_error)).trim_end())
            .std_error("std error", std_error)
    }

    /// Adds a line if there is a number, which is known about as well as `std_error` says.
    pub(crate) fn estimate(
        &mut self,
        heading: &str,
        value: impl Into<Option<f64>>,
        std_error: Option<f64>,
    ) -> &mut Self {
        self.list(heading, value.into().map(|value| with_error(value, std_error)))
    }

    pub(crate) fn std_error(&mut self, heading: &str, std_error: Option<f64>) -> &mut Self {
        let text = |error: f64| match error.is_finite() {
            true => with_error(error, std_error),
            false => "unknown after one run".to_owned(),
        };
        self.list(heading, std_error.map(text))
    }

    /// Adds the bound, followed by its `meaning`.
    pub(crate) fn bound(&mut self, bound: Option<f64>, meaning: &str) -> &mut Self {
        let text = |bound| format!("{}, {meaning}", rounded(bound));
        self.line("bound", bound.map_or("none".to_owned(), text))
    }

    /// Adds a line if the best seeds have a bound. `std_error` is that of the value.
    pub(crate) fn seed_bound(&mut self, bound: Option<f64>, std_error: Option<f64>) -> &mut Self {
        let text = |bound| format!("{}, which no seeds exceed", bound_with_error(bound, std_error));
        self.list("bound", bound.map(text))
    }

    /// Adds the method, unless the answer was saved without it.
    pub(crate) fn method(&mut self, method: &str, algorithm: &Option<String>) -> &mut Self {
        self.list("method", (!method.is_empty()).then(|| named(method, algorithm)))
    }

    /// Adds a line for each item, under one heading.
    pub(crate) fn list(
        &mut self,
        heading: &str,
        items: impl IntoIterator<Item: Display>,
    ) -> &mut Self {
        for (at, item) in items.into_iter().enumerate() {
            self.line(if at == 0 { heading } else { "" }, item);
        }
        self
    }

    /// As [`list`](Self::list), but only the first few of many.
    pub(crate) fn shortlist(
        &mut self,
        heading: &str,
        items: impl ExactSizeIterator<Item = String>,
    ) -> &mut Self {
        let rest = match items.len() {
            0 => Some("none".to_owned()),
            1..=SHOWN => None,
            count => Some(format!("and {} more", count - SHOWN)),
        };
        self.list(heading, items.take(SHOWN).chain(rest))
    }

    /// Adds the first rows of a sheet.
    pub(crate) fn sheet(&mut self, heading: &str, sheet: &Sheet) -> &mut Self {
        if sheet.len() == 0 {
            return self.line(heading, "none");
        }
        let rest = (sheet.len() > SHOWN).then(|| format!("and {} more", sheet.len() - SHOWN));
        self.grid(heading, sheet.headings(), sheet.texts().take(SHOWN)).list("", rest)
    }

    /// Adds aligned columns.
    pub(crate) fn grid<'c>(
        &mut self,
        heading: &str,
        columns: impl IntoIterator<Item = &'c str>,
        rows: impl Iterator<Item: IntoIterator<Item = String>>,
    ) -> &mut Self {
        let shown = |cell: &str| printable(cell).into_owned();
        let header: Vec<String> = columns.into_iter().map(shown).collect();
        let rows = rows.map(|row| row.into_iter().map(|cell| shown(&cell)).collect());
        let rows: Vec<_> = [header].into_iter().chain(rows).collect();
        let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
        let line = |row: &Vec<String>| {
            let cells = row.iter().enumerate().map(|(at, cell)| format!("{cell:<0$}  ", width(at)));
            cells.collect::<String>().trim_end().to_owned()
        };
        self.list(heading, rows.iter().map(line))
    }

    /// Adds the lines that end every report, and writes it without a final line break.
    pub(crate) fn finish(
        &mut self,
        seconds: f64,
        assumptions: &[String],
        f: &mut fmt::Formatter,
    ) -> fmt::Result {
        self.line("seconds", format_args!("{seconds:.3}")).list("assumed", assumptions);
        f.write_str(&self.0.join("\n"))
    }
}

/// A method as reports name it.
pub(crate) fn named(method: &str, algorithm: &Option<String>) -> String {
    algorithm
        .as_ref()
        .map_or_else(|| method.to_owned(), |algorithm| format!("{method} ({algorithm})"))
}

/// A number whose last digit is in the place of the first digit of its standard error.
pub(crate) fn with_error(value: f64, std_error: Option<f64>) -> String {
    to_place_of(std_error, value, f64::round)
}

/// The same, followed by the error.
pub(crate) fn plus_minus(value: f64, std_error: f64) -> String {
    let [value, std_error] = [value, std_error].map(|number| with_error(number, Some(std_error)));
    format!("{value} ± {std_error}")
}

/// As [`with_error`] for an upper bound, which must not become less.
fn bound_with_error(bound: f64, std_error: Option<f64>) -> String {
    to_place_of(std_error, bound, f64::ceil)
}

fn to_place_of(std_error: Option<f64>, value: f64, round: fn(f64) -> f64) -> String {
    let Some(error) = std_error.filter(|error| error.is_finite() && *error > 1e-7 * value.abs())
    else {
        return rounded(value);
    };
    let place = significant(error, 1).parse().unwrap_or(error).log10().floor();
    let unit = 10_f64.powf(place);
    let short = round(value / unit) * unit + 0.0;
    match place {
        -6.0..0.0 => format!("{short:.0$}", -place as usize),
        _ => significant(short, 9),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_stop_where_the_error_starts() {
        for (value, error, expected) in [
            (17.07519, 0.0234, "17.08"),
            (17.0, 0.0234, "17.00"),
            (17.07519, 0.096, "17.1"),
            (16731.4, 230.0, "16700"),
            (-0.001, 0.3, "0.0"),
            (2.345e-9, 1e-10, "2.3e-9"),
            (17.07519, 0.0, "17.07519"),
            (17.07519, f64::INFINITY, "17.07519"),
        ] {
            assert_eq!(with_error(value, Some(error)), expected);
        }
        assert_eq!(bound_with_error(17.01, Some(0.2)), "17.1");
    }
}
