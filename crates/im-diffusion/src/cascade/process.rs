//! How a model spreads, and the working space that a run needs.

use super::epidemic::{Sis, Timeline};
use super::search::{Kernel, Search};

/// How a model spreads, in one direction.
pub(super) enum Process {
    /// Each node is reached at most once, along live arcs.
    Search(Kernel),
    Sis(Sis),
}

/// The working space of one thread.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) search: Search,
    pub(super) timeline: Timeline,
}
