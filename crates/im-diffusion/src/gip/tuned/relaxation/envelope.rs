//! The concave function above one node's jump.
//!
//! Both the input and the state are counted as rises over those from the chosen seeds. Every term is then
//! positive, and nothing is lost to cancellation.

use std::hint::select_unpredictable;

use crate::gip::tuned::level::Gate;

/// A slope from 0 to nearly 8, in steps of 1/32. The backward pass needs one for every node, step and
/// lane.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Slope(u8);

impl Slope {
    pub(super) const ZERO: Self = Self(0);
    pub(super) const ONE: Self = Self(32);

    #[inline(always)]
    fn nearest(slope: f64) -> Self {
        Self((slope * 32.0 + 0.5) as u8)
    }

    #[inline(always)]
    pub(super) fn get(self) -> f64 {
        f64::from(self.0) / 32.0
    }
}

/// The line that starts at 0, or as near as its slope allows, and reaches the threshold after `gap`.
#[derive(Clone, Copy)]
pub(super) struct Chord {
    pub(super) slope: Slope,
    offset: f64,
}

impl Chord {
    /// The gap is positive and at most the threshold.
    #[inline(always)]
    pub(super) fn new(threshold: f64, gap: f64) -> Self {
        let slope = Slope::nearest(threshold / gap);
        Self { slope, offset: (threshold - slope.get() * gap).max(0.0) }
    }

    #[inline(always)]
    pub(super) fn at(self, extra: f64) -> f64 {
        self.offset + self.slope.get() * extra
    }
}

/// The least of three lines: the chord, the input itself and the cap.
#[derive(Clone, Copy)]
pub(super) struct Envelope {
    chord: Chord,
    /// The input from the chosen seeds, if it is too little to activate the node.
    unused: f64,
    /// The largest rise.
    pub(super) room: f64,
}

impl Envelope {
    /// `input` is that from the chosen seeds, and is below the cap.
    #[inline(always)]
    pub(super) fn new(gate: Gate<f64>, input: f64) -> Self {
        let state = gate.apply(input);
        let unused = input - state;
        let chord = if unused > 0.0 {
            Chord::new(gate.threshold, gate.threshold - unused)
        } else {
            Chord { slope: Slope::ONE, offset: 0.0 }
        };
        Self { chord, unused, room: gate.cap - state }
    }

    /// The rise of the state, and its slope, when the input rises by `extra`.
    #[inline(always)]
    pub(super) fn at(self, extra: f64) -> (f64, Slope) {
        let (along_chord, whole) = (self.chord.at(extra), self.unused + extra);
        let rise = if along_chord < whole { along_chord } else { whole };
        // Nothing predicts which line is the lowest, so the slope is chosen without a branch.
        let slope = select_unpredictable(along_chord < whole, self.chord.slope, Slope::ONE);
        let capped = if rise < self.room { rise } else { self.room };
        (capped, select_unpredictable(rise < self.room, slope, Slope::ZERO))
    }
}
