//! Fractional sets: shares between 0 and 1 that sum to a given count.

use im_core::numerics::capped_simplex_shift;

/// The positions of the `count` largest numbers, the largest first and the earliest among equals.
pub(crate) fn largest(numbers: &[f64], count: usize) -> Vec<usize> {
    let order = |a: &usize, b: &usize| numbers[*b].total_cmp(&numbers[*a]).then(a.cmp(b));
    let (mut best, mut least) = (Vec::new(), f64::NEG_INFINITY);
    // Pruning now and then raises `least`, so that most numbers take one comparison.
    for (at, &number) in numbers.iter().enumerate() {
        if number > least || best.len() < count {
            best.push(at);
            if best.len() > 2 * count + 16 {
                least = numbers[*best.select_nth_unstable_by(count, order).1];
                best.truncate(count);
            }
        }
    }
    best.sort_unstable_by(order);
    best.truncate(count);
    best
}

/// What must be subtracted from all numbers so that, cut to between 0 and 1, they sum to `count`.
/// There are at least `count` of them. It is a little too low, if anything.
pub(super) fn shift(numbers: &[f64], count: usize) -> f64 {
    let all_full = numbers.iter().copied().fold(f64::INFINITY, f64::min) - 1.0;
    let entries = numbers.iter().map(|&number| [number, 1.0, 1.0]);
    capped_simplex_shift(entries, count as f64, all_full).next_down()
}

/// The nearest fractional set. `likely` lists at least `count` positions: their shift is a lower limit of
/// the true one, which rules out most others.
pub(super) fn project(mut numbers: Vec<f64>, count: usize, likely: &[usize]) -> Vec<f64> {
    let least = shift(&likely.iter().map(|&at| numbers[at]).collect::<Vec<_>>(), count);
    let contenders: Vec<f64> = numbers.iter().copied().filter(|&number| number >= least).collect();
    let shift = shift(&contenders, count).max(least);
    numbers.iter_mut().for_each(|number| *number = share(*number - shift));
    numbers
}

pub(super) fn share(number: f64) -> f64 {
    number.clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn largest_agrees_with_sorting(numbers in prop::collection::vec(-9..9, 0..200), count in 0..12_usize) {
            let numbers: Vec<f64> = numbers.into_iter().map(f64::from).collect();
            let mut sorted: Vec<usize> = (0..numbers.len()).collect();
            sorted.sort_by(|&a, &b| numbers[b].total_cmp(&numbers[a]));
            sorted.truncate(count);
            prop_assert_eq!(largest(&numbers, count), sorted);
        }

        #[test]
        fn no_vertex_is_nearer_than_the_projection(numbers in prop::collection::vec(-2.0..3.0, 5..40), count in 1..6_usize) {
            let point = project(numbers.clone(), count, &[0, 1, 2, 3, 4]);
            prop_assert!((point.iter().sum::<f64>() - count as f64).abs() < 1e-6);
            let residual: Vec<f64> = numbers.iter().zip(&point).map(|(number, share)| number - share).collect();
            let here: f64 = residual.iter().zip(&point).map(|(r, share)| r * share).sum();
            prop_assert!(largest(&residual, count).iter().map(|&at| residual[at]).sum::<f64>() <= here + 1e-5);
        }
    }
}
