//! Which delimiter a table has: its first records are split at each, and the results compared.

use super::{Delimiter, Fields, Lines, Sample, is_number, usual};
use crate::table::header::names_columns;
use crate::table::{Column, Interpretation, ReadOptions, Setting};
use crate::{Error, Result};

/// In the order of preference.
const CANDIDATES: [(char, &str); 5] = [
    ('\t', "fields between tabs"),
    (';', "fields between semicolons"),
    ('|', "fields between bars"),
    (',', "fields between commas"),
    (' ', "fields between blanks"),
];

/// Each test gives a penalty. Only the delimiters with the lowest one go on to the next test.
const TESTS: [fn(&Trial) -> usize; 8] = [
    |trial| usize::from(!trial.splits_most_rows()),
    |trial| usize::from(!trial.has_known_header()),
    |trial| usize::from(trial.count(|row| row.spelling.ends_in_dictionary) == 0),
    |trial| trial.count(|row| row.spelling.has_lone_quote),
    // Labels often hold blanks.
    |trial| usize::from(trial.mark == ' '),
    // The first row may be a title.
    |trial| trial.sample.fields().skip(1).filter(|row| row.written_len() < 2).count(),
    // Labels hardly ever hold tabs.
    |trial| usize::from(trial.mark != '\t'),
    |trial| trial.uneven_rows(),
];

struct Trial<'t> {
    mark: char,
    meaning: &'static str,
    sample: Sample,
    columns: &'t [Column],
    options: &'t ReadOptions,
}

/// The first records, under the delimiter that the options give or the content shows.
pub(crate) fn sample(lines: &mut Lines, columns: &[Column]) -> Result<Sample> {
    let options = lines.options.clone();
    if let Some(mark) = options.delimiter {
        return Sample::take(lines, mark.into());
    }
    let mut trials = Vec::new();
    for (mark, meaning) in CANDIDATES {
        let sample = Sample::take(lines, mark.into())?;
        trials.push(Trial { mark, meaning, sample, columns, options: &options });
    }
    // A single column of labels may hold spaces, and a spreadsheet may add empty ones.
    if columns.len() == 1 {
        trials.pop();
        if !trials.iter().any(Trial::splits_most_rows) {
            let is_added = |trial: &Trial| trial.count(|row| row.written_len() < 2) == 0;
            return Ok(trials.swap_remove(trials.iter().position(is_added).unwrap_or(0)).sample);
        }
    }
    let blanks = trials.last().filter(|trial| trial.mark == ' ' && trial.could_be_edges());
    let blanks = blanks.map(Trial::interpretation);
    for test in TESTS {
        let least = trials.iter().map(test).min();
        trials.retain(|trial| Some(test(trial)) == least);
    }

    let best = trials.remove(0);
    let rival = trials.iter().find(|rival| !best.explains(rival.mark)).map(Trial::interpretation);
    let leaves_rows_whole = best.count(|row| row.len() < 2) > 0 && !best.has_known_header();
    let blanks = blanks.filter(|_| leaves_rows_whole && !" \t".contains(best.mark));
    if let (Some(other), Some(&(line, _))) = (blanks.or(rival), best.sample.rows.first()) {
        let ways = [best.interpretation(), other];
        return Err(Error::ambiguous(line, "two delimiters fit the rows", &ways));
    }
    Ok(best.sample)
}

impl Trial<'_> {
    fn count(&self, holds: impl Fn(&Fields) -> bool) -> usize {
        self.sample.fields().filter(|row| holds(row)).count()
    }

    /// Blanks always pass, so that one delimiter remains.
    fn splits_most_rows(&self) -> bool {
        let split = self.count(|row| row.len() >= 2 && !self.hides_blanks(row));
        self.sample.delimiter == Delimiter::Blanks || 2 * split >= self.sample.rows.len().max(1)
    }

    /// Whether blanks are the true delimiter, as when `1 2 0,5` or `a b 0,5` is split at its comma.
    fn hides_blanks(&self, row: &Fields) -> bool {
        let labels = self.columns.iter().filter(|own| own.is_label && own.is_required).count();
        let are_numbers =
            |field: &str| field.contains(' ') && field.split_whitespace().all(is_number);
        let is_fraction = |word: &str| word.contains(['.', ',']) && is_number(word);
        let line = format!("{}{}{}", row.get(0), self.mark, row.get(1));
        let words: Vec<&str> = line.split_whitespace().collect();
        let ends_in_fraction = matches!(words[..], [_, _, last] if is_fraction(last));
        let is_header = |first: &Fields| {
            first.len() == row.len() && !first.iter().flat_map(str::split_whitespace).any(is_number)
        };
        !row.spelling.has_quoted_field
            && !self.sample.fields().take(1).any(is_header)
            && (row.iter().take(labels.clamp(1, 2)).any(are_numbers)
                || labels == 2 && row.len() == 2 && ends_in_fraction && !row.spelling.is_padded)
    }

    /// Any sentence may hold the words "from" and "to", so between blanks only the first row counts.
    fn has_known_header(&self) -> bool {
        let is_header =
            |row: &Fields| row.len() > 1 && names_columns(row, self.columns, self.options);
        if self.mark == ' ' {
            let is_first_header = |row| is_header(row) && !self.lists_names(row);
            return self.uneven_rows() <= 1 && self.sample.fields().take(1).any(is_first_header);
        }
        self.sample.top().any(is_header)
    }

    /// Whether a known name stands beside a comma, as in `Ad group status,Cost`.
    fn lists_names(&self, row: &Fields) -> bool {
        let is_known = |name| self.columns.iter().any(|column| column.answers_to(name));
        let line = row.joined();
        line.contains([',', ';']) && line.split([',', ';']).any(is_known)
    }

    fn uneven_rows(&self) -> usize {
        let width = usual(self.sample.fields().map(|row| row.written_len()));
        self.count(|row| row.written_len() != width)
    }

    /// Whether every row is two labels and perhaps a number.
    fn could_be_edges(&self) -> bool {
        let is_label = |field: &str| !field.ends_with([',', ';', '|']);
        let is_edge = |row: &Fields| {
            row.len() >= 2 && row.iter().all(is_label) && row.iter().skip(2).all(is_number)
        };
        self.uneven_rows() == 0 && self.sample.fields().all(is_edge)
    }

    /// Whether `mark` occurs in these fields only as the comma of a number or of a sentence.
    fn explains(&self, mark: char) -> bool {
        let is_text = |field: &str| field.split(',').skip(1).all(|after| after.starts_with(' '));
        let is_number = |field: &str| field.split_whitespace().all(is_number) || is_number(field);
        let has_other = |row: &Fields| !row.iter().all(|field| is_text(field) || is_number(field));
        mark == ',' && self.count(has_other) == 0
    }

    fn interpretation(&self) -> Interpretation {
        (self.meaning, vec![Setting::Delimiter(self.mark)])
    }
}
