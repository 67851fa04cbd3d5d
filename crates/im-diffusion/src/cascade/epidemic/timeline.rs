//! The state of a run whose events are taken in the order of their time.

use im_core::NodeId;

use super::queue::{Event, Queue};
use crate::cascade::pass::Visit;

const NOBODY: NodeId = NodeId::MAX;

/// One node falling ill.
#[derive(Debug, Clone, Copy)]
pub(in crate::cascade) struct Infection {
    /// The node.
    pub(in crate::cascade) node: NodeId,
    /// The in-neighbour that infected it; `None` for a seed.
    pub(in crate::cascade) by: Option<NodeId>,
    /// When it did; 0 for a seed.
    pub(in crate::cascade) time: f64,
    /// When the node recovers, which may be after the horizon, or infinite.
    pub(in crate::cascade) recovery: f64,
}

/// What a caller wants to see of a run, and when it should end early.
pub(in crate::cascade) struct Observer<'a> {
    pub(in crate::cascade) must_stop: &'a dyn Fn() -> bool,
    pub(in crate::cascade) infections: Option<&'a mut dyn FnMut(Infection)>,
    /// SIR: takes the arc of each attempt before the horizon.
    pub(in crate::cascade) attempts: Option<&'a mut Vec<[NodeId; 2]>>,
}

impl<'a> Observer<'a> {
    pub(in crate::cascade) fn new(must_stop: &'a dyn Fn() -> bool) -> Self {
        Self { must_stop, infections: None, attempts: None }
    }
}

#[derive(Debug, Default)]
pub(in crate::cascade) struct Timeline {
    /// A time for each node, which is `unset` for all but the `touched`.
    times: Vec<f64>,
    unset: f64,
    touched: Vec<NodeId>,
    events: Queue,
    counted: Vec<Visit>,
    /// The events and attempts so far.
    pub(in crate::cascade) work: u64,
}

impl Timeline {
    /// Forgets the last run, which must have had the same arguments.
    pub(super) fn begin(&mut self, node_count: usize, unset: f64) {
        self.times.resize(node_count, unset);
        self.touched.drain(..).for_each(|node| self.times[node as usize] = unset);
        self.events.clear();
        self.counted.clear();
        (self.unset, self.work) = (unset, 0);
    }

    #[inline]
    pub(super) fn time(&self, node: NodeId) -> f64 {
        self.times[node as usize]
    }

    #[inline]
    pub(super) fn set_time(&mut self, node: NodeId, time: f64) {
        if std::mem::replace(&mut self.times[node as usize], time) == self.unset {
            self.touched.push(node);
        }
    }

    /// Adds an event, no earlier than the last one taken.
    #[inline]
    pub(super) fn schedule(&mut self, time: f64, node: NodeId, by: Option<NodeId>) {
        let nodes = u64::from(node) << 32 | u64::from(by.unwrap_or(NOBODY));
        self.events.push(Event::new(time, nodes));
    }

    /// Takes the earliest event.
    #[inline]
    pub(super) fn next_event(&mut self) -> Option<(f64, NodeId, Option<NodeId>)> {
        let event = self.events.pop()?;
        self.work += 1;
        let (node, by) = ((event.1 >> 32) as NodeId, event.1 as NodeId);
        Some((event.time(), node, (by != NOBODY).then_some(by)))
    }

    #[inline]
    pub(super) fn count(&mut self, node: NodeId) {
        self.counted.push(Visit { node, lane: 0 });
    }

    pub(super) fn count_later_than(&mut self, time: f64) {
        let later = self.touched.iter().filter(|&&node| self.times[node as usize] > time);
        self.counted.extend(later.map(|&node| Visit { node, lane: 0 }));
    }

    /// The nodes that count in the run's value.
    pub(in crate::cascade) fn counted(&self) -> &[Visit] {
        &self.counted
    }
}
