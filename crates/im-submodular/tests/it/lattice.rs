//! Lattice minimization against exhaustive search.

use im_core::{Stop, rng};
use im_submodular::Error;
use im_submodular::lattice::{BinaryReduction, Grid, Minimize, extension, isotonic_regression};
use itertools::Itertools;
use proptest::prelude::*;
use rand::RngExt;

fn sizes() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(1..6_usize, 1..5)
}

fn points(sizes: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    sizes.iter().map(|&size| 0..size).multi_cartesian_product()
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

/// Any function of each coordinate, less products of pairs, plus a concave function of a sum.
fn submodular(rng_seed: u64) -> impl Fn(&[usize]) -> f64 {
    let rng = &mut rng::stream(rng_seed, 0);
    let own: [[f64; 5]; 4] = rng.random();
    let pairs: [[f64; 4]; 4] = rng.random();
    move |x| {
        let single: f64 = x.iter().enumerate().map(|(i, &level)| 3.0 * own[i][level]).sum();
        let joint: f64 = (0..x.len())
            .array_combinations()
            .map(|[i, j]| pairs[i][j] * (x[i] * x[j]) as f64)
            .sum();
        single - 0.3 * joint + (x.iter().sum::<usize>() as f64).sqrt()
    }
}

fn cost(coordinate: usize, level: usize) -> f64 {
    0.1 + (level as f64).powf(0.5 + 0.5 * coordinate as f64)
}

fn total_cost(point: &[usize]) -> f64 {
    point.iter().enumerate().map(|(coordinate, &level)| cost(coordinate, level)).sum()
}

proptest! {
    #[test]
    fn the_minimizer_is_the_best_point(rng_seed: u64, sizes in sizes()) {
        let function = submodular(rng_seed);
        let found = Minimize::new(&sizes[..]).run(&function).unwrap();
        let best = least(points(&sizes).map(|point| function(&point)));
        prop_assert_eq!(found.stop, Stop::Converged, "{} {}", found.value, found.bound);
        prop_assert!((function(&found.point) - best).abs() < 1e-5 && (found.value - best).abs() < 1e-5);
        prop_assert!(found.bound <= best + 1e-12);
    }

    #[test]
    fn the_path_minimizes_at_every_multiplier(rng_seed: u64, sizes in sizes()) {
        let function = submodular(rng_seed);
        let path = Minimize::new(&sizes[..]).path(&function, &cost).unwrap();
        for lambda in [-2.0, -0.3, 0.0, 0.1, 0.5, 3.0] {
            let priced = |point: Vec<usize>| function(&point) + lambda * total_cost(&point);
            let best = least(points(&sizes).map(priced));
            prop_assert!(priced(path.at(lambda)) < best + 1e-4 && path.bound_at(lambda) <= best + 1e-10);
        }
    }

    #[test]
    fn both_bounds_hold_however_early_the_run_stops(rng_seed: u64, sizes in sizes(), budget in 0.5..15.0, iterations in 0..40_u64) {
        let function = submodular(rng_seed);
        let best = least(points(&sizes).filter(|point| total_cost(point) <= budget).map(|point| function(&point)));
        for limit in [iterations, 20_000] {
            let found = Minimize::new(&sizes[..]).max_iterations(limit).within(&function, &cost, budget).unwrap();
            let point = &found.point;
            prop_assert!(total_cost(point) <= budget && (found.spent - total_cost(point)).abs() < 1e-12);
            prop_assert!((found.value - function(point)).abs() < 1e-12);
            prop_assert!(found.neighbor_bound <= found.lagrangian_bound + 1e-12 && found.lagrangian_bound <= best + 1e-10);
        }
    }

    #[test]
    fn the_extension_is_convex_and_agrees_on_the_lattice(rng_seed: u64, sizes in sizes()) {
        let function = submodular(rng_seed);
        let steps = |point: &[usize]| -> Vec<f64> {
            sizes.iter().zip(point).flat_map(|(&size, &x)| (1..size).map(move |level| f64::from(level <= x))).collect()
        };
        let (origin, anywhere) = (function(&vec![0; sizes.len()]), steps(&[2, 0, 3, 1]));
        let (_, subgradient) = extension(&function, &sizes, &anywhere).unwrap();
        for point in points(&sizes) {
            let rho = steps(&point);
            prop_assert!((extension(&function, &sizes, &rho).unwrap().0 - function(&point)).abs() < 1e-12);
            prop_assert!(origin + subgradient.iter().zip(rho).map(|(w, rho)| w * rho).sum::<f64>() <= function(&point) + 1e-12);
        }
    }

    #[test]
    fn isotonic_regression_matches_the_min_max_formula(data in prop::collection::vec((-5.0..5.0, 0.1..3.0), 0..9)) {
        let (values, weights): (Vec<f64>, Vec<f64>) = data.iter().copied().unzip();
        let mean = |from: usize, to: usize| {
            (from..=to).map(|i| values[i] * weights[i]).sum::<f64>() / weights[from..=to].iter().sum::<f64>()
        };
        for (at, fit) in isotonic_regression(&values, &weights).unwrap().into_iter().enumerate() {
            let expected = least((0..=at).map(|from| -least((at..values.len()).map(|to| -mean(from, to)))));
            prop_assert!((fit - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn the_binary_reduction_covers_the_lattice_and_keeps_the_minimum(
        sizes in prop::collection::vec(1..12_usize, 3), slopes in prop::array::uniform3(0.0..1.0),
    ) {
        let diminishing = |x: &[usize]| ((x[0] + 2 * x[1] + x[2]) as f64).sqrt() - (0..3).map(|i| slopes[i] * x[i] as f64 / 2.0).sum::<f64>();
        let bits = BinaryReduction::new(&sizes).unwrap();
        prop_assume!(!bits.sizes().is_empty());
        prop_assert!(points(bits.sizes()).map(|point| bits.point(&point)).sorted().dedup().eq(points(&sizes)));
        let found = Minimize::new(bits.sizes()).run(&bits.apply(&diminishing)).unwrap();
        prop_assert!(diminishing(&bits.point(&found.point)) < least(points(&sizes).map(|x| diminishing(&x))) + 1e-5);
    }
}

#[test]
fn equal_thresholds_still_spend_the_budget() {
    let found = Minimize::new([4; 3])
        .within(&|x: &[usize]| -(x.iter().sum::<usize>() as f64), &|_, x| x as f64, 5.0)
        .unwrap();
    assert_eq!(
        (found.value, found.bound, found.multiplier, found.neighbor_bound),
        (-5.0, -5.0, 1.0, -6.0)
    );
}

#[test]
fn bad_input_is_named() {
    let flat = |_: &[usize]| 0.0;
    let supermodular = |x: &[usize]| (x[0] * (2 + x[1])) as f64;
    let failed = |result: Result<_, Error>, cause| {
        assert!(result.is_err_and(|error| error.to_string().contains(cause)), "{cause}");
    };
    failed(Minimize::new([0]).run(&flat).map(drop), "size of a coordinate is 0");
    failed(Minimize::new([3]).run(&|_: &[usize]| f64::NAN).map(drop), "value is NaN");
    failed(Minimize::new([3]).path(&flat, &|_, _| 1.0).map(drop), "rise of the cost");
    failed(Minimize::new([3]).within(&flat, &cost, 0.0).map(drop), "origin's cost");
    failed(Minimize::new([2, 2]).run(&supermodular).map(drop), "not submodular");
    failed(extension(&flat, &[3], &[0.0, 1.0]).map(drop), "non-increasing");
    failed(Grid::new(&[1.0], &[0.0], 0.1).map(drop), "upper - lower[0] is -1");
}
