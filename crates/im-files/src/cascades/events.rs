//! The events of a file, before they make a log.

use im_diffusion::CascadeLog;
use im_graph::{Labels, NodeId};

use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) cascade: u32,
    pub(super) node: NodeId,
    pub(super) time: f64,
}

pub(super) fn log(
    labels: Labels,
    events: Vec<Event>,
    ticks_per_second: Option<f64>,
    notes: Vec<String>,
) -> Result<CascadeLog> {
    if events.is_empty() {
        return Err(Error::Empty);
    }
    let events = events.into_iter().map(|Event { cascade, node, time }| (cascade, node, time));
    let mut log = CascadeLog::from_numbered(labels, events.collect())
        .map_err(|error| Error::Unusable(error.to_string().into()))?;
    (log.ticks_per_second, log.notes) = (ticks_per_second, notes);
    Ok(log)
}
