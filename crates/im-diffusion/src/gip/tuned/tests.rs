//! Every lane type and instruction set against the plain evaluator.

use im_core::{SetObjective, rng};
use im_graph::{Direction, Graph, WeightScheme};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::*;
use crate::{Gip, GipModel};

/// Every evaluator that is valid for the model. `Arch::Scalar` is the build's baseline.
fn variants(gip: Gip) -> Vec<GipModel> {
    fn add<L: Level, const N: usize>(
        all: &mut Vec<Arc<dyn Evaluate>>,
        scale: impl Fn() -> Option<Scale<L>>,
    ) {
        for (arch, layer_budget) in
            [(Arch::Scalar, 1 << 28), (Arch::new(), 1 << 28), (Arch::new(), 4000)]
        {
            if let Some(scale) = scale() {
                all.push(Arc::new(Engine::<L, N> {
                    layer_budget,
                    few: 0,
                    ..Engine::new(scale, arch)
                }));
            }
        }
    }
    let dynamics = Arc::new(gip.into_dynamics().unwrap());
    let mut all = vec![fastest(&dynamics)];
    add::<u16, 32>(&mut all, || Scale::whole(&dynamics));
    add::<u32, 16>(&mut all, || Scale::whole(&dynamics));
    add::<f64, 8>(&mut all, || Some(Scale::real(&dynamics)));
    all.into_iter().map(|tuned| GipModel::new(Arc::clone(&dynamics), tuned)).collect()
}

fn assert_tuned_equals_plain(gip: Gip, base: &[NodeId], candidates: &[NodeId]) {
    let node_count = gip.clone().into_dynamics().unwrap().graph.node_count();
    let values = Vec::from_iter((0..node_count).map(|node| (node % 4) as f64 * 0.7));
    let models = variants(if base.len() % 2 == 1 { gip.node_values(values) } else { gip });
    let expected = models[0].plain().additions(base, candidates);
    for model in &models {
        let found = model.additions(base, candidates);
        let sets: Vec<_> =
            candidates.iter().map(|&candidate| [base, &[candidate]].concat()).collect();
        let in_lanes = model.values(&sets);
        for (at, expected) in expected.iter().enumerate() {
            for value in [found[at], in_lanes[at], model.value(&sets[at])] {
                assert!(
                    (value - expected).abs() <= 1e-10 * expected,
                    "{model:?}: {value} != {expected}"
                );
            }
        }
    }
}

/// A graph with hubs, isolated nodes and leaves, and its nodes in random order.
pub(super) fn random_graph(rng_seed: u64) -> (Graph, Vec<NodeId>) {
    let rng = &mut rng::stream(rng_seed, 0);
    let nodes = rng.random_range(6..90);
    let direction = if rng.random() { Direction::Directed } else { Direction::Undirected };
    let count = rng.random_range(0..8 * nodes);
    let mut end = || (rng.random::<f64>().powi(2) * f64::from(nodes)) as NodeId;
    let edges: Vec<_> = (0..count).map(|_| (end(), end())).collect();
    let mut order: Vec<NodeId> = (0..nodes).collect();
    order.shuffle(rng);
    (Graph::from_edges(direction, nodes as usize, edges).unwrap(), order)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn common_weight(
        rng_seed: u64,
        k in 0..6_usize,
        weight in prop::sample::select(vec![0.05, 0.1, 0.25]),
        lower in prop::sample::select(vec![1.0, 1.5, 2.0, 3.0]),
        upper in prop::sample::select(vec![3.0, 4.5, 50.0, 4096.0]),
        seed_level in prop::sample::select(vec![1.0, 1.5]),
        discount in prop::sample::select(vec![0.0, 0.3]),
        count_seeds: bool,
    ) {
        let (graph, order) = random_graph(rng_seed);
        let gip = Gip::new(&graph).uniform_weight(weight).lower_threshold(lower).upper_threshold(upper);
        let gip = gip.seed_level(seed_level).discount(discount).count_seeds(count_seeds);
        assert_tuned_equals_plain(gip, &order[..k], &order[k..]);
    }

    #[test]
    fn general_weights_and_nodes(rng_seed: u64, k in 0..6_usize, scheme in 0..3_usize, cutoff in 0.01..2.0) {
        let (graph, order) = random_graph(rng_seed);
        let schemes = [WeightScheme::Uniform(0.0, 0.4), WeightScheme::Trivalency, WeightScheme::WeightedCascade];
        let graph = graph.with_weights(schemes[scheme], rng_seed).unwrap();
        let rng = &mut rng::stream(rng_seed, 1);
        let mut each = |low, high| order.iter().map(|_| rng.random_range(low..high)).collect::<Vec<f64>>();
        let gip = Gip::new(&graph).lower_threshold(each(0.5, 2.5)).upper_threshold(each(3.0, 20.0));
        let gip = gip.lower_level(each(0.5, 1.0)).seed_level(each(1.0, 2.0)).cutoff(cutoff).max_steps(15);
        assert_tuned_equals_plain(gip, &order[..k], &order[k..]);
    }

    #[test]
    fn a_surrogate_is_exact_at_its_set_and_for_a_linear_model(rng_seed: u64, k in 1..6_usize, count_seeds: bool) {
        let (graph, order) = random_graph(rng_seed);
        let (set, gip) = (order[..k].to_vec(), Gip::new(&graph).count_seeds(count_seeds).cutoff(0.0).max_steps(5));
        let is_close = |found: f64, expected: f64| (found - expected).abs() <= 1e-5 * (1.0 + expected);
        for model in variants(gip.clone().upper_threshold(4.0).discount(0.3)) {
            let found = (model.capabilities().surrogate.unwrap()(&set).unwrap().1)(std::slice::from_ref(&set))[0];
            prop_assert!(is_close(found, model.plain().value(&set)), "{model:?}");
        }
        // With all nodes as seeds, every node that can respond does.
        let linear = gip.bounds(|_, _| (0.0, f64::INFINITY)).build().unwrap();
        let (gains, values) = linear.capabilities().surrogate.unwrap()(&order).unwrap();
        prop_assert!(is_close(values(std::slice::from_ref(&set))[0], linear.plain().value(&set)));
        prop_assert!(is_close(gains[set[0] as usize], linear.plain().value(&set[..1])));
    }

    #[test]
    fn own_bounds(rng_seed: u64, k in 0..6_usize) {
        let (graph, order) = random_graph(rng_seed);
        let bounds = |node: NodeId, step: usize| match (node as usize + step) % 3 {
            0 => (0.0, f64::INFINITY),
            1 => (0.2, 0.2),
            _ => (0.1 / step as f64, 1.0),
        };
        assert_tuned_equals_plain(Gip::new(&graph).bounds(bounds).max_steps(6), &order[..k], &order[k..]);
    }
}

#[test]
fn lanes_widen_with_the_caps_and_inputs_saturate() {
    // In a clique every state is at its cap, and the inputs are far beyond the lane's range.
    let pairs = (0..70).flat_map(|u| (0..u).map(move |v| (u, v)));
    let clique = Graph::from_edges(Direction::Undirected, 70, pairs).unwrap();
    let candidates: Vec<NodeId> = (2..70).collect();
    for (steps, lanes) in [(11, 32), (12, 16), (27, 16), (28, 8)] {
        let gip = Gip::new(&clique).uniform_weight(0.5).max_steps(steps);
        assert_eq!(gip.clone().build().unwrap().tuned.lanes(), lanes);
        assert_tuned_equals_plain(gip.clone(), &[0], &candidates);
        assert_tuned_equals_plain(gip, &[0, 1], &candidates);
    }
}

#[test]
fn sums_of_many_narrow_levels_do_not_wrap() {
    // Levels double along a ladder, and reach 70,000 leaves as the largest 16-bit number.
    let crossing = [(0, 2), (0, 3), (1, 2), (1, 3)];
    let rungs = (0..17).flat_map(|rung| crossing.map(|(u, v)| (2 * rung + u, 2 * rung + v)));
    let leaves = (36..70_036).map(|leaf| (34, leaf));
    let graph = Graph::from_edges(Direction::Directed, 70_036, rungs.chain(leaves)).unwrap();
    let gip = Gip::new(&graph)
        .uniform_weight(1.0)
        .lower_threshold(1.0)
        .upper_threshold(65_535.0)
        .max_steps(18);
    let model = gip.clone().build().unwrap();
    assert_eq!(model.tuned.lanes(), 32);
    assert!(model.value(&[0]) > f64::from(u32::MAX));
    assert_tuned_equals_plain(gip, &[], &[0, 1, 2, 3]);
}
