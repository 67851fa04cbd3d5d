//! Vector algebra on all cores. Sums go block by block in order, whatever the number of threads.

use std::ops::Range;

use crate::parallel;

/// Less work than this is not worth handing to another thread.
const BLOCK: usize = 1 << 14;

/// The vector of `entry(0)`, `entry(1)` and so on.
pub fn collect(length: usize, entry: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
    collect_costly(length, 1, entry)
}

/// As [`collect`], for entries that each read about `cost` numbers.
pub fn collect_costly(length: usize, cost: usize, entry: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
    parallel::tabulate(length, BLOCK.div_ceil(cost.max(1)), entry)
}

/// Replaces each number by `entry(position, number)`.
pub fn update(vector: &mut [f64], entry: impl Fn(usize, f64) -> f64 + Sync) {
    let update_block = |(block, values): (usize, &mut [f64])| {
        (block * BLOCK..).zip(values).for_each(|(at, value)| *value = entry(at, *value));
    };
    parallel::for_each(vector.chunks_mut(BLOCK).enumerate(), update_block);
}

/// The sum of `term(0)`, `term(1)` and so on.
pub fn sum(length: usize, term: impl Fn(usize) -> f64 + Sync) -> f64 {
    by_blocks(length, |block| block.map(&term).sum()).iter().sum()
}

/// The largest of terms that are not negative, or NaN if any is NaN.
pub fn largest(length: usize, term: impl Fn(usize) -> f64 + Sync) -> f64 {
    // Such numbers have the order of their bits, with NaN at the top.
    fn of(terms: impl Iterator<Item = f64>) -> f64 {
        f64::from_bits(terms.map(f64::to_bits).max().unwrap_or(0))
    }
    of(by_blocks(length, |block| of(block.map(&term))).into_iter())
}

fn by_blocks(length: usize, reduce: impl Fn(Range<usize>) -> f64 + Sync) -> Vec<f64> {
    let of_block = |block: usize| reduce(block * BLOCK..length.min((block + 1) * BLOCK));
    parallel::map(0..length.div_ceil(BLOCK), of_block)
}
