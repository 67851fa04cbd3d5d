//! Who has an interest in common with whom.

use std::collections::HashMap;

/// Users with the same interests form a group.
pub(super) struct Interests {
    /// Each user's group.
    pub(super) groups: Vec<u32>,
    /// Each group's categories, in order.
    pub(super) categories: Vec<Vec<u32>>,
}

impl Interests {
    pub(super) fn new(of_users: Vec<Vec<u32>>) -> Self {
        let (mut numbers, mut categories) = (HashMap::new(), Vec::new());
        let group = |mut own: Vec<u32>| {
            own.sort_unstable();
            own.dedup();
            *numbers.entry(own).or_insert_with_key(|own| {
                categories.push(own.clone());
                categories.len() as u32 - 1
            })
        };
        let groups = of_users.into_iter().map(group).collect();
        Self { groups, categories }
    }

    pub(super) fn groups_overlap(&self, one: usize, other: usize) -> bool {
        let is_shared = |category| self.categories[other].binary_search(category).is_ok();
        self.categories[one].iter().any(is_shared)
    }

    pub(super) fn of(&self, user: usize) -> &[u32] {
        &self.categories[self.groups[user] as usize]
    }

    pub(super) fn users_overlap(&self, one: usize, other: usize) -> bool {
        self.groups_overlap(self.groups[one] as usize, self.groups[other] as usize)
    }
}
