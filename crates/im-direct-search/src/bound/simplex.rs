//! Fractional sets: shares between 0 and 1 that sum to a given count, or that cost at most a budget.

use std::sync::Arc;

use im_core::numerics::capped_simplex_shift;
use im_core::rules::{Constraints, Knapsack};
use im_core::{LinearBound, NodeId};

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

/// The fractional sets of some open nodes, which go by their positions.
#[derive(Clone)]
pub(super) struct Room {
    /// Without them, each node costs 1 and the whole budget must be spent.
    costs: Option<Arc<[f64]>>,
    budget: f64,
    /// No set has more nodes.
    pub(super) count: usize,
}

impl Room {
    pub(super) fn new(constraints: &Constraints, open: &[NodeId], budget: f64) -> Self {
        if constraints.is_count {
            return Self { costs: None, budget, count: budget as usize };
        }
        let costs = open.iter().map(|&node| constraints.cost_of(node)).collect();
        Self { costs: Some(costs), budget, count: constraints.most_of(open, budget) }
    }

    pub(super) fn cost(&self, at: usize) -> f64 {
        self.costs.as_ref().map_or(1.0, |costs| costs[at])
    }

    /// What is left after the node `at` this position is bought.
    pub(super) fn after(&self, at: usize) -> Self {
        Self {
            costs: self.costs.clone(),
            budget: self.budget - self.cost(at),
            count: self.count - 1,
        }
    }

    /// The fractional set with the highest sum of `slopes`.
    pub(super) fn best(&self, slopes: &[f64]) -> Knapsack {
        if let Some(costs) = &self.costs {
            return Knapsack::new(slopes, |at| costs[at], self.budget, 0.0);
        }
        let places = largest(slopes, self.count);
        let rate = places.last().map_or(f64::INFINITY, |&at| slopes[at]);
        Knapsack { value: places.iter().map(|&at| slopes[at]).sum(), rate, places }
    }

    /// No whole set gives the linear function more.
    pub(super) fn maximum(&self, linear: &LinearBound) -> f64 {
        let slopes = largest(&linear.slopes, self.count).into_iter().map(|at| linear.slopes[at]);
        if self.costs.is_none() {
            return slopes.fold(linear.constant, |sum, slope| sum + slope);
        }
        linear.constant
            + self.best(&linear.slopes).value.min(slopes.map(|slope| slope.max(0.0)).sum())
    }

    /// The whole set of the largest `shares` that fit.
    pub(super) fn round(&self, shares: &[f64]) -> Vec<usize> {
        let (mut places, mut left) = (largest(shares, 2 * self.count), self.budget);
        places.retain(|&at| {
            let fits = self.cost(at) <= left;
            left -= if fits { self.cost(at) } else { 0.0 };
            fits
        });
        places
    }

    /// How many times its cost must be subtracted from each number so that, cut to between 0 and 1, they meet
    /// the budget. The `entries` are numbers and costs. It is a little too low, if anything.
    pub(super) fn shift(&self, entries: &[[f64; 2]]) -> f64 {
        let all_full = entries.iter().map(|entry| entry[0]).fold(f64::INFINITY, f64::min) - 1.0;
        let least = if self.costs.is_some() { 0.0 } else { all_full };
        let entries = entries.iter().map(|&[number, cost]| [number, cost, 1.0]);
        capped_simplex_shift(entries, self.budget, least).next_down()
    }

    /// The nearest fractional set. `likely` lists some positions, at least `count` if that must be met: their
    /// shift is a lower limit of the true one, which rules out most others.
    pub(super) fn project(&self, numbers: Vec<f64>, likely: &[usize]) -> Vec<f64> {
        let entry = |at: usize| [numbers[at], self.cost(at)];
        let least = self.shift(&Vec::from_iter(likely.iter().map(|&at| entry(at))));
        let all = (0..numbers.len()).map(entry);
        let contenders =
            Vec::from_iter(all.clone().filter(|[number, cost]| *number >= least * cost));
        let shift = self.shift(&contenders).max(least);
        all.map(|[number, cost]| share(number - shift * cost)).collect()
    }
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
            let point = Room { costs: None, budget: count as f64, count }.project(numbers.clone(), &[0, 1, 2, 3, 4]);
            prop_assert!((point.iter().sum::<f64>() - count as f64).abs() < 1e-6);
            let residual: Vec<f64> = numbers.iter().zip(&point).map(|(number, share)| number - share).collect();
            let here: f64 = residual.iter().zip(&point).map(|(r, share)| r * share).sum();
            prop_assert!(largest(&residual, count).iter().map(|&at| residual[at]).sum::<f64>() <= here + 1e-5);
        }
    }
}
