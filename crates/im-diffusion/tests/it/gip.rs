//! The GIP model against hand calculations and its own laws.

use im_core::SetObjective;
use im_diffusion::{Error, Gip};
use im_graph::generate::BlockModel;
use im_graph::{Direction, Graph, NodeId, WeightScheme};
use proptest::prelude::*;

fn clique(nodes: NodeId) -> Graph {
    let pairs = (0..nodes).flat_map(|u| (0..u).map(move |v| (u, v)));
    Graph::from_edges(Direction::Undirected, nodes as usize, pairs).unwrap()
}

#[track_caller]
fn assert_value(gip: Gip, seeds: &[NodeId], expected: f64) {
    let model = gip.build().unwrap();
    let by_states = model.states(seeds).unwrap().iter().map(|state| state.value).sum();
    for value in [model.spread(seeds).unwrap(), model.plain().value(seeds), by_states] {
        assert!((value - expected).abs() < 1e-12, "{value} != {expected}");
    }
}

#[test]
fn a_triangle_of_seeds_sits_on_its_thresholds() {
    // Each state is 0.2^t, exactly the lower bound, and the norm falls below 0.1 at t = 2.
    let triangle = || Gip::new(&clique(3));
    assert_value(triangle(), &[0, 1, 2], 3.0 * (0.2 + 0.04));
    assert_value(triangle().count_seeds(true), &[0, 1, 2], 3.0 * 1.24);
    assert_value(triangle().discount(0.5), &[0, 1, 2], 3.0 * (0.1 + 0.01));
    assert_value(triangle().max_steps(1), &[0, 1, 2], 0.6);
    assert_value(triangle().cutoff(0.0), &[0, 1, 2], 3.0 * 0.25);
    assert_value(triangle().cutoff(2.0), &[0, 1, 2], 0.0);
    assert_value(triangle().lower_threshold([2.0, 2.0, 2.5]), &[0, 1, 2], 0.4);
    assert_value(triangle().seed_level([2.0, 1.0, 1.0]).max_steps(1), &[0], 0.4);
}

#[test]
fn states_stop_at_their_caps() {
    let seeds: Vec<NodeId> = (0..60).collect();
    assert_value(Gip::new(&clique(60)).max_steps(2), &seeds, 60.0 * (5.0 + 1.0));
}

#[test]
fn own_bounds_can_make_a_linear_model() {
    let chain = Graph::from_edges(Direction::Directed, 3, [(0, 1, 0.5), (1, 2, 3.0)]).unwrap();
    let linear = || Gip::new(&chain).bounds(|_, _| (0.0, f64::INFINITY)).max_steps(9);
    assert_value(linear(), &[0], 0.5 + 1.5);
    assert_value(linear(), &[2], 0.0);
}

#[test]
fn an_interrupted_batch_gives_no_set_a_value_that_could_win() {
    let model = Gip::new(&clique(80)).build().unwrap();
    let candidates: Vec<NodeId> = (2..80).collect();
    let sets: Vec<_> = candidates.iter().map(|&node| vec![0, 1, node]).collect();
    let running = model.capabilities().interruptible.unwrap()(&|| false);
    let stopped = model.capabilities().interruptible.unwrap()(&|| true);
    assert_eq!(running.additions(&[0, 1], &candidates), model.values(&sets));
    let skipped = [stopped.values(&sets), stopped.additions(&[0, 1], &candidates)].concat();
    assert!(skipped.iter().all(|&value| value == f64::NEG_INFINITY), "{skipped:?}");
}

#[test]
fn a_graph_without_arcs_spreads_nothing() {
    let lonely = Graph::from_edges(Direction::Directed, 9, [(0, 0)]).unwrap();
    assert_value(Gip::new(&lonely), &[0, 1], 0.0);
    assert_eq!(Gip::new(&lonely).build().unwrap().additions(&[0], &[1, 2, 3, 4]), [0.0; 4]);
}

#[test]
fn bad_options_are_named() {
    let gip = || Gip::new(&clique(3));
    let cases = [
        (gip().uniform_weight(0.5), "mean weight is 1.0000, not below 1"),
        (gip().uniform_weight(0.49999), "for 10000 steps"),
        (gip().upper_threshold(f64::INFINITY), "may never end"),
        (gip().bounds(|_, _| (0.5, 1.0)), "may never end"),
        (gip().bounds(|_, _| (2.0, 1.0)).max_steps(2), "node 0 in step 1 is (2, 1)"),
        (gip().bounds(|_, _| (f64::NAN, f64::NAN)), "is (NaN, NaN)"),
        (gip().lower_threshold([2.0, 10.0, 2.0]), "for node 1"),
        (gip().uniform_weight(-0.1), "weight is -0.1"),
        (gip().uniform_weight(f64::NAN), "weight is NaN"),
        (gip().discount(1.5), "discount is 1.5"),
        (gip().upper_threshold(1.0), "bounds cross"),
        (gip().lower_threshold([1.0, 2.0]), "has 2 entries, but 3"),
        (gip().seed_level([1.0, 0.0, 1.0]), "seed_level[1] is 0"),
    ];
    for (gip, cause) in cases {
        let message = gip.build().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert_value(gip().uniform_weight(0.5).max_steps(4), &[0, 1, 2], 12.0);
    assert_value(gip().uniform_weight(0.5).discount(0.9), &[0, 1, 2], 0.33);
}

#[test]
fn bad_seeds_and_overflow_have_no_value() {
    let model = Gip::new(&clique(6)).build().unwrap();
    assert!(model.spread(&[0, 0]).is_err() && model.spread(&[6]).is_err());
    let is_nan = model.additions(&[0], &[0, 1, 2, 6, 3]).into_iter().map(f64::is_nan);
    assert!(is_nan.eq([true, false, false, true, false]));
    let explosive = Gip::new(&clique(6)).uniform_weight(1e9).bounds(|_, _| (0.0, f64::INFINITY));
    assert!(matches!(explosive.max_steps(99).build().unwrap().spread(&[0]), Err(Error::Overflow)));
}

proptest! {
    #[test]
    fn the_value_never_falls_when_a_seed_is_added(
        rng_seed: u64,
        weighted: bool,
        order in Just((0..40).collect::<Vec<NodeId>>()).prop_shuffle(),
    ) {
        let graph = BlockModel::erdos_renyi(40, 0.15).unwrap().rng_seed(rng_seed).generate().unwrap();
        let scheme = if weighted { WeightScheme::Uniform(0.0, 0.3) } else { WeightScheme::Constant(0.1) };
        let model = Gip::new(&graph.with_weights(scheme, rng_seed).unwrap()).build().unwrap();
        let values: Vec<f64> = (0..=40).map(|k| model.spread(&order[..k]).unwrap()).collect();
        prop_assert!(values.is_sorted() && values[40] > 0.0);
    }
}
