//! The projection on a capped simplex, which is a search for one number.

use std::cell::LazyCell;

/// The `shift ≥ least` at which `Σ size·clamp(value − shift·size, 0, cap)` falls to `total`, over the entries
/// `[value, size, cap]`. It is `least` if the sum there is no more than `total`.
///
/// The clamped numbers are then the nearest point with that weighted sum. `least` must be finite, and a cap
/// need not be. The search takes a few passes over the entries.
///
/// ```
/// let entries = [[0.5, 1.0, 1.0], [1.0, 1.0, 1.0], [9.0, 1.0, 1.0]];
/// assert_eq!(im_core::numerics::capped_simplex_shift(entries.into_iter(), 2.0, 0.0), 0.25);
/// ```
#[inline]
pub fn capped_simplex_shift(
    entries: impl Iterator<Item = [f64; 3]> + Clone,
    total: f64,
    least: f64,
) -> f64 {
    let counted = entries.clone().filter(|&[_, size, _]| size > 0.0);
    let emptying = || counted.map(|[value, size, _]| value / size).fold(least, f64::max);
    decreasing_root(least, emptying, 1e-14 * total, |shift| {
        entries.clone().fold((-total, 0.0), |(excess, slope), [value, size, cap]| {
            let shifted = value - shift * size;
            let is_free = (0.0 < shifted) & (shifted <= cap);
            (excess + size * shifted.max(0.0).min(cap), slope - f64::from(is_free) * size * size)
        })
    })
}

/// Where a decreasing function is within `tolerance` of 0, between `low` and `limit()`. `excess` returns the
/// function and its derivative. The result is `low` if the function is negative there.
///
/// Newton's method ends in a few steps on a piecewise linear function, and bisection takes over where that
/// is flat. `limit` is called only then.
#[inline]
pub fn decreasing_root(
    mut low: f64,
    limit: impl FnOnce() -> f64,
    tolerance: f64,
    excess: impl Fn(f64) -> (f64, f64),
) -> f64 {
    let limit = LazyCell::new(limit);
    let (mut guess, mut high) = (low, f64::INFINITY);
    for round in 0..400 {
        let (value, slope) = excess(guess);
        let newton = guess - value / slope;
        if value.abs() <= tolerance || newton == guess {
            return guess;
        }
        *(if value > 0.0 { &mut low } else { &mut high }) = guess;
        let trusts_newton = low < newton && newton < high && (round < 30 || round % 2 == 0);
        if !trusts_newton {
            high = high.min(*limit);
        }
        guess = if trusts_newton { newton } else { low.midpoint(high) };
        if guess <= low || guess >= high {
            break;
        }
    }
    high
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn the_point_is_that_of_plain_bisection() {
        let rng = &mut crate::rng::stream(0, 0);
        for _ in 0..2000 {
            let count = rng.random_range(1..30);
            let mut entry = |_| {
                let size = [0.0, 1.0, 1e-6, rng.random()][rng.random_range(0..4)];
                let cap = [0.0, 1.0, f64::INFINITY, rng.random()][rng.random_range(0..4)];
                [f64::from(rng.random_range(-8..40)) / 4.0, size, cap]
            };
            let entries: Vec<[f64; 3]> = (0..count).map(&mut entry).collect();
            let total = rng.random_range(0.0..8.0);
            let amount =
                |&[value, size, cap]: &[f64; 3], shift: f64| (value - shift * size).clamp(0.0, cap);
            let (mut low, mut high) = (0.0_f64, 1e12);
            for _ in 0..200 {
                let middle = low.midpoint(high);
                let sum: f64 = entries.iter().map(|entry| entry[1] * amount(entry, middle)).sum();
                *(if sum > total { &mut low } else { &mut high }) = middle;
            }
            let shift = capped_simplex_shift(entries.iter().copied(), total, 0.0);
            for entry in &entries {
                assert!(
                    (amount(entry, shift) - amount(entry, high)).abs() < 1e-7,
                    "{entries:?} {total}"
                );
            }
        }
    }
}
