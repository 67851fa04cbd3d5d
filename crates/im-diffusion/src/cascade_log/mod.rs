//! Past cascades: who did what when.

mod arcs;

use std::ops::Range;
use std::sync::Arc;

use im_core::{NodeId, check, rng};
use im_graph::Labels;
use rand::RngExt;
use rayon::prelude::*;

use crate::{Activation, CascadeModel, Error, Simulate};

/// The cascades that were observed on a network, for [`Learn`](crate::Learn).
///
/// A cascade is one thing that spread, and has the time at which each of its nodes turned active. Events
/// may come in any order. Of a node's events in one cascade, the earliest counts.
///
/// ```
/// let events = [("song", "ana", 0.0), ("song", "ben", 2.5), ("song", "ana", 4.0), ("film", "ben", 1.0)];
/// let log = im_diffusion::CascadeLog::from_events(events)?;
/// assert_eq!((log.cascade_count(), log.event_count(), log.repeated_events), (2, 3, 1));
/// # Ok::<(), im_diffusion::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CascadeLog {
    /// Events that were dropped because their node was active already.
    pub repeated_events: usize,
    /// Events at the same time as the one before in their cascade. Neither can have caused the other.
    pub equal_times: usize,
    /// Events that were listed after a later one of their cascade.
    pub unsorted_events: usize,
    /// How many units of the times make a second, if the file shows it.
    pub ticks_per_second: Option<f64>,
    /// Decisions and doubts from reading, as sentences for a report.
    pub notes: Vec<String>,
    /// In a log of tweets, the cascades whose first event is the post itself, in order.
    pub authored: Option<Arc<[u32]>>,
    labels: Arc<Labels>,
    /// By cascade, and then by time.
    events: Vec<Event>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Event {
    pub(crate) cascade: u32,
    pub(crate) node: NodeId,
    pub(crate) time: f64,
}

impl CascadeLog {
    /// Takes `(cascade, node, time)` with numbered cascades, and with nodes by their positions among `labels`.
    ///
    /// # Errors
    /// If there are no events, a node is unknown, or a time is not finite.
    pub fn from_numbered(labels: Labels, events: Vec<(u32, NodeId, f64)>) -> Result<Self, Error> {
        if let Some(&(_, node, time)) =
            events.iter().find(|event| event.1 as usize >= labels.len() || !event.2.is_finite())
        {
            check::finite("a time", time)?;
            check::node_set("the events", &[node], labels.len())?;
        }
        Self::of(
            labels,
            events.into_iter().map(|(cascade, node, time)| Event { cascade, node, time }).collect(),
        )
    }

    /// Takes `(cascade, node, time)` from memory. A node is known by its label.
    ///
    /// # Errors
    /// If there are no events, or a time is not finite.
    pub fn from_events(
        events: impl IntoIterator<Item = (impl ToString, impl ToString, f64)>,
    ) -> Result<Self, Error> {
        let (mut cascades, mut labels, mut listed) =
            (Labels::default(), Labels::default(), Vec::new());
        for (cascade, node, time) in events {
            let (cascade, node) = (cascade.to_string(), node.to_string());
            if !time.is_finite() {
                let name = format_args!("the time of {node:?} in the cascade {cascade:?}");
                return Err(check::invalid(name, time, "finite").into());
            }
            listed.push(Event {
                cascade: cascades.intern(&cascade)?,
                node: labels.intern(&node)?,
                time,
            });
        }
        Self::of(labels, listed)
    }

    /// Runs `model` once for each number in `runs`, each time from one random node. The times are its steps.
    ///
    /// # Errors
    /// If there are no runs or no nodes.
    pub fn simulate(model: &CascadeModel, runs: Range<u32>, rng_seed: u64) -> Result<Self, Error> {
        let graph = model.graph();
        check::count("the number of nodes", graph.node_count(), 1, usize::MAX)?;
        let first = runs.start;
        let cascade = |run: u32| {
            let seed = rng::stream(rng_seed, run.into()).random_range(graph.nodes());
            let trace = Simulate::new([seed]).rng_seed(rng_seed).trace(model, run.into())?;
            let event = |event: Activation| Event {
                cascade: run - first,
                node: event.node,
                time: event.step as f64,
            };
            Ok(trace.into_iter().map(event).collect())
        };
        let cascades: Result<Vec<Vec<Event>>, Error> = runs.into_par_iter().map(cascade).collect();
        Self::of(graph.labels().clone(), cascades?.concat())
    }

    /// The same log with other `labels` for its nodes, in the order of their ids.
    ///
    /// # Errors
    /// Unless there is one for each node.
    pub fn relabelled(self, labels: Labels) -> Result<Self, Error> {
        check::length("the labels", labels.len(), self.labels.len())?;
        Ok(Self { labels: Arc::new(labels), ..self })
    }

    fn of(labels: Labels, mut events: Vec<Event>) -> Result<Self, Error> {
        im_graph::Error::unless_indexable("events", events.len())?;
        check::count("the number of events", events.len(), 1, usize::MAX)?;
        let last_cascade = events.iter().map(|event| event.cascade).max().unwrap_or(0);
        let mut latest = vec![f64::MIN; 1 + last_cascade as usize];
        let is_unsorted = |event: &&Event| {
            std::mem::replace(&mut latest[event.cascade as usize], event.time) > event.time
        };
        let unsorted_events = events.iter().filter(is_unsorted).count();

        events.par_sort_unstable_by(|a, b| {
            a.cascade.cmp(&b.cascade).then(a.time.total_cmp(&b.time)).then(a.node.cmp(&b.node))
        });
        let (listed, mut active_in) = (events.len(), vec![None; labels.len()]);
        events.retain(|event| {
            active_in[event.node as usize].replace(event.cascade) != Some(event.cascade)
        });
        events.shrink_to_fit();
        let is_tie =
            |pair: &&[Event]| (pair[0].cascade, pair[0].time) == (pair[1].cascade, pair[1].time);
        Ok(Self {
            repeated_events: listed - events.len(),
            equal_times: events.windows(2).filter(is_tie).count(),
            unsorted_events,
            ticks_per_second: None,
            notes: Vec::new(),
            authored: None,
            labels: Arc::new(labels),
            events,
        })
    }

    /// The number of cascades.
    pub fn cascade_count(&self) -> usize {
        self.cascades().count()
    }

    /// The number of events, without repeats.
    pub fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The labels of the nodes.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The events in order, each as the number of its cascade, the label of its node and its time.
    pub fn events(&self) -> impl Iterator<Item = (usize, &str, f64)> {
        self.cascades().enumerate().flat_map(move |(cascade, events)| {
            events.iter().map(move |event| {
                (cascade, self.labels.get(event.node).unwrap_or_default(), event.time)
            })
        })
    }

    pub(crate) fn cascades(&self) -> impl Iterator<Item = &[Event]> {
        self.events.chunk_by(|one, other| one.cascade == other.cascade)
    }

    /// The log of some of the cascades.
    pub(crate) fn part<'a>(&self, cascades: impl Iterator<Item = &'a [Event]>) -> Self {
        let (labels, notes) = (Arc::clone(&self.labels), Vec::new());
        Self {
            labels,
            notes,
            authored: self.authored.clone(),
            events: cascades.flatten().copied().collect(),
            ..*self
        }
    }
}

/// Whether `later` is at most `window` after `earlier`. The slack keeps 0.4 within 0.1 of 0.3.
pub(crate) fn is_within(window: f64, earlier: f64, later: f64) -> bool {
    later - earlier <= window + 2.0 * f64::EPSILON * earlier.abs().max(window)
}
