//! The newsfeed operator against the dense inverse.

use influmax::core::{Effort, Side};
use influmax::prelude::*;

use crate::newsfeed_truth::{Network, cases};

/// What rounding may add to an error bound of the order of 1.
const ROUNDING: f64 = 1e-13;

fn dense_product(shares: &[Vec<f64>], side: Side, input: &[f64]) -> Vec<f64> {
    let share = |from: usize, to: usize| match side {
        Side::Feeds => shares[from][to],
        Side::Origins => shares[to][from],
    };
    let entry = |to| input.iter().enumerate().map(|(from, x)| x * share(from, to)).sum();
    (0..input.len()).map(entry).collect()
}

#[test]
fn both_products_equal_those_of_the_dense_inverse() {
    for case in cases(300) {
        let (network, mut rng) = Network::random(case, 30);
        let newsfeed = network.newsfeed().operator(&network.graph).unwrap();
        let input: Vec<f64> = network.graph.nodes().map(|_| rng.random_range(-1.0..1.0)).collect();
        let (by_rows, by_columns) = (network.matrix(), network.matrix().to_csc());
        for operator in [&newsfeed as &dyn ImpressionOperator, &by_rows, &by_columns] {
            for (side, found) in [
                (Side::Feeds, operator.product(&input)),
                (Side::Origins, operator.transposed_product(&input)),
            ] {
                let exact = dense_product(&network.shares, side, &input);
                let is_equal = found.iter().zip(&exact).all(|(a, b)| (a - b).abs() < 1e-8);
                assert!(is_equal, "case {case}, {side:?}: {found:?} for {exact:?}");
            }
        }
    }
}

#[test]
fn errors_cover_the_truth_at_any_effort_and_from_any_guess() {
    for case in cases(300) {
        let (network, mut rng) = Network::random(case, 30);
        let operator = network.newsfeed().operator(&network.graph).unwrap();
        for side in [Side::Feeds, Side::Origins] {
            let mut guess = Vec::new();
            for (tolerance, work) in
                [(0.1, usize::MAX), (1e-9, 0), (1e-9, 1000), (1e-6, usize::MAX)]
            {
                let input: Vec<f64> = network.graph.nodes().map(|_| rng.random()).collect();
                let mut effort = Effort::to(tolerance);
                effort.work = work;
                let found = operator.estimate(side, &input, &mut guess, &effort);
                for (at, exact) in
                    dense_product(&network.shares, side, &input).into_iter().enumerate()
                {
                    let (miss, error) = ((found.values[at] - exact).abs(), found.errors[at]);
                    assert!(miss <= error + ROUNDING, "case {case}, {side:?}: {miss} > {error}");
                    assert!(work < usize::MAX || error < 100.0 * tolerance, "case {case}: {error}");
                }
            }
        }
    }
}

#[test]
fn brackets_hold_each_users_share_of_their_own_feed() {
    for case in cases(200) {
        let (network, _) = Network::random(case, 30);
        let operator = network.newsfeed().operator(&network.graph).unwrap();
        for (width, work) in [(1e-9, 0), (1e-9, 3000), (0.01, usize::MAX), (1e-7, usize::MAX)] {
            let requests: Vec<_> = network.graph.nodes().map(|user| (user, width)).collect();
            let mut effort = Effort::to(0.0);
            effort.work = work;
            for (user, [low, high]) in
                operator.own_shares(&requests, &effort).into_iter().enumerate()
            {
                let exact = network.shares[user][user];
                let holds = low <= exact + ROUNDING && exact <= high + ROUNDING;
                let is_narrow = work < usize::MAX || high - low <= width;
                assert!(holds && is_narrow, "case {case}: {exact} in {low} to {high}");
            }
        }
    }
}

#[test]
fn products_are_the_same_on_any_number_of_threads() {
    let graph = BarabasiAlbert::new(20_000).edges_per_node(2).generate().unwrap();
    let posts: Vec<f64> = graph.nodes().map(|user| f64::from(user % 7)).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Newsfeed::new().operator(&graph).unwrap().product(&posts))
    });
    assert_eq!(one, three);
}
