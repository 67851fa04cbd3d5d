//! SIS on Harris's graphical representation.
//!
//! Each node has two Poisson processes that run whether it is infected or not: its recoveries and its
//! attempts. They are looked up by world, node and stretch of time, so all seed sets meet the same ones. In
//! continuous time a node is then infected if a chain of attempts leads to it from a seed, and the same
//! process along the reversed arcs gives the seeds that would infect it.

use im_core::NodeId;
use im_graph::Graph;

use super::contacts::Contacts;
use super::{Epidemic, Infection, Observer, Timeline};
use crate::cascade::draws::{Draw, Poisson};

/// A run looks at the limits only once in this many events, so that a short one always reaches the horizon.
const EVENTS_BETWEEN_LOOKS: u64 = 1 << 20;

/// A node schedules about this many attempts more than it has arcs, and then an event to go on with.
const SPARE_ATTEMPTS: f64 = 16.0;

pub(in crate::cascade) struct Sis {
    graph: Graph,
    epidemic: Epidemic,
    contacts: Contacts,
    slots: Slots,
}

impl Sis {
    pub(in crate::cascade) fn new(graph: &Graph, epidemic: &Epidemic, is_forward: bool) -> Self {
        let graph = if is_forward { graph.clone() } else { graph.reversed() };
        let contacts = Contacts::new(&graph, epidemic);
        Self { graph, epidemic: epidemic.clone(), contacts, slots: Slots::new() }
    }

    /// Counts the nodes that are infected at the horizon. If the run must stop before, it counts those that
    /// are infected then, and returns that time. The timeline holds each node's latest recovery.
    pub(in crate::cascade) fn run(
        &self,
        timeline: &mut Timeline,
        (world, seeds): (Draw, &[NodeId]),
        observer: &mut Observer,
    ) -> Option<f64> {
        timeline.begin(self.graph.node_count(), f64::NEG_INFINITY);
        seeds.iter().for_each(|&seed| timeline.schedule(0.0, seed, None));
        let (mut next_look, mut cut) = (EVENTS_BETWEEN_LOOKS, None);
        while let Some((time, node, by)) = timeline.next_event() {
            let draw = world.child(node);
            if by == Some(node) {
                self.schedule_attempts(timeline, draw, node, time);
            } else if time > timeline.time(node) {
                let rate = self.epidemic.recovery(node);
                let recovery =
                    self.epidemic.effect(self.slots.first(draw.child(0_u64), rate, time));
                timeline.set_time(node, recovery);
                if let Some(show) = &mut observer.infections {
                    show(Infection { node, by, time, recovery });
                }
                self.schedule_attempts(timeline, draw, node, time);
            }
            if timeline.work >= next_look {
                next_look = timeline.work + EVENTS_BETWEEN_LOOKS;
                if (observer.must_stop)() {
                    cut = Some(time);
                    break;
                }
            }
        }
        timeline.count_later_than(cut.unwrap_or(self.epidemic.horizon));
        cut
    }

    #[inline(always)]
    fn schedule_attempts(&self, timeline: &mut Timeline, draw: Draw, node: NodeId, from: f64) {
        let (rate, mut until) =
            (self.contacts.rate(node), timeline.time(node).min(self.epidemic.horizon));
        let most = self.graph.out_degree(node) as f64 + SPARE_ATTEMPTS;
        if rate * (until - from) > most {
            until = from + most / rate;
            timeline.schedule(until, node, Some(node));
        }
        let target = self.contacts.targets(node);
        self.slots.between(draw.child(1_u64), rate, from..until, |time, draw| {
            let (end, arrival) = (target(draw), self.epidemic.effect(time));
            timeline.work += 1;
            if arrival > timeline.time(end) && arrival <= self.epidemic.horizon {
                timeline.schedule(arrival, end, Some(node));
            }
        });
    }
}

/// Poisson processes that can be read from any time on. Time is cut into slots, each with its own draw.
struct Slots(Poisson);

impl Slots {
    const POINTS: f64 = 1.0;

    fn new() -> Self {
        Self(Poisson::new(Self::POINTS))
    }

    /// The slots from the one that holds `time`: where each starts, in slots after `time`, and its draw.
    #[inline(always)]
    fn from(draw: Draw, rate: f64, time: f64) -> impl Iterator<Item = (f64, Draw)> {
        let place = time * rate / Self::POINTS;
        let first = place as i64;
        let past = (place - first as f64).min(1.0);
        (0_i64..).map(move |slot| (slot as f64 - past, draw.child(first.wrapping_add(slot) as u64)))
    }

    /// The time of the first point from `time` on.
    #[inline(always)]
    fn first(&self, draw: Draw, rate: f64, time: f64) -> f64 {
        let first_in = |(start, slot): (f64, Draw)| {
            let points = (0..self.0.sample(slot)).map(|point| start + slot.child(point).unit());
            points.filter(|&offset| offset > 0.0).reduce(f64::min)
        };
        let offset = Self::from(draw, rate, time).find_map(first_in).unwrap_or(f64::INFINITY);
        time + offset * Self::POINTS / rate
    }

    /// Shows the time of each point in `span`, and a draw of its own.
    #[inline(always)]
    fn between(
        &self,
        draw: Draw,
        rate: f64,
        span: std::ops::Range<f64>,
        mut show: impl FnMut(f64, Draw),
    ) {
        let (slots, length) = ((span.end - span.start) * rate / Self::POINTS, Self::POINTS / rate);
        for (start, slot) in Self::from(draw, rate, span.start).take_while(|slot| slot.0 < slots) {
            for point in (0..self.0.sample(slot)).map(|point| slot.child(point)) {
                let offset = start + point.unit();
                if offset > 0.0 && offset < slots {
                    show(span.start + offset * length, point.child(0_u64));
                }
            }
        }
    }
}
