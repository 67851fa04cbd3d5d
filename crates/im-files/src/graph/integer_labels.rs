//! The nodes of labels that are whole numbers, found without hashing any text.

use hashbrown::HashMap;
use im_graph::NodeId;

/// Numbers up to this may always have a place in the table.
const FREE_PLACES: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct IntegerLabels {
    /// One more than the node of each small number, or 0.
    table: Vec<NodeId>,
    /// The numbers that were too large for the table when they came.
    others: HashMap<u64, NodeId>,
    count: u64,
}

impl IntegerLabels {
    /// The node of `number`, if the table has it. Many such calls overlap their cache misses.
    #[inline]
    pub(super) fn peek(&self, number: u64) -> Option<NodeId> {
        self.table.get(usize::try_from(number).ok()?)?.checked_sub(1)
    }

    pub(super) fn find(&mut self, number: u64) -> Option<NodeId> {
        self.peek(number).or_else(|| {
            let node = *self.others.get(&number)?;
            self.tabulate(number, node);
            Some(node)
        })
    }

    pub(super) fn insert(&mut self, number: u64, node: NodeId) {
        self.count += 1;
        if !self.tabulate(number, node) {
            self.others.insert(number, node);
        }
    }

    /// The table has at most 8 slots for each node seen, beyond the free ones.
    fn tabulate(&mut self, number: u64, node: NodeId) -> bool {
        let fits = number < FREE_PLACES + 8 * self.count;
        if fits {
            self.table.resize(self.table.len().max(number as usize + 1), 0);
            self.table[number as usize] = node + 1;
        }
        fits
    }
}
