//! Finds the user behind an id that a spreadsheet or a column of floats has rounded.

use std::ops::Range;

use im_core::NodeId;

use super::ids::{Ids, long_value};

/// The ids of posts or of users, by their value. It is empty if no id was rounded.
#[derive(Default)]
pub(crate) struct RoundedIds {
    /// Ids and their users, sorted.
    ids: Vec<(f64, NodeId)>,
    /// The positions at which the user changes.
    changes: Vec<usize>,
    /// The largest error of a rounded id.
    error: f64,
}

impl RoundedIds {
    /// Any of the `columns` may be rounded. `known` has ids with their users.
    pub(crate) fn new<'t>(
        columns: &[&Ids],
        known: impl Iterator<Item = (&'t str, NodeId)>,
    ) -> Self {
        let errors =
            columns.iter().flat_map(|ids| ids.labels.iter().filter_map(|id| ids.error(id)));
        let Some(error) = errors.reduce(f64::max) else { return Self::default() };
        let mut ids = Vec::from_iter(known.filter_map(|(id, user)| Some((long_value(id)?, user))));
        ids.sort_by(|one, other| one.0.total_cmp(&other.0));
        let changes = (1..ids.len()).filter(|&at| ids[at].1 != ids[at - 1].1).collect();
        Self { ids, changes, error }
    }

    /// The positions of the known ids that this one could be.
    pub(crate) fn fitting(&self, id: &str) -> Range<usize> {
        let Some(id) = long_value(id) else { return 0..0 };
        let start = self.ids.partition_point(|known| known.0 < id - self.error);
        start..self.ids.partition_point(|known| known.0 <= id + self.error)
    }

    /// The user of the ids at these positions, if there is just one.
    pub(crate) fn only_user(&self, positions: &Range<usize>) -> Option<NodeId> {
        let &(_, user) = self.ids[positions.clone()].first()?;
        let next_change =
            self.changes.get(self.changes.partition_point(|&at| at <= positions.start));
        next_change.is_none_or(|&at| at >= positions.end).then_some(user)
    }
}
