//! Events in the order of their time, by a calendar queue (Brown, "Calendar Queues").
//!
//! A binary heap of many thousand events takes most of a run's time. Here the near future is cut into buckets
//! of a few events each, and only the present bucket is a heap. The buckets are laid out again as time passes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Fewer events than this share one heap.
const FEW: usize = 48;

/// The bits of a time of 0 or more, which have its order, and then 64 bits of data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Event(u64, pub(super) u64);

impl Event {
    #[inline]
    pub(super) fn new(time: f64, data: u64) -> Self {
        Self(time.to_bits(), data)
    }

    #[inline]
    pub(super) fn time(self) -> f64 {
        f64::from_bits(self.0)
    }
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    /// The events up to the end of the bucket number `present`.
    heap: BinaryHeap<Reverse<Event>>,
    present: usize,
    /// The later buckets, as linked lists: each one's first entry, and each entry's event and successor.
    firsts: Vec<usize>,
    entries: Vec<(Event, usize)>,
    /// The events after the last bucket.
    later: Vec<Event>,
    /// When the first bucket starts, and the buckets in a unit of time.
    start: f64,
    scale: f64,
    /// The events added since the buckets were laid out.
    added: usize,
}

impl Queue {
    pub(super) fn clear(&mut self) {
        self.heap.clear();
        self.firsts.clear();
        self.later.clear();
        (self.scale, self.added) = (0.0, 0);
    }

    #[inline]
    pub(super) fn push(&mut self, event: Event) {
        self.added += 1;
        let bucket = ((event.time() - self.start) * self.scale) as usize;
        if bucket <= self.present {
            self.heap.push(Reverse(event));
        } else if let Some(first) = self.firsts.get_mut(bucket) {
            self.entries.push((event, *first));
            *first = self.entries.len() - 1;
        } else {
            self.later.push(event);
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Event> {
        if self.added > FEW + 4 * self.firsts.len() {
            self.lay_out();
        }
        while self.heap.is_empty() {
            if self.present + 1 < self.firsts.len() {
                self.present += 1;
                for event in list(&self.entries, self.firsts[self.present]) {
                    self.heap.push(Reverse(event));
                }
            } else if self.later.is_empty() {
                return None;
            } else {
                self.lay_out();
            }
        }
        self.heap.pop().map(|event| event.0)
    }

    /// The buckets span twice the mean wait, and so hold at least half of the events.
    fn lay_out(&mut self) {
        let mut events = std::mem::take(&mut self.later);
        events.extend(self.heap.drain().map(|event| event.0));
        for &first in self.firsts.iter().skip(self.present + 1) {
            events.extend(list(&self.entries, first));
        }
        let times = events.iter().map(|event| event.time());
        self.start = times.clone().fold(f64::MAX, f64::min);
        let span = 2.0 * times.map(|time| time - self.start).sum::<f64>() / events.len() as f64;
        let buckets = if events.len() < FEW { 0 } else { 2 * events.len() };
        self.scale = if buckets == 0 { 0.0 } else { (buckets as f64 / span).min(f64::MAX) };
        self.firsts.clear();
        self.firsts.resize(buckets, usize::MAX);
        self.entries.clear();
        self.present = 0;
        events.into_iter().for_each(|event| self.push(event));
        self.added = 0;
    }
}

#[inline]
fn list(entries: &[(Event, usize)], first: usize) -> impl Iterator<Item = Event> {
    std::iter::successors(entries.get(first), |entry| entries.get(entry.1)).map(|entry| entry.0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        #[test]
        fn events_come_as_from_a_heap(
            bursts in prop::collection::vec(
                prop::collection::vec(prop_oneof![9 => 0.0..1.0, 3 => Just(1.0), 1 => Just(0.0), 1 => 0.0..1e4], 0..5),
                0..900,
            ),
            unit in prop::sample::select(vec![0.0, 1e-310, 1.0, 1e302]),
        ) {
            let (mut queue, mut plain, mut now) = (Queue::default(), BinaryHeap::new(), 0.0);
            let mut bursts = bursts.into_iter();
            while bursts.len() + plain.len() > 0 {
                for (wait, data) in bursts.next().unwrap_or_default().into_iter().zip(0..) {
                    let event = Event::new(now + unit * wait, data);
                    queue.push(event);
                    plain.push(Reverse(event));
                }
                let event = queue.pop();
                prop_assert_eq!(event, plain.pop().map(|event| event.0));
                now = event.map_or(now, Event::time);
            }
            prop_assert_eq!(queue.pop(), None);
        }
    }
}
