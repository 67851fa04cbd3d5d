//! Whether a campaign or an ad can still take money.

use crate::table::{Column, Row, Table, is_same_name};

#[rustfmt::skip]
const STOPPED: &[&str] = &[
    "paused", "inactive", "off", "ended", "completed", "disable", "disabled", "stopped", "expired", "canceled", "cancelled",
];

/// From the best to the worst.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    /// Also where the table does not say.
    #[default]
    Running,
    /// Its owner can start it again.
    Stopped,
    /// No platform lets it run again.
    Removed,
}

impl Status {
    /// Its column.
    pub(crate) const COLUMN: Column =
        Column::label("status").by_name().or_first_of(&["*status", "*delivery", "*state"]);

    /// A table has a status for each of its levels, such as the campaign and the ad group.
    pub(crate) fn positions(table: &Table) -> Vec<usize> {
        let Some(chosen) = table.position(Self::COLUMN) else { return Vec::new() };
        let headings = table.headings();
        let is_status = |&at: &usize| at == chosen || Self::COLUMN.answers_to(headings[at]);
        (0..headings.len()).filter(is_status).collect()
    }

    /// The worst that the row's cells at these positions say.
    pub(crate) fn of(row: &Row, positions: &[usize]) -> Self {
        let cells = positions.iter().filter_map(|&at| row.cells().nth(at));
        cells.map(Self::of_cell).max().unwrap_or(Self::Running)
    }

    /// An API writes `CampaignPaused` or `AD_STATUS_DELETE`, and a report `Campaign removed`.
    fn of_cell(cell: &str) -> Self {
        let word = cell.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let tail = &word[word.rfind(char::is_uppercase).unwrap_or(0)..];
        let says = |known: &[&str]| {
            known.iter().any(|one| is_same_name(one, word) || is_same_name(one, tail))
        };
        if cell.to_lowercase().starts_with("not") {
            Self::Running
        } else if says(&["removed", "deleted", "delete", "archived"]) {
            Self::Removed
        } else if says(STOPPED) {
            Self::Stopped
        } else {
            Self::Running
        }
    }
}
