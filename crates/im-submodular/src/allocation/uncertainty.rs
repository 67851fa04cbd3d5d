//! The sets that the adversary chooses from.

use std::fmt;
use std::str::FromStr;

use im_core::check;

use super::Edge;
use crate::Error;

/// How wrong the estimates may be, all together.
///
/// Sets parse from and print as `dnorm:G` and `ellipsoid:G`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Uncertainty {
    /// `Σ (x − x̂)/(u − x̂) ≤ Γ` with `x̂ ≤ x ≤ u`: about `Γ` edges are at their worst.
    DNorm(f64),
    /// `Σ (x − x̂)²/σ² ≤ γ` with `x ≤ 1`.
    Ellipsoid(f64),
}

impl Uncertainty {
    pub(super) fn budget(self) -> f64 {
        let (Self::DNorm(budget) | Self::Ellipsoid(budget)) = self;
        budget
    }

    pub(super) fn check(self) -> Result<Self, im_core::Error> {
        check::non_negative("the adversary's budget", self.budget()).map(|()| self)
    }

    /// The highest failure probability that the set's box allows.
    pub(super) fn highest(self, edge: &Edge) -> f64 {
        match self {
            _ if self.budget() == 0.0 => edge.failure,
            Self::DNorm(_) => edge.worst_failure,
            Self::Ellipsoid(_) if edge.variance > 0.0 => 1.0,
            Self::Ellipsoid(_) => edge.failure,
        }
    }

    /// What it costs the adversary to raise an edge to `failure`.
    pub(super) fn cost(self, edge: &Edge, failure: f64) -> f64 {
        let rise = failure - edge.failure;
        match self {
            _ if rise <= 0.0 => 0.0,
            Self::DNorm(_) => rise / (edge.worst_failure - edge.failure),
            Self::Ellipsoid(_) => rise * rise / edge.variance,
        }
    }
}

impl FromStr for Uncertainty {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let uncertainty = match text.split_once(':').map(|(name, size)| (name, size.trim().parse()))
        {
            Some(("dnorm", Ok(budget))) => Self::DNorm(budget),
            Some(("ellipsoid", Ok(budget))) => Self::Ellipsoid(budget),
            _ => {
                return Err(
                    check::invalid("the uncertainty", text, "dnorm:G or ellipsoid:G").into()
                );
            }
        };
        Ok(uncertainty.check()?)
    }
}

impl fmt::Display for Uncertainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DNorm(budget) => write!(f, "dnorm:{budget}"),
            Self::Ellipsoid(budget) => write!(f, "ellipsoid:{budget}"),
        }
    }
}
