//! The kernel against a plain twin, and its tangents against the values of sets.

use im_core::{NodeId, SetObjective, rng};
use im_graph::{Direction, Graph, WeightScheme};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::envelope::{Chord, Envelope};
use super::reach::FIXED;
use super::*;
use crate::gip::tuned::tests::random_graph;
use crate::{Gip, GipModel};

/// The relaxation at one point, node by node.
fn plain_value(scale: &Scale<f64>, reach: &Reach, open: &[NodeId], point: &[f64]) -> f64 {
    let graph = &scale.dynamics.graph;
    let mut shares = vec![0.0; graph.node_count()];
    open.iter().zip(point).for_each(|(&node, &share)| shares[node as usize] = share);
    let mut rises: Vec<f64> =
        graph.nodes().map(|node| shares[node as usize] * scale.seed(node)).collect();
    let worth = |rises: &[f64]| {
        graph
            .nodes()
            .zip(rises)
            .map(|(node, rise)| scale.dynamics.node_value(node) * rise)
            .sum::<f64>()
    };
    let seeds = if scale.dynamics.count_seeds { worth(&rises) } else { 0.0 };
    let mut value = reach.constant + seeds;
    for (step, inputs) in (1..).zip(&reach.inputs) {
        let rise = |node: NodeId| {
            let (gate, input) = (scale.gates(step).at(node), inputs[node as usize]);
            if input == FIXED {
                return 0.0;
            }
            let mut arcs: Vec<_> =
                graph.in_arcs(node).map(|(u, w)| (u as usize, scale.weight(w))).collect();
            let mut extra: f64 = arcs.iter().map(|&(source, weight)| weight * rises[source]).sum();
            let (mut rise, mut gap) =
                (Envelope::new(gate, input).at(extra).0, gate.threshold - input);
            if step == 1 && extra < gap {
                arcs.retain(|arc| shares[arc.0] > 0.0);
                arcs.sort_by(|a, b| shares[b.0].total_cmp(&shares[a.0]));
                for (source, weight) in arcs {
                    let whole = weight * scale.seed(source as NodeId);
                    if whole < gap {
                        (gap, extra) = (gap - whole, extra - weight * rises[source]);
                        rise = rise.min(Chord::new(gate.threshold, gap).at(extra.max(0.0)));
                    }
                }
            }
            rise
        };
        rises = graph.nodes().map(rise).collect();
        value += worth(&rises);
    }
    value
}

fn random_model(graph: &Graph, rng_seed: u64) -> GipModel {
    let rng = &mut rng::stream(rng_seed, 1);
    let schemes = [
        WeightScheme::Constant(0.1),
        WeightScheme::Uniform(0.0, 0.3),
        WeightScheme::WeightedCascade,
    ];
    let graph = graph.with_weights(*schemes.choose(rng).unwrap(), rng_seed).unwrap();
    let gip = Gip::new(&graph).max_steps(rng.random_range(1..8)).count_seeds(rng.random());
    let gip = gip
        .discount(*[0.0, 0.4].choose(rng).unwrap())
        .cutoff(*[0.0, 0.1, 1.5].choose(rng).unwrap());
    let kind = rng.random_range(0..3);
    let mut each =
        |low, high| graph.nodes().map(|_| rng.random_range(low..high)).collect::<Vec<f64>>();
    let gip = if rng_seed.is_multiple_of(3) { gip.node_values(each(0.0, 3.0)) } else { gip };
    let gip = match kind {
        0 => gip.lower_threshold((1 + rng_seed % 4) as f64).upper_threshold(5.0),
        1 => gip
            .lower_threshold(each(0.5, 4.0))
            .upper_threshold(each(4.0, 9.0))
            .seed_level(each(1.0, 2.0)),
        _ => gip.bounds(|node, step| {
            [(0.0, f64::INFINITY), (0.2, 0.2), (0.3, 1.0)][(node as usize + step) % 3]
        }),
    };
    gip.build().unwrap()
}

proptest! {
    #[test]
    fn tangents_touch_the_plain_relaxation_and_bound_every_set(
        rng_seed: u64,
        chosen in 0..3_usize,
        count in 1..4_usize,
        most_steps in 1..9_usize,
        lanes in 1..7_usize,
    ) {
        let (graph, order) = random_graph(rng_seed);
        let (model, rng) = (random_model(&graph, rng_seed), &mut rng::stream(rng_seed, 2));
        let mut open = order[chosen..rng.random_range(6..=order.len())].to_vec();
        open.sort_unstable();
        let chosen = &order[..chosen];
        let mut share = || if rng.random_bool(0.7) { 0.0 } else { rng.random::<f64>() };
        let points: Vec<Vec<f64>> = (0..lanes).map(|_| open.iter().map(|_| share()).collect()).collect();
        let scale = Scale::real(&model.dynamics);
        let reach = Reach::new(&scale, chosen, &open, count, most_steps);

        for arch in [Arch::Scalar, Arch::new()] {
            let relaxation = GipRelaxation { arch, most_steps, ..GipRelaxation::new(&model.dynamics) };
            let tangents = (relaxation.restrict(chosen, &open, count).1)(&points);
            for (tangent, point) in tangents.iter().zip(&points) {
                let expected = plain_value(&scale, &reach, &open, point);
                let is_cut = |slope: &f64| tangent.constant + slope >= reach.ceiling * (1.0 - 1e-9);
                prop_assert!(tangent.slopes.iter().any(is_cut) || (tangent.at(point) - expected).abs() <= 1e-9 * (1.0 + expected));
            }
            for _ in 0..30 {
                let size = if rng.random() { count } else { rng.random_range(0..count) };
                let added: Vec<NodeId> = open.sample(rng, size).copied().collect();
                let vertex: Vec<f64> = open.iter().map(|node| f64::from(added.contains(node))).collect();
                let value = model.plain().value(&[chosen, &added].concat());
                prop_assert!(reach.ceiling >= value * (1.0 - 1e-11));
                prop_assert!(tangents.iter().all(|tangent| tangent.at(&vertex) >= value - 1e-11 * (1.0 + value)));
            }
        }
    }

    #[test]
    fn tangents_hold_where_slopes_explode(rng_seed: u64, weight in 0.3..0.49, tiny in 1..300_i32) {
        let rng = &mut rng::stream(rng_seed, 0);
        let pairs = (0..24).flat_map(|u| (u / 8 * 8..u).map(move |v| (u, v)));
        let edges: Vec<_> = pairs.filter(|_| rng.random_bool(0.9)).collect();
        let graph = Graph::from_edges(Direction::Undirected, 24, edges).unwrap();
        let (model, open) = (Gip::new(&graph).uniform_weight(weight).build().unwrap(), Vec::from_iter(0..24));
        let shares = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.1_f64.powi(tiny)];
        let point = open.iter().map(|_| *shares.choose(rng).unwrap()).collect();
        let tangent = (model.relaxation.restrict(&[], &open, 4).1)(&[point]).remove(0);
        for _ in 0..10 {
            let set: Vec<NodeId> = open.sample(rng, 4).copied().collect();
            let bound = set.iter().fold(tangent.constant, |sum, &node| sum + tangent.slopes[node as usize]);
            prop_assert!(bound >= model.value(&set) * (1.0 - 1e-11));
        }
    }

    #[test]
    fn the_first_step_is_exact_on_sets(rng_seed: u64, k in 1..6_usize) {
        let (graph, order) = random_graph(rng_seed);
        let model = Gip::new(&graph).max_steps(1).build().unwrap();
        let vertex: Vec<f64> = (0..order.len()).map(|at| f64::from(at < k)).collect();
        let mut tangents = model.relaxation.restrict(&[], &order, k).1;
        let relaxed = tangents(std::slice::from_ref(&vertex))[0].at(&vertex);
        prop_assert!((relaxed - model.value(&order[..k])).abs() < 1e-6);
    }
}

#[test]
fn a_bad_family_or_point_has_no_bound() {
    let graph = Graph::from_edges(Direction::Undirected, 3, [(0, 1), (1, 2)]).unwrap();
    let model = Gip::new(&graph).build().unwrap();
    for (open, point) in [
        ([1, 3], vec![0.5; 2]),
        ([0, 1], vec![0.5; 2]),
        ([1, 2], vec![0.5]),
        ([1, 2], vec![2.0; 2]),
    ] {
        let tangents = (model.relaxation.restrict(&[0], &open, 1).1)(&[point]);
        assert!(tangents[0].constant.is_nan());
    }
}
