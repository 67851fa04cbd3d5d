//! What the two vector kernels share.
//!
//! The loops over lanes have a fixed length and no branches. They are inlined into a function that is
//! compiled once for each instruction set, and the compiler turns them into vector code.

use super::level::{Level, SUMMANDS};

/// One level for each set, on a cache line of their own.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes<L, const N: usize>(pub(super) [L; N]);

impl<L: Level, const N: usize> Default for Lanes<L, N> {
    #[inline(always)]
    fn default() -> Self {
        Self([L::default(); N])
    }
}

impl<L: Level, const N: usize> Lanes<L, N> {
    /// Adds what `source` passes along an arc.
    #[inline(always)]
    pub(super) fn add(&mut self, source: &Self, weight: L::Weight) {
        for (input, level) in self.0.iter_mut().zip(source.0) {
            *input = input.plus(level.times(weight));
        }
    }

    /// The changed levels, and whether any is not zero.
    #[inline(always)]
    pub(super) fn map(mut self, change: impl Fn(L) -> L) -> (Self, bool) {
        let mut is_any = false;
        for level in &mut self.0 {
            *level = change(*level);
            is_any |= *level != L::default();
        }
        (self, is_any)
    }
}

/// Each lane's sum of the levels of `items`.
#[inline(always)]
pub(super) fn sums<'a, T, L: Level, const N: usize>(
    items: &'a [T],
    levels: impl Fn(&'a T) -> &'a Lanes<L, N>,
) -> [f64; N] {
    let mut sums = [0.0; N];
    for chunk in items.chunks(SUMMANDS) {
        let mut totals = [L::Total::default(); N];
        for item in chunk {
            for (total, level) in totals.iter_mut().zip(levels(item).0) {
                *total = *total + L::Total::from(level);
            }
        }
        for (sum, total) in sums.iter_mut().zip(totals) {
            *sum += L::total_to_real(total);
        }
    }
    sums
}

/// The same, where each item has a value that its levels count with.
#[inline(always)]
pub(super) fn valued_sums<'a, L: Level, const N: usize>(
    items: impl Iterator<Item = (f64, &'a Lanes<L, N>)>,
) -> [f64; N] {
    let mut sums = [0.0; N];
    for (value, levels) in items {
        sums.iter_mut().zip(levels.0).for_each(|(sum, level)| *sum += value * level.into());
    }
    sums
}

/// Clears flags of 0 or 1, a multiple of 64 of them, and visits the set ones in ascending order.
#[inline(always)]
pub(super) fn drain_flags(flags: &mut [u8], mut visit: impl FnMut(usize)) {
    // The product moves the low bit of byte `i` to bit `56 + i`.
    let pack =
        |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    for (block, flags) in flags.as_chunks_mut::<64>().0.iter_mut().enumerate() {
        if *flags == [0; 64] {
            continue;
        }
        let mut pending =
            flags.as_chunks().0.iter().rev().fold(0_u64, |bits, bytes| bits << 8 | pack(bytes));
        *flags = [0; 64];
        while pending != 0 {
            visit(64 * block + pending.trailing_zeros() as usize);
            pending &= pending - 1;
        }
    }
}
