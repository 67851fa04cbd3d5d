//! Why a run ended.

use std::fmt;

/// Why a run ended. Reaching a limit is no error: the result then holds the best answer so far.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stop {
    /// The method did all the work that it consists of.
    Complete,
    /// The gap or the change fell to the tolerance.
    Converged,
    /// Progress ended before the tolerance was met, usually because of rounding.
    Stalled,
    /// No neighbouring solution is better.
    LocalOptimum,
    /// The time limit passed.
    TimeLimit,
    /// The limit on evaluations or iterations was reached.
    WorkLimit,
    /// The limit on memory was reached.
    MemoryLimit,
    /// The progress closure asked to stop.
    Cancelled,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Complete => "complete",
            Self::Converged => "converged",
            Self::Stalled => "stalled",
            Self::LocalOptimum => "local optimum",
            Self::TimeLimit => "time limit",
            Self::WorkLimit => "work limit",
            Self::MemoryLimit => "memory limit",
            Self::Cancelled => "cancelled",
        })
    }
}
