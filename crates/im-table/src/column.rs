//! The columns that a reader looks for, and the names that they answer to.

/// A column that a reader looks for.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    #[doc(hidden)]
    pub name: &'static str,
    synonyms: &'static [&'static str],
    pub(crate) is_required: bool,
    /// Whether a table without a header can have it.
    pub(crate) is_positional: bool,
    pub(crate) is_label: bool,
}

impl Column {
    /// A column that the table must have.
    pub const fn required(name: &'static str) -> Self {
        Self { name, synonyms: &[], is_required: true, is_positional: true, is_label: false }
    }

    /// A required column of labels. They are text, so they say nothing of how numbers are written.
    pub const fn label(name: &'static str) -> Self {
        Self { is_label: true, ..Self::required(name) }
    }

    /// A column that the table may have.
    pub const fn optional(name: &'static str) -> Self {
        Self { is_required: false, ..Self::required(name) }
    }

    #[doc(hidden)]
    pub const fn only_by_name(name: &'static str) -> Self {
        Self { is_positional: false, ..Self::optional(name) }
    }

    /// Other names for the column. Case, spaces and punctuation never matter.
    #[must_use]
    pub const fn or(self, synonyms: &'static [&'static str]) -> Self {
        Self { synonyms, ..self }
    }

    /// Whether this is the column's own name, and not a synonym.
    pub fn is_called(&self, name: &str) -> bool {
        is_same_name(self.name, name)
    }

    /// A heading may end in a unit, as in `Price (EUR)`.
    #[doc(hidden)]
    pub fn answers_to(&self, heading: &str) -> bool {
        let bare = heading.split_once(['(', '[']).map_or(heading, |(name, _)| name);
        self.synonyms.iter().chain([&self.name]).any(|name| is_same_name(name, bare))
    }

    /// Whether a heading such as `follower_id` or `FromUser` names this column of labels.
    #[doc(hidden)]
    pub fn answers_loosely_to(&self, heading: &str) -> bool {
        let letters: String = letters(heading).collect();
        let stem = letters.strip_suffix("id").unwrap_or(&letters);
        let stems =
            ["", "user", "node", "vertex", "name", "label"].map(|suffix| stem.strip_suffix(suffix));
        self.is_label
            && stems.into_iter().flatten().any(|stem| !stem.is_empty() && self.answers_to(stem))
    }
}

/// Whether two names differ only in case, spaces and punctuation.
pub fn is_same_name(one: &str, other: &str) -> bool {
    one == other || (letters(one).next().is_some() && letters(one).eq(letters(other)))
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}
