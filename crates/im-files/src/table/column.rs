//! The columns that a reader looks for, and the names that they answer to.

use super::{Field, Setting};
use crate::text::has_unit;

/// A column that a reader looks for.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Column {
    /// What options and messages call it.
    pub name: &'static str,
    synonyms: &'static [&'static str],
    /// Names that count only if the header has none of the others.
    fallbacks: &'static [&'static str],
    pub(crate) is_required: bool,
    /// Whether a table without a header can have it.
    pub(crate) is_positional: bool,
    /// Whether it is found by position under a header of unknown names.
    pub(crate) is_usual: bool,
    pub(crate) is_label: bool,
    /// Whether the synonyms are in order of preference.
    is_ranked: bool,
    is_count: bool,
}

impl Column {
    /// A column that the table must have.
    pub const fn required(name: &'static str) -> Self {
        Self {
            name,
            synonyms: &[],
            fallbacks: &[],
            is_required: true,
            is_positional: true,
            is_usual: true,
            is_label: false,
            is_ranked: false,
            is_count: false,
        }
    }

    /// A required column of labels. They are text, so they say nothing of how numbers are written.
    pub const fn label(name: &'static str) -> Self {
        Self { is_label: true, ..Self::required(name) }
    }

    /// A column that the table may have.
    pub const fn optional(name: &'static str) -> Self {
        Self { is_usual: false, ..Self::usual(name) }
    }

    /// A column that the table may have, and that most do.
    pub(crate) const fn usual(name: &'static str) -> Self {
        Self { is_required: false, ..Self::required(name) }
    }

    /// A column that a table has only if its header or the options name it.
    pub const fn only_by_name(name: &'static str) -> Self {
        Self::optional(name).by_name()
    }

    /// A count, which goes by name, and not by one with a unit, such as `Conv. %` or `Purchases (USD)`.
    pub(crate) const fn count(name: &'static str) -> Self {
        Self { is_count: true, ..Self::only_by_name(name) }
    }

    /// The same column, which a table has only if its header or the options name it.
    pub(crate) const fn by_name(self) -> Self {
        Self { is_required: false, is_positional: false, is_usual: false, ..self }
    }

    /// Other names for the column. Case, spaces and punctuation never matter, and `*` at the start of a
    /// name stands for any text. At its end it stands for further words.
    pub const fn or(self, synonyms: &'static [&'static str]) -> Self {
        Self { synonyms, ..self }
    }

    /// As [`or`](Self::or), for tables that may have several of the names: the earliest wins. The
    /// column's own name comes first, unless it is listed.
    pub(crate) const fn or_first_of(self, synonyms: &'static [&'static str]) -> Self {
        Self { synonyms, is_ranked: true, ..self }
    }

    /// Vaguer names, which count only if the header has none of the others.
    pub const fn or_else(self, fallbacks: &'static [&'static str]) -> Self {
        Self { fallbacks, ..self }
    }

    /// The same column without its [vaguer names](Self::or_else).
    pub(crate) const fn strict(self) -> Self {
        self.or_else(&[])
    }

    /// The place of a heading in the order of preference, if there is such an order.
    pub(crate) fn rank(&self, heading: &str) -> Option<usize> {
        let bare = without_unit(heading);
        let listed = self.synonyms.iter().position(|name| fits(name, bare));
        let rank = listed.map(|at| at + 1).or(self.is_called(bare).then_some(0));
        rank.filter(|_| self.is_ranked)
    }

    /// Whether this is the column's own name, and not a synonym.
    pub fn is_called(&self, name: &str) -> bool {
        is_same_name(self.name, name)
    }

    /// The note that this column was found under `heading`.
    pub(crate) fn note(&self, heading: &str) -> String {
        format!("the column {heading:?} is the {}", self.name)
    }

    /// A heading may end in a unit, as in `Price (EUR)`.
    pub(crate) fn answers_to(&self, heading: &str) -> bool {
        let bare = without_unit(heading);
        let mut names = self.synonyms.iter().chain(self.fallbacks).chain([&self.name]);
        names.any(|name| fits(name, bare)) && !(self.is_count && has_unit(heading))
    }

    /// Whether a heading such as `follower_id` or `FromUser` names this required column of labels.
    pub(crate) fn answers_loosely_to(&self, heading: &str) -> bool {
        let letters: String = letters(heading).collect();
        let stem = letters.strip_suffix("id").unwrap_or(&letters);
        let stems =
            ["", "user", "node", "vertex", "name", "label"].map(|suffix| stem.strip_suffix(suffix));
        self.is_label
            && self.is_required
            && stems.into_iter().flatten().any(|stem| !stem.is_empty() && self.answers_to(stem))
    }
}

/// Whether two names differ only in case, spaces and punctuation.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    one == other || (letters(one).next().is_some() && letters(one).eq(letters(other)))
}

fn fits(name: &str, heading: &str) -> bool {
    if let Some(first) = name.strip_suffix('*') {
        return is_same_name(first, heading.split([' ', '_', '.', '-']).next().unwrap_or_default());
    }
    let Some(end) = name.strip_prefix('*') else { return is_same_name(name, heading) };
    letters(heading).collect::<String>().ends_with(&letters(end).collect::<String>())
}

fn without_unit(heading: &str) -> &str {
    heading.split_once(['(', '[']).map_or(heading, |(name, _)| name)
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The setting that puts `column` at `position`.
pub(crate) fn at(column: Column, position: usize) -> Setting {
    Setting::Column(column.name.to_owned(), Field::At(position))
}

/// The setting that leaves `column` out.
pub(crate) fn without(column: Column) -> Setting {
    Setting::Column(column.name.to_owned(), Field::Absent)
}
