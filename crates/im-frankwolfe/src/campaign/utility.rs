//! What a user's potential is worth to the advertiser.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use im_core::{NodeId, check};

use crate::Error;

/// The worth `U(ω)` of one user's potential.
///
/// Utilities parse from and print as `linear`, `log:DELTA`, `alpha:A`, `maxmin`,
/// `s:MIDPOINT,STEEPNESS` and `reach:THRESHOLD`. `reach` alone has the threshold 0.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Utility {
    /// `ω`: impressions.
    #[default]
    Linear,
    /// `ln(1 + δω)`: impressions with diminishing returns.
    Log {
        /// `δ`, above 0.
        delta: f64,
    },
    /// `(1 + ω)^(1−α) / (1−α)`, and `ln(1 + ω)` at `α = 1`.
    AlphaFair {
        /// `α`, 0 or more. The higher it is, the more the least reached users count.
        alpha: f64,
    },
    /// The least potential among the users whom somebody can reach, in place of a sum.
    MaxMin,
    /// A logistic curve through the origin: exposure pays only once there is enough of it. It is
    /// not concave, so a plan is the best of several stationary points.
    SShaped {
        /// The potential at which the curve is steepest, 0 or more.
        midpoint: f64,
        /// The logistic rate, above 0.
        steepness: f64,
    },
    /// A function of the caller's own; see [`Utility::custom`] and [`Utility::concave`].
    #[non_exhaustive]
    Custom {
        /// `ω ↦ (U(ω), U′(ω))`.
        value_and_slope: Arc<dyn Fn(f64) -> (f64, f64) + Send + Sync>,
        /// Whether it was declared concave.
        is_concave: bool,
    },
    /// 1 if `ω` is above a threshold, and else 0: the paper's objective (6). It is not concave, so
    /// plans are heuristic, with a bound from a relaxation. Users get thresholds of their own through
    /// [`own_utilities`](super::Campaign::own_utilities).
    Reach {
        /// `ε`, 0 or more.
        threshold: f64,
    },
}

impl Utility {
    /// A utility given by `ω ↦ (U(ω), U′(ω))`, which must be finite for all `ω ≥ 0`. Plans are then stationary
    /// points, without a bound.
    pub fn custom(value_and_slope: impl Fn(f64) -> (f64, f64) + Send + Sync + 'static) -> Self {
        Self::Custom { value_and_slope: Arc::new(value_and_slope), is_concave: false }
    }

    /// The same, for a function that never falls and has diminishing returns. Plans then come with a bound.
    pub fn concave(value_and_slope: impl Fn(f64) -> (f64, f64) + Send + Sync + 'static) -> Self {
        Self::Custom { value_and_slope: Arc::new(value_and_slope), is_concave: true }
    }

    pub(super) fn check(&self) -> Result<(), im_core::Error> {
        match *self {
            Self::Log { delta } => check::positive("delta", delta),
            Self::AlphaFair { alpha } => check::non_negative("alpha", alpha),
            Self::SShaped { midpoint, steepness } => check::non_negative("midpoint", midpoint)
                .and(check::positive("steepness", steepness)),
            Self::Reach { threshold } => check::non_negative("threshold", threshold),
            Self::Linear | Self::MaxMin | Self::Custom { .. } => Ok(()),
        }
    }

    pub(super) fn is_concave(&self) -> bool {
        match self {
            Self::SShaped { midpoint, .. } => *midpoint == 0.0,
            Self::Custom { is_concave, .. } => *is_concave,
            Self::Reach { .. } => false,
            _ => true,
        }
    }

    pub(super) fn threshold(&self) -> Option<f64> {
        if let Self::Reach { threshold } = *self { Some(threshold) } else { None }
    }

    /// The value and the slope. Max-min is no sum, and is linear in the user who counts.
    #[inline]
    pub(super) fn at(&self, potential: f64) -> (f64, f64) {
        let log = |delta: f64| ((delta * potential).ln_1p(), delta / (1.0 + delta * potential));
        match *self {
            Self::Linear | Self::MaxMin => (potential, 1.0),
            Self::Log { delta } => log(delta),
            Self::AlphaFair { alpha: 1.0 } => log(1.0),
            Self::AlphaFair { alpha } => {
                let slope = (-alpha * potential.ln_1p()).exp();
                (slope * (1.0 + potential) / (1.0 - alpha), slope)
            }
            Self::SShaped { midpoint, steepness } => {
                let excess = steepness * (potential - midpoint);
                let level = logistic(excess);
                // The difference of two logistic values, as a product that keeps its digits near 0.
                let rise = -(-steepness * potential).exp_m1() * logistic(steepness * midpoint);
                (level * rise, steepness * level * logistic(-excess))
            }
            Self::Reach { threshold } => (f64::from(potential > threshold), 0.0),
            Self::Custom { ref value_and_slope, .. } => value_and_slope(potential.max(0.0)),
        }
    }
}

pub(super) fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

impl FromStr for Utility {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, numbers) = text.split_once(':').unwrap_or((text, ""));
        let numbers: Result<Vec<f64>, _> =
            numbers.split_terminator(',').map(|x| x.trim().parse()).collect();
        let utility = match (name, numbers.as_deref()) {
            ("linear", Ok([])) => Self::Linear,
            ("log", Ok(&[delta])) => Self::Log { delta },
            ("alpha", Ok(&[alpha])) => Self::AlphaFair { alpha },
            ("maxmin", Ok([])) => Self::MaxMin,
            ("s", Ok(&[midpoint, steepness])) => Self::SShaped { midpoint, steepness },
            ("reach", Ok([])) => Self::Reach { threshold: 0.0 },
            ("reach", Ok(&[threshold])) => Self::Reach { threshold },
            _ => {
                let expected = "one of linear, log:DELTA, alpha:A, maxmin, s:MIDPOINT,STEEPNESS and reach:THRESHOLD";
                return Err(check::invalid("the utility", text, expected).into());
            }
        };
        utility.check()?;
        Ok(utility)
    }
}

impl fmt::Display for Utility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Linear => f.write_str("linear"),
            Self::Log { delta } => write!(f, "log:{delta}"),
            Self::AlphaFair { alpha } => write!(f, "alpha:{alpha}"),
            Self::MaxMin => f.write_str("maxmin"),
            Self::SShaped { midpoint, steepness } => write!(f, "s:{midpoint},{steepness}"),
            Self::Reach { threshold } => write!(f, "reach:{threshold}"),
            Self::Custom { .. } => f.write_str("custom"),
        }
    }
}

impl fmt::Debug for Utility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The utility of every user.
#[derive(Debug, Clone)]
pub(super) enum Utilities {
    Same(Utility),
    Each(Vec<Utility>),
}

impl Utilities {
    pub(super) fn new(common: Utility, own: Vec<(NodeId, Utility)>, users: usize) -> Self {
        if own.is_empty() {
            return Self::Same(common);
        }
        let mut each = vec![common; users];
        own.into_iter().for_each(|(user, utility)| each[user as usize] = utility);
        Self::Each(each)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Utility> {
        match self {
            Self::Same(utility) => std::slice::from_ref(utility).iter(),
            Self::Each(utilities) => utilities.iter(),
        }
    }

    #[inline]
    pub(super) fn of_feed(&self, feed: usize) -> &Utility {
        match self {
            Self::Same(utility) => utility,
            Self::Each(utilities) => &utilities[feed % utilities.len()],
        }
    }
}
