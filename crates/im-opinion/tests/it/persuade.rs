//! The optimizers against brute force and their own promises.

use crate::common::{dense_value, instance};
use im_core::Stop;
use im_graph::generate::BarabasiAlbert;
use im_opinion::{Agents, FriedkinJohnsen, Method, Persuade, Start};
use proptest::prelude::*;

fn norms() -> impl Strategy<Value = f64> {
    prop::sample::select(&[0.0, 0.5, 1.0, 1.5, 2.0, 3.0, f64::INFINITY])
}

proptest! {
    #[test]
    fn the_unbudgeted_optimum_is_the_best_corner(rng_seed: u64, count in 1..8_usize, maximize: bool) {
        let (graph, model) = instance(rng_seed, count);
        let agents = model.agents();
        let corner = |bits: usize| {
            let bound = |at: usize| [agents.min_resistances[at], agents.max_resistances[at]][bits >> at & 1];
            dense_value(&graph, agents, &(0..count).map(bound).collect::<Vec<_>>())
        };
        let best = (0..1 << count).map(corner).reduce(if maximize { f64::max } else { f64::min }).unwrap();
        let found = Persuade::new(1.0, f64::INFINITY).maximize(maximize).run(&model).unwrap();
        prop_assert!((found.value - best).abs() < 1e-8 && (found.bound.unwrap() - best).abs() < 1e-8);
    }

    #[test]
    fn every_answer_is_feasible_and_truly_valued(
        rng_seed: u64, count in 1..15_usize, p in norms(), share in 0.0..1.0, maximize: bool,
        limit in prop_oneof![1..4_u64, Just(1000)],
    ) {
        let (graph, model) = instance(rng_seed, count);
        let Agents { resistances, min_resistances, max_resistances, .. } = model.agents();
        for method in [Method::ProjectedGradient, Method::GreedyUndo, Method::GreedyChange, Method::ColumnSum] {
            let found = Persuade::with_share(p, share).method(method).maximize(maximize).max_iterations(limit).run(&model).unwrap();
            prop_assert!((0..count).all(|at| (min_resistances[at]..=max_resistances[at]).contains(&found.resistances[at])));
            let changes = found.resistances.iter().zip(resistances).map(|(new, old)| (new - old).abs());
            let spent = match p {
                0.0 => changes.filter(|&change| change > 0.0).count() as f64,
                f64::INFINITY => changes.fold(0.0, f64::max),
                _ => changes.map(|change| change.powf(p)).sum::<f64>().powf(1.0 / p),
            };
            prop_assert!(spent <= found.budget + 1e-12);
            prop_assert!((found.value - dense_value(&graph, model.agents(), &found.resistances)).abs() < 1e-8);
        }
    }

    #[test]
    fn the_objective_never_rises(rng_seed: u64, count in 2..15_usize, p in norms(), share in 0.0..1.0) {
        let (graph, model) = instance(rng_seed, count);
        let solver = Persuade::with_share(p, share).start(Start::Initial);
        let after = |steps| dense_value(&graph, model.agents(), &solver.clone().max_iterations(steps).run(&model).unwrap().resistances);
        let values: Vec<f64> = (0..8).map(after).collect();
        prop_assert!(values.is_sorted_by(|earlier, later| *later <= earlier + 1e-10), "{values:?}");
    }

    #[test]
    #[ignore = "slow"]
    fn swaps_never_lose_to_the_greedy_baseline(rng_seed: u64, count in 2..25_usize, changes in 0..6_u32) {
        let (_, model) = instance(rng_seed, count);
        let solver = Persuade::new(0.0, changes.into());
        let greedy = solver.clone().method(Method::GreedyChange).run(&model).unwrap();
        prop_assert!(solver.run(&model).unwrap().value <= greedy.value + 1e-9);
    }
}

#[test]
fn a_tight_run_is_stationary_and_the_same_on_any_threads() {
    let graph = BarabasiAlbert::new(9000).generate().unwrap();
    let model = FriedkinJohnsen::new(&graph, Agents::random(9000, 1)).build().unwrap();
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Persuade::new(2.0, 5.0).tolerance(1e-10).run(&model).unwrap())
    });
    assert_eq!((&one.resistances, one.stop), (&two.resistances, Stop::Converged));
    assert!(one.stationarity.unwrap() < 1e-4);
}

#[test]
fn bad_options_are_named() {
    let (_, model) = instance(0, 5);
    for (solver, cause) in [
        (Persuade::new(-1.0, 1.0), "the norm p is -1"),
        (Persuade::new(1.0, f64::NAN), "budget is NaN"),
        (Persuade::new(0.0, 1.5), "a whole number"),
        (Persuade::with_share(1.0, 2.0), "share is 2"),
        (Persuade::new(1.0, 1.0).tolerance(-1.0), "tolerance is -1"),
    ] {
        assert!(solver.run(&model).unwrap_err().to_string().contains(cause), "{cause}");
    }
}
