//! What can go wrong in this crate.

/// A failure of this crate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad option or input.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// A file could not be read.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// A table of agents leaves out nodes of the network.
    #[error("the agent {label:?} is in the network but not in the table ({count} missing in all)")]
    MissingAgents {
        /// The first such node.
        label: String,
        /// How many there are.
        count: usize,
    },
    /// A table has rows for one agent that disagree.
    #[error("line {line}: the agent {label:?} is listed twice, with different numbers")]
    RepeatedAgent {
        /// The agent.
        label: String,
        /// The later row's line, counted from 1.
        line: u64,
    },
    /// A linear solve ended too far from the equilibrium.
    #[error(
        "the equilibrium did not converge: its error is {error:.1e} after {iterations} iterations, \
         with a least resistance of {least_resistance:e}"
    )]
    NotConverged {
        /// The estimated error of the mean opinion.
        error: f64,
        /// The iterations spent.
        iterations: u64,
        /// Resistances near 0 make the system nearly singular.
        least_resistance: f64,
    },
}
