//! What can go wrong in setting up or evaluating a model.

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or set of seeds.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// A graph could not be built.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// Nothing is sure to end a GIP cascade.
    #[error(
        "the cascade may never end: {cause}; lower the weights or the lower threshold, raise the \
         discount, or set a maximum number of steps"
    )]
    EndlessCascade {
        /// Why the states need not fall below the cutoff.
        cause: String,
    },
    /// The states of an uncapped cascade outgrew floating point.
    #[error("the cascade's value overflows; cap the states or allow fewer steps")]
    Overflow,
    /// The weights into a node are no shares, as the linear threshold model needs.
    #[error(
        "the weights into node {node:?} sum to {total}, but the linear threshold model allows at \
         most 1; the weight schemes share and wc (weighted cascade) always fit"
    )]
    ExcessInWeight {
        /// The node's label.
        node: String,
        /// The sum of its in-weights.
        total: f64,
    },
    /// Posts circulate for too long to compute the feeds.
    #[error("the feeds do not settle: around user {user:?}, nearly all activity is reposting")]
    EndlessReposting {
        /// The label of a user whose feed was still changing.
        user: String,
    },
    /// The impressions would take too much memory.
    #[error("there are more than {limit} impressions of {drop_below} or more; drop more of them")]
    TooManyImpressions {
        /// The most entries allowed.
        limit: usize,
        /// The threshold that was used.
        drop_below: f64,
    },
    /// A log of cascades and a graph have no label in common.
    #[error("no node of {log} is in the network; the first is {first:?}")]
    NoKnownNodes {
        /// Which log it is.
        log: &'static str,
        /// Its first label.
        first: String,
    },
    /// Too many arcs would be taken from a log of cascades.
    #[error(
        "{count} pairs of events could be arcs, more than the {limit} {cause}; give a network or a shorter window"
    )]
    TooManyPairs {
        /// How many pairs of events are within the window.
        count: usize,
        /// The most that are allowed.
        limit: usize,
        /// What sets that limit.
        cause: &'static str,
    },
    /// Learning on very many arcs was cancelled, and its remaining steps would have taken long.
    #[error("learning was interrupted, and gives no weights")]
    Interrupted,
    /// A run of SIS is too long to be listed.
    #[error(
        "the run had {infections} infections by time {time:.3} and was not over; list a shorter horizon"
    )]
    LongTrace {
        /// The infections so far.
        infections: usize,
        /// The time that it had reached.
        time: f64,
    },
}
