//! A log of cascades, sorted by the nodes of a graph.

use im_core::{NodeId, parallel};
use im_graph::Graph;

use crate::CascadeLog;
use crate::cascade_log::Event;

/// The size of the sample of events at which delays are measured.
const SAMPLED_EVENTS: usize = 10_000;

impl CascadeLog {
    /// The times within which half of the events, and nine in ten, follow the latest of their active neighbours.
    /// They are a guide to the [window](crate::Learn::window). `None` if no event follows a neighbour.
    pub fn delays(&self, graph: &Graph) -> Option<[f64; 2]> {
        let Activity { starts, cascades, times, .. } = Activity::new(self, graph, f64::INFINITY);
        let delay = |event: usize| {
            let node = starts.partition_point(|&start| start <= event) - 1;
            let since = |&source: &NodeId| {
                let own = starts[source as usize]..starts[source as usize + 1];
                let place = cascades[own.clone()].binary_search(&cascades[event]).ok()?;
                Some(times[event] - times[own][place]).filter(|&delay| delay > 0.0)
            };
            graph.in_neighbors(node as NodeId).iter().filter_map(since).reduce(f64::min)
        };
        let sample = (0..times.len()).step_by(1 + times.len() / SAMPLED_EVENTS);
        let mut delays: Vec<f64> = sample.filter_map(delay).collect();
        delays.sort_unstable_by(f64::total_cmp);
        Some([*delays.get(delays.len() / 2)?, delays[delays.len() * 9 / 10]])
    }
}

pub(super) struct Activity {
    starts: Vec<usize>,
    cascades: Vec<u32>,
    times: Vec<f64>,
    /// When each cascade began. The nodes that were active by then need no explanation.
    pub(super) beginnings: Vec<f64>,
    /// For each node, the trials from outside that it did not follow.
    pub(super) outside_failures: Vec<f64>,
    /// The events of nodes that the graph lacks.
    pub(super) unknown: usize,
}

impl Activity {
    pub(super) fn new(log: &CascadeLog, graph: &Graph, window: f64) -> Self {
        let find = |id: NodeId| graph.labels().find_in_any_form(log.labels().get(id)?);
        let mut nodes = parallel::tabulate(log.labels().len(), 1024, |id| find(id as NodeId));
        // Two spellings of one label would give their node two events in a cascade.
        let mut is_taken = vec![false; graph.node_count()];
        for node in &mut nodes {
            node.take_if(|node| std::mem::replace(&mut is_taken[*node as usize], true));
        }
        let node_of = |event: &Event| nodes[event.node as usize].map(|node| node as usize);

        let mut starts = vec![0; graph.node_count() + 1];
        log.cascades().flatten().filter_map(node_of).for_each(|node| starts[node] += 1);
        let count = starts.iter_mut().fold(0, |start, slot| start + std::mem::replace(slot, start));
        let (mut cascades, mut times, mut cursors) =
            (vec![0; count], vec![0.0; count], starts.clone());
        let (mut all_trials, mut spared) = (0.0, vec![0.0; graph.node_count()]);
        for (cascade, events) in (0..).zip(log.cascades()) {
            let trials = 1.0 + ages(events, window).last().unwrap_or(0.0);
            all_trials += trials;
            for (event, age) in events.iter().zip(ages(events, window)) {
                let Some(node) = node_of(event) else { continue };
                (cascades[cursors[node]], times[cursors[node]]) = (cascade, event.time);
                cursors[node] += 1;
                spared[node] += trials - (age - 1.0).max(0.0);
            }
        }
        Self {
            starts,
            cascades,
            times,
            beginnings: log.cascades().map(|events| events[0].time).collect(),
            outside_failures: spared
                .into_iter()
                .map(|spared| (all_trials - spared).max(0.0))
                .collect(),
            unknown: log.event_count() - count,
        }
    }

    /// The cascades that `node` was in, and when.
    pub(super) fn of(&self, node: NodeId) -> impl Iterator<Item = (u32, f64)> {
        let own = self.starts[node as usize]..self.starts[node as usize + 1];
        self.cascades[own.clone()].iter().copied().zip(self.times[own].iter().copied())
    }
}

/// For how many windows the cascade had been going at each event. A longer pause counts as one.
///
/// The outside has a trial in each window. With one for the whole cascade it would explain an event without
/// having to get its time right, as an arc must, and would take credit from the arcs.
fn ages(events: &[Event], window: f64) -> impl Iterator<Item = f64> {
    events.iter().scan((0.0, events[0].time), move |(age, latest), event| {
        let pause = event.time - std::mem::replace(latest, event.time);
        *age += (pause / window).min(1.0);
        Some(*age)
    })
}
