//! Errors allow for outcomes that the runs have not shown.

use influmax::core::rng;
use influmax::prelude::*;

fn directed(count: usize, arcs: impl IntoIterator<Item = (u32, u32, f64)>) -> Graph {
    Graph::from_edges(Direction::Directed, count, arcs).unwrap()
}

#[test]
fn a_rare_prize_is_found() -> Result<(), influmax::Error> {
    let graph = Graph::builder(Direction::Directed).build([("a", "b", 1e-4)])?;
    let model = Model::ic().values([("a", 1), ("b", 1_000_000)]);
    let seeds = SeedProblem::new(&graph).model(model.clone()).candidates(["a"]).k(1).solve()?;
    let spread = SpreadProblem::new(&graph).model(model).seeds(["a"]).precision(0.1).solve()?;
    for (value, error) in [(seeds.value, seeds.std_error), (spread.value, spread.std_error)] {
        assert!(
            error.is_some_and(|error| error < 15.0 && (value - 101.0).abs() < 3.0 * error),
            "{value} {error:?}"
        );
    }
    Ok(())
}

#[test]
fn every_shape_of_rarity_widens_the_error() -> Result<(), influmax::Error> {
    let crowd = || (2..3000).map(|node| (1, node, 1.0));
    let many_tries = (0..100).map(|seed| (3000 + seed, 1, 1e-7));
    for (graph, seeds, truth) in [
        (directed(3000, crowd().chain([(0, 1, 1e-5)])), 0..1, 1.0 + 2999e-5),
        (directed(3000, crowd().chain([(0, 1, 1.0 - 1e-5)])), 0..1, 3000.0 - 2999e-5),
        (directed(3100, crowd().chain(many_tries)), 3000..3100, 100.0 + 2999e-5),
    ] {
        for cascade in [Cascade::independent(&graph), Cascade::linear_threshold(&graph)] {
            let found =
                Simulate::new(Vec::from_iter(seeds.clone())).runs(100).run(&cascade.build()?)?;
            let true_error = 2999.0 * (1e-5_f64 / 100.0).sqrt();
            assert!((found.value - truth).abs() < found.std_error, "{found:?}");
            assert!((found.std_error / true_error - 1.0).abs() < 0.01, "{found:?}");
        }
    }
    Ok(())
}

#[test]
fn sis_and_both_sides_of_a_race_allow_for_rare_outcomes() -> Result<(), influmax::Error> {
    let crowd = || (3..3000).map(|node| (1, node, 1.0));
    let true_error = 2998.0 * (1e-5_f64 / 100.0).sqrt();
    let is_close = |error: f64| (0.9..1.2).contains(&(error / true_error));
    let strong = crowd().map(|(from, to, _)| (from, to, 100.0));
    let epidemic = Epidemic::sis(1.0, 0.01).horizon(1.0);
    let model =
        Cascade::epidemic(&directed(3000, strong.chain([(0, 1, 1e-5)])), epidemic).build()?;
    assert!(is_close(Simulate::new([0]).runs(100).run(&model)?.std_error));

    // The rival rarely gets to the hub first, and then takes the crowd from us.
    let graph = directed(3000, crowd().chain([(0, 1, 1.0), (2, 1, 1e-5)]));
    let found =
        Simulate::new([0]).runs(100).run(&Cascade::independent(&graph).rivals([2]).build()?)?;
    assert!(is_close(found.std_error) && is_close(found.rival_std_error.unwrap()), "{found:?}");

    let model = Cascade::epidemic(&graph, Epidemic::sis(0.0, 1.0).horizon(12.0)).build()?;
    let found = Simulate::new([0]).runs(100).run(&model)?;
    assert!(found.value == 0.0 && found.std_error > (-12.0_f64).exp(), "{found:?}");
    Ok(())
}

#[test]
fn a_prize_is_not_hidden_by_many_likelier_arcs() -> Result<(), influmax::Error> {
    for noise in [1e-9, 0.01] {
        let crowd = (4..30_000).map(|node| (1, node, noise));
        let graph = directed(30_000, crowd.chain([(0, 1, 1.0), (0, 2, 0.9), (2, 3, 1e-7)]));
        let mut values = vec![1.0; 30_000];
        values[3] = 1e9;
        let model = Cascade::independent(&graph).node_values(values).build()?;
        assert!(Simulate::new([0]).runs(1000).run(&model)?.std_error > 90.0);
    }
    Ok(())
}

#[test]
fn a_rare_shortcut_can_beat_a_deadline() -> Result<(), influmax::Error> {
    let graph = directed(4, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 1e-6), (2, 3, 1.0)]);
    let cascade = Cascade::independent(&graph).node_values([1.0, 0.0, 0.0, 1e8]);
    let error = |steps| -> Result<f64, influmax::Error> {
        let model = cascade.clone().max_steps(steps).build()?;
        Ok(Simulate::new([0]).runs(100).run(&model)?.std_error)
    };
    assert!((error(2)? / 1e4 - 1.0).abs() < 0.01);
    assert_eq!([error(1)?, error(3)?], [0.0; 2]);
    Ok(())
}

#[test]
fn many_weak_routes_to_a_prize_add_up() -> Result<(), influmax::Error> {
    let routes = (3..10_003).flat_map(|node| [(1, node, 5e-4), (node, 2, 1.0)]);
    let graph = directed(10_003, routes.chain([(0, 1, 5e-5)]));
    let mut values = vec![0.0; 10_003];
    (values[0], values[2]) = (500.0, 2e6);
    let model = Cascade::independent(&graph).node_values(values).build()?;
    let true_error = 2e6 * (5e-5_f64 * 0.993 / 100.0).sqrt();
    let ratio = Simulate::new([0]).runs(100).run(&model)?.std_error / true_error;
    assert!((1.0..3.0).contains(&ratio), "{ratio}");
    Ok(())
}

/// Chances and values range over eight orders of magnitude, and all worlds are summed.
#[test]
fn errors_cover_the_exact_spread() -> Result<(), influmax::Error> {
    let cases = std::env::var("PROPTEST_CASES").map_or(300, |cases| cases.parse().unwrap());
    for case in 0..cases {
        let rng = &mut rng::stream(case, 0);
        let pairs = (0..25).map(|pair| (pair / 5, pair % 5)).filter(|(from, to)| from != to);
        let pairs: Vec<(u32, u32)> = pairs.filter(|_| rng.random_bool(0.4)).take(10).collect();
        let mut power = |low, high| 10_f64.powf(rng.random_range(low..high));
        let arcs: Vec<_> =
            pairs.iter().map(|&(from, to)| (from, to, power(-8.0, 1.0).min(1.0))).collect();
        let values: Vec<f64> = (0..5).map(|_| power(0.0, 8.0)).collect();
        let steps = [1, 2, 3, 5, 5][case as usize % 5];
        let world = |live: usize| {
            let (is_live, mut reached) = (|at: usize| live >> at & 1 == 1, 1);
            let odds = arcs
                .iter()
                .enumerate()
                .map(|(at, arc)| if is_live(at) { arc.2 } else { 1.0 - arc.2 });
            let chance: f64 = odds.product();
            for _ in 0..steps {
                let active = reached;
                for (at, &(from, to, _)) in arcs.iter().enumerate() {
                    reached |= (active >> from & u32::from(is_live(at))) << to;
                }
            }
            chance * (0..5).map(|node| f64::from(reached >> node & 1) * values[node]).sum::<f64>()
        };
        let truth: f64 = (0..1 << arcs.len()).map(world).sum();
        let cascade = Cascade::independent(&directed(5, arcs)).node_values(values);
        let model = cascade.max_steps(steps).build()?;
        let found = Simulate::new([0]).runs(1000).rng_seed(case).run(&model)?;
        assert!(
            (found.value - truth).abs() <= 5.0 * found.std_error + 1e-12 * truth,
            "{case}: {truth} {found:?}"
        );
    }
    Ok(())
}

#[test]
fn runs_of_your_own_that_agree_still_have_an_error() {
    assert_eq!(MonteCarlo::new(|_, _| 5.0).fresh_score(&[0]).unwrap().std_error, 0.005);
}
