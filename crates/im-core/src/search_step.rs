//! The contract between a direct search and whatever suggests sets to it.

use crate::NodeId;

/// The SEARCH step of a direct search: a source of trial sets, tried before each poll.
///
/// Any `FnMut(&[NodeId], f64) -> Vec<Vec<NodeId>> + Send` is one.
pub trait SearchStep: Send {
    /// Suggests sets to evaluate, best guess first, given the current set and its value.
    ///
    /// Each must have as many nodes as `current`, all distinct and allowed as candidates.
    fn propose(&mut self, current: &[NodeId], value: f64) -> Vec<Vec<NodeId>>;

    /// Learns the value of a set that was proposed.
    fn observe(&mut self, _set: &[NodeId], _value: f64) {}

    /// Whether to be asked again before the poll, after proposals that brought no improvement. A step
    /// that learns from each value can then propose one set at a time. It must say no in the end.
    fn has_more(&self) -> bool {
        false
    }
}

impl<F: FnMut(&[NodeId], f64) -> Vec<Vec<NodeId>> + Send> SearchStep for F {
    fn propose(&mut self, current: &[NodeId], value: f64) -> Vec<Vec<NodeId>> {
        self(current, value)
    }
}
