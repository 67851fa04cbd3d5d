//! Whether a campaign or an ad can still take money.

use im_table::{Row, Table};

use super::columns::STATUS;

/// From the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Running,
    /// Its owner can start it again.
    Stopped,
    /// No platform lets it run again.
    Removed,
}

impl Status {
    /// A table has a status for each of its levels, such as the campaign and the ad group.
    pub(super) fn positions(table: &Table) -> Vec<usize> {
        let Some(chosen) = table.position(STATUS) else { return Vec::new() };
        let headings = table.headings();
        (0..headings.len()).filter(|&at| at == chosen || STATUS.answers_to(headings[at])).collect()
    }

    /// The worst that the row's cells at these positions say.
    pub(super) fn of(row: &Row, positions: &[usize]) -> Self {
        let cells = positions.iter().filter_map(|&at| row.cells().nth(at));
        cells.map(Self::of_cell).max().unwrap_or(Self::Running)
    }

    /// An API writes `CAMPAIGN_PAUSED` or `AD_STATUS_DELETE`, and a report `Campaign removed`.
    fn of_cell(cell: &str) -> Self {
        match cell.rsplit([' ', '_']).next().unwrap_or_default().to_lowercase().as_str() {
            "removed" | "deleted" | "delete" | "archived" => Self::Removed,
            "paused" | "inactive" | "off" | "ended" | "completed" | "disable" | "disabled" => {
                Self::Stopped
            }
            _ => Self::Running,
        }
    }
}
