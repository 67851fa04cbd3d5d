//! The number types that a state can be held in.

use std::ops::{Add, Sub};

/// A state or an input, in the units of its step.
pub(super) trait Level:
    Copy + Default + PartialOrd + Sub<Output = Self> + Into<f64> + Send + Sync + 'static
{
    /// What an arc carries: nothing, where all weights are equal and are part of the unit.
    type Weight: Copy + Default + Send + Sync;
    /// Holds the sum of [`SUMMANDS`] levels.
    type Total: Copy + Default + From<Self> + Add<Output = Self::Total>;

    const IS_WEIGHTED: bool = size_of::<Self::Weight>() > 0;

    fn weight(weight: f64) -> Self::Weight;
    fn times(self, weight: Self::Weight) -> Self;
    /// Adds, stopping at the largest level. That is above every cap, so nothing is lost.
    fn plus(self, other: Self) -> Self;
    /// The nearest level.
    fn from_real(value: f64) -> Self;
    fn total_to_real(total: Self::Total) -> f64;
}

/// How many levels can be summed without overflowing a [`Level::Total`].
pub(super) const SUMMANDS: usize = 1 << 16;

macro_rules! whole_level {
    ($level:ty, $total:ty) => {
        impl Level for $level {
            type Weight = ();
            type Total = $total;

            #[inline(always)]
            fn weight(_: f64) {}

            #[inline(always)]
            fn times(self, (): ()) -> Self {
                self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }

            fn from_real(value: f64) -> Self {
                value.round() as Self
            }

            #[inline(always)]
            fn total_to_real(total: $total) -> f64 {
                total as f64
            }
        }
    };
}

whole_level!(u16, u32);
whole_level!(u32, u64);

impl Level for f64 {
    type Weight = f64;
    type Total = f64;

    #[inline(always)]
    fn weight(weight: f64) -> f64 {
        weight
    }

    #[inline(always)]
    fn times(self, weight: f64) -> f64 {
        self * weight
    }

    #[inline(always)]
    fn plus(self, other: f64) -> f64 {
        self + other
    }

    fn from_real(value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn total_to_real(total: f64) -> f64 {
        total
    }
}

/// A node's bounds in one step.
#[derive(Clone, Copy)]
pub(super) struct Gate<L> {
    pub(super) threshold: L,
    pub(super) cap: L,
}

impl<L: Level> Gate<L> {
    /// The state that results from `input`.
    #[inline(always)]
    pub(super) fn apply(self, input: L) -> L {
        let capped = if input < self.cap { input } else { self.cap };
        if input >= self.threshold { capped } else { L::default() }
    }
}
