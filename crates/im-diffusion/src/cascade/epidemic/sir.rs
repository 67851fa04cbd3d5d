//! The live arcs of SIR, and their delays.
//!
//! A node first draws how long it is infectious. An out-arc is live if an attempt along it falls in that
//! period, so the arcs out of one node are not independent. Forwards, the attempts are Poisson points on the
//! period, and arcs without one cost nothing. Backwards, each in-arc has another node's period and is tested.

use std::f64::consts::LN_2;

use im_core::NodeId;
use im_graph::Graph;

use super::contacts::Contacts;
use super::{Epidemic, Infection, Observer, Timeline};
use crate::cascade::draws::{Draw, Poisson};
use crate::cascade::pass::{LANES, Pass, Visit};

pub(in crate::cascade) struct Sir {
    graph: Graph,
    epidemic: Epidemic,
    /// `None` if the kernel goes backwards.
    contacts: Option<Contacts>,
}

impl Sir {
    pub(in crate::cascade) fn new(graph: &Graph, epidemic: &Epidemic, is_forward: bool) -> Self {
        let contacts = is_forward.then(|| Contacts::new(graph, epidemic));
        Self { graph: graph.clone(), epidemic: epidemic.clone(), contacts }
    }

    pub(in crate::cascade) fn follow(
        &self,
        frontier: &[Visit],
        Pass { worlds, hits, .. }: &mut Pass,
    ) {
        hits.clear();
        for &Visit { node, lane } in frontier {
            let world = worlds[lane as usize % LANES];
            self.live_arcs(world, node, |node, _| hits.push(Visit { node, lane }));
        }
    }

    /// Shows the other end and the delay of each live arc of `node`. An arc may come with several delays.
    #[inline(always)]
    pub(in crate::cascade) fn live_arcs(
        &self,
        world: Draw,
        node: NodeId,
        show: impl FnMut(NodeId, f64),
    ) {
        match &self.contacts {
            Some(contacts) => self.out_arcs(contacts, world, node, show),
            None => self.in_arcs(world, node, show),
        }
    }

    /// Infects nodes in the order of their time, by Dijkstra's search, up to the horizon or the first node
    /// that `is_last`.
    pub(in crate::cascade) fn run(
        &self,
        timeline: &mut Timeline,
        (world, seeds): (Draw, &[NodeId]),
        observer: &mut Observer,
        is_last: impl Fn(NodeId) -> bool,
    ) {
        timeline.begin(self.graph.node_count(), f64::INFINITY);
        for &seed in seeds {
            timeline.set_time(seed, 0.0);
            timeline.schedule(0.0, seed, None);
        }
        while let Some((time, node, by)) = timeline.next_event() {
            if time > timeline.time(node) {
                continue;
            }
            timeline.count(node);
            if let Some(show) = &mut observer.infections {
                show(Infection { node, by, time, recovery: time + self.period(world, node) });
            }
            if is_last(node) {
                return;
            }
            self.live_arcs(world, node, |end, delay| {
                let arrival = time + self.epidemic.effect(delay);
                if arrival <= self.epidemic.horizon {
                    observer.attempts.iter_mut().for_each(|arcs| arcs.push([node, end]));
                    if arrival < timeline.time(end) {
                        timeline.set_time(end, arrival);
                        timeline.schedule(arrival, end, Some(node));
                    }
                }
            });
        }
    }

    #[inline]
    fn period(&self, world: Draw, node: NodeId) -> f64 {
        self.epidemic.effect(world.child(node).exponential() / self.epidemic.recovery(node))
    }

    #[inline(always)]
    fn out_arcs(
        &self,
        contacts: &Contacts,
        world: Draw,
        node: NodeId,
        mut show: impl FnMut(NodeId, f64),
    ) {
        let (draw, span) = (world.child(node), self.period(world, node).min(self.epidemic.horizon));
        let mean = contacts.rate(node) * span;
        if mean <= self.graph.out_degree(node) as f64 {
            let target = contacts.targets(node);
            for attempt in 0..Poisson::new(mean).sample(draw.child(u64::MAX)) {
                let draw = draw.child(attempt);
                show(target(draw), span * draw.child(0_u64).unit());
            }
        } else {
            // There are more attempts than arcs, and only each arc's first one matters.
            for (end, weight) in self.graph.out_arcs(node) {
                let delay = draw.child(end).exponential() / self.epidemic.infection(weight);
                if delay < span {
                    show(end, delay);
                }
            }
        }
    }

    #[inline(always)]
    fn in_arcs(&self, world: Draw, node: NodeId, mut show: impl FnMut(NodeId, f64)) {
        let Epidemic { infection_rate, recovery_rates, is_discrete, .. } = &self.epidemic;
        let (draw, rounding) = (world.child(node), f64::from(*is_discrete));
        for (source, weight) in self.graph.in_arcs(node) {
            // The leading zeros of its draw bound the period, which spares nearly all logarithms.
            let longest = LN_2 * f64::from(world.child(source).0.leading_zeros() + 1);
            let (toss, recovery) = (draw.child(source), recovery_rates.get(source as usize));
            let most = infection_rate * weight * (longest + rounding * recovery);
            if toss.unit() * recovery < most {
                let delay = -(-toss.unit()).ln_1p() / self.epidemic.infection(weight);
                if delay < self.period(world, source) {
                    show(source, delay);
                }
            }
        }
    }
}
