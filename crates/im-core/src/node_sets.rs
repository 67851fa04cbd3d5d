//! Many small sets of nodes in two flat arrays.

use crate::NodeId;

/// A list of sets of nodes, at four bytes a member and eight a set.
///
/// ```
/// use im_core::NodeSets;
///
/// let mut sets: NodeSets = [vec![3, 1], vec![]].into_iter().collect();
/// sets.push(&[2]);
/// assert_eq!((sets.len(), sets.get(2)), (3, Some(&[2][..])));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NodeSets {
    ends: Vec<usize>,
    members: Vec<NodeId>,
}

impl NodeSets {
    /// The number of sets.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no sets.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The members of all sets, set after set.
    pub fn members(&self) -> &[NodeId] {
        &self.members
    }

    /// The set at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&[NodeId]> {
        let end = *self.ends.get(index)?;
        Some(&self.members[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    /// The sets, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[NodeId]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.members[std::mem::replace(&mut start, end)..end])
    }

    /// Adds a set of distinct nodes.
    #[inline]
    pub fn push(&mut self, set: &[NodeId]) {
        self.members.extend_from_slice(set);
        self.ends.push(self.members.len());
    }

    /// Adds all the sets of `other`.
    pub fn append(&mut self, other: &Self) {
        let shift = self.members.len();
        self.ends.extend(other.ends.iter().map(|end| end + shift));
        self.members.extend_from_slice(&other.members);
    }
}

impl<S: AsRef<[NodeId]>> FromIterator<S> for NodeSets {
    fn from_iter<I: IntoIterator<Item = S>>(sets: I) -> Self {
        let mut all = Self::default();
        sets.into_iter().for_each(|set| all.push(set.as_ref()));
        all
    }
}
