//! A column of ids or names, and the marks that R, pandas and spreadsheets leave on it.

use im_core::NodeId;
use im_graph::Labels;

use crate::Result;
use crate::table::is_missing_value;

/// A spreadsheet keeps this many digits of a number, and makes the others 0.
const KEPT_DIGITS: usize = 15;

/// It shows this many in scientific notation, though without final zeros.
const SHOWN_DIGITS: usize = 6;

/// Shorter numbers are written in full.
const LEAST_ROUNDED: f64 = 1e11;

/// Below this relative error, a log of a hundred thousand users is unlikely to have two with the same rounded id.
const COARSE: f64 = 1e-12;

#[derive(Debug, Default)]
pub(crate) struct Ids {
    pub(crate) heading: String,
    pub(crate) labels: Labels,
    /// The number of each row's label.
    rows: Vec<Option<NodeId>>,
    /// Whether a long id has kept its last digits, so that zeros in others are chance.
    has_exact_long_id: bool,
}

impl Ids {
    pub(crate) fn headed(heading: &str) -> Self {
        Self { heading: heading.to_owned(), ..Self::default() }
    }

    pub(crate) fn push(&mut self, id: Option<&str>) -> Result<()> {
        self.has_exact_long_id |= id.and_then(last_digits).is_some_and(|last| !is_zeros(last));
        self.rows.push(id.map(|id| self.labels.intern(id)).transpose()?);
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn get(&self, row: usize) -> Option<&str> {
        self.labels.get(self.rows[row]?)
    }

    /// Whether most labels are numbers.
    pub(crate) fn is_numeric(&self) -> bool {
        let is_number = |id: &&str| is_digits(without_prefix(id)) || self.error(id).is_some();
        2 * self.labels.iter().filter(is_number).count() > self.labels.len()
    }

    /// How far the true id can be from `id`, if that was rounded.
    pub(crate) fn error(&self, id: &str) -> Option<f64> {
        if let Some(last) = last_digits(id) {
            let is_cut = is_zeros(last) && !self.has_exact_long_id;
            return is_cut.then(|| 10_f64.powi(last.len().min(300) as i32));
        }
        let value = long_value(id).filter(|_| id.contains(['+', '.']))?;
        let digits = id.split(['e', 'E']).next()?.bytes().filter(u8::is_ascii_digit).count();
        let digits = digits.clamp(SHOWN_DIGITS, KEPT_DIGITS) as f64;
        Some(0.5 * 10_f64.powf(value.log10().floor() + 1.0 - digits))
    }

    /// An id with so few digits left that others may have been rounded to it.
    pub(crate) fn first_coarse(&self) -> Option<&str> {
        let relative_error = |id| Some(self.error(id)? / long_value(id)?);
        self.labels.iter().find(|id| relative_error(id) > Some(COARSE))
    }

    pub(crate) fn first_rounded(&self) -> Option<&str> {
        self.labels.iter().find(|id| self.error(id).is_some())
    }
}

/// Whether a heading promises ids, and not names.
pub(crate) fn promises_ids(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    heading.ends_with("id") || heading.ends_with("id_str")
}

/// The id in a field, unless it is missing. pandas writes a column with gaps in it as `123.0`, which
/// is exact up to 15 digits.
pub(crate) fn cleaned(field: &str) -> Option<&str> {
    let is_exact = |id: &&str| *id == "-1" || (is_digits(id) && id.len() <= KEPT_DIGITS);
    let id = field.strip_suffix(".0").filter(is_exact).unwrap_or(field);
    (!is_missing_value(id)).then_some(id)
}

/// Whether a field that could name a retweeted tweet or user marks an own post.
pub(crate) fn is_blank(id: &str) -> bool {
    let blanks = ["-1", "na", "n/a", "nan", "null", "none", "false"];
    blanks.iter().any(|blank| id.eq_ignore_ascii_case(blank))
}

/// An id without the `x` that rtweet puts before it.
pub(crate) fn without_prefix(id: &str) -> &str {
    id.strip_prefix('x').filter(|digits| is_digits(digits)).unwrap_or(id)
}

/// The value of an id that is a number long enough to be rounded.
pub(crate) fn long_value(id: &str) -> Option<f64> {
    let value: f64 = id.parse().or_else(|_| id.replacen(',', ".", 1).parse()).ok()?;
    (value.is_finite() && value >= LEAST_ROUNDED).then_some(value)
}

/// The digits that a spreadsheet would not keep, if there are enough to tell.
fn last_digits(id: &str) -> Option<&str> {
    id.get(KEPT_DIGITS..).filter(|last| last.len() >= 2 && is_digits(id))
}

fn is_zeros(digits: &str) -> bool {
    digits.bytes().all(|digit| digit == b'0')
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
