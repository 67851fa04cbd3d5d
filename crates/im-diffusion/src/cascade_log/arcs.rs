//! The arcs that a log suggests, for those who have no network.

use im_core::check;
use im_graph::{Direction, Graph};

use super::{CascadeLog, Event, is_within};
use crate::Error;

/// Building a graph from so many pairs takes about a gigabyte.
const MOST_PAIRS: usize = 50_000_000;

impl CascadeLog {
    /// A graph with an arc from `u` to `v` if `v` ever turned active at most `window` after `u`, which may
    /// be infinite. In a log of tweets, arcs lead only from an author to those who retweeted them.
    ///
    /// # Errors
    /// If the window is not positive, or over 50 million pairs of events are within it.
    pub fn graph(&self, window: f64) -> Result<Graph, Error> {
        check::that(window > 0.0, "the window", window, "above 0")?;
        let followed = || {
            self.cascades().flat_map(move |cascade| {
                let leaders = match &self.authored {
                    Some(authored) if authored.binary_search(&cascade[0].cascade).is_ok() => {
                        &cascade[..1]
                    }
                    Some(_) => &[],
                    None => cascade,
                };
                leaders.iter().map(move |leader| (leader.node, after(cascade, leader.time, window)))
            })
        };
        if followed().map(|(_, followers)| followers.len()).sum::<usize>() > MOST_PAIRS {
            return Err(Error::TooManyPairs { limit: MOST_PAIRS });
        }
        let pairs = followed().flat_map(|(leader, followers)| {
            followers.iter().map(move |event| (leader, event.node))
        });
        let graph = Graph::from_edges(Direction::Directed, self.labels.len(), pairs)?;
        Ok(graph.with_labels(self.labels().clone())?)
    }
}

fn after(cascade: &[Event], time: f64, window: f64) -> &[Event] {
    let later = &cascade[cascade.partition_point(|event| event.time <= time)..];
    &later[..later.partition_point(|event| is_within(window, time, event.time))]
}
