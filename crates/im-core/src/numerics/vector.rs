//! Algebra on slices, on one thread. Where lengths differ, the shorter one counts.

/// `a·b`.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// The Euclidean norm.
#[inline]
pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The square of the Euclidean distance.
#[inline]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Adds `factor·vector` to `sum`.
#[inline]
pub fn add_scaled(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, x)| *sum += factor * x);
}

/// `a − b`.
#[inline]
pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// `point + step·direction`.
#[inline]
pub fn moved(point: &[f64], step: f64, direction: &[f64]) -> Vec<f64> {
    point.iter().zip(direction).map(|(x, d)| x + step * d).collect()
}

/// The point that is `share` of the way from `from` to `to`; exactly `to` at 1.
#[inline]
pub fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(a, b)| (1.0 - share) * a + share * b).collect()
}

/// The larger of each two entries.
#[inline]
pub fn larger(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, &b)| a.max(b)).collect()
}

/// The maximum norm.
#[inline]
pub fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// Each value times its factor.
#[inline]
pub fn product(values: &[f64], factors: &[f64]) -> Vec<f64> {
    values.iter().zip(factors).map(|(value, factor)| value * factor).collect()
}

/// Each value over its divisor.
#[inline]
pub fn quotient(values: &[f64], divisors: &[f64]) -> Vec<f64> {
    values.iter().zip(divisors).map(|(value, divisor)| value / divisor).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::blocks;

    #[test]
    fn small_vectors_give_known_results() {
        let (a, b) = ([3.0, -4.0], [1.0, 2.0]);
        assert_eq!(
            [dot(&a, &b), norm(&a), squared_distance(&a, &b), largest_magnitude(&a)],
            [-5.0, 5.0, 40.0, 4.0]
        );
        assert_eq!(
            [difference(&a, &b), moved(&a, 2.0, &b), between(&a, &b, 0.5)],
            [[2.0, -6.0], [5.0, 0.0], [2.0, -1.0]]
        );
        assert_eq!(
            [larger(&a, &b), product(&a, &b), quotient(&a, &b)],
            [[3.0, 2.0], [3.0, -8.0], [3.0, -2.0]]
        );
    }

    #[test]
    fn blocks_cover_every_entry_once() {
        let mut odd = blocks::collect(50_000, |at| at as f64);
        blocks::update(&mut odd, |at, old| old + at as f64 + 1.0);
        assert_eq!(blocks::sum(odd.len(), |at| odd[at]), 2.5e9);
        assert_eq!(blocks::largest(odd.len(), |at| odd[at]), 99_999.0);
    }
}
