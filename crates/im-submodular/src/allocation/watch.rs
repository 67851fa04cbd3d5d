//! A run's limits, shared with its inner loops.

use im_core::{Monitor, Stop};

/// Remembers an interruption, because a progress closure need not break twice.
pub(super) struct Watch<'a> {
    pub(super) monitor: Monitor<'a>,
    interruption: Option<Stop>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(monitor: Monitor<'a>) -> Self {
        Self { monitor, interruption: None }
    }

    /// Whether the time is up or the run is cancelled. Inner loops do not count as work.
    pub(super) fn is_interrupted(&mut self) -> bool {
        self.interruption = self.interruption.or_else(|| self.monitor.interruption());
        self.interruption.is_some()
    }

    /// Why the run must end now, if it must.
    pub(super) fn stop(&mut self) -> Option<Stop> {
        let stop = self.interruption.or_else(|| self.monitor.stop());
        self.interruption = stop.filter(|&stop| stop != Stop::WorkLimit);
        stop
    }
}
