//! A set with its value, and the reasons for which a search breaks off.

use im_core::{Error, NodeId, Stop};

/// A smaller relative gain is rounding: batch methods need not sum in the order that `value` does.
const LEAST_GAIN: f64 = 1e-12;

/// A set in ascending order, and its value.
#[derive(Clone)]
pub(crate) struct Point {
    pub(crate) set: Vec<NodeId>,
    pub(crate) value: f64,
}

impl Point {
    pub(crate) fn new(mut set: Vec<NodeId>, value: f64) -> Self {
        set.sort_unstable();
        Self { set, value }
    }

    /// Whether `value` is higher by more than rounding.
    pub(crate) fn is_beaten_by(&self, value: f64) -> bool {
        self.is_beaten_clearly(value, LEAST_GAIN)
    }

    /// Whether `value` is higher by more than the relative `gain`.
    pub(crate) fn is_beaten_clearly(&self, value: f64, gain: f64) -> bool {
        value > self.value
            && (self.value.is_infinite() || value - self.value > gain * self.value.abs())
    }

    pub(crate) fn holds(&self, node: NodeId) -> bool {
        self.set.binary_search(&node).is_ok()
    }

    /// The set with each `(leaving, entering)` exchanged.
    pub(crate) fn swapped(&self, swaps: impl IntoIterator<Item = (NodeId, NodeId)>) -> Vec<NodeId> {
        let mut set = self.set.clone();
        for (leaving, entering) in swaps {
            if let Ok(at) = self.set.binary_search(&leaving) {
                set[at] = entering;
            }
        }
        set
    }
}

/// Why a search cannot go on.
pub(crate) enum Exit {
    Limit(Stop),
    Failed(Error),
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
