//! The searches on rugged objectives, against enumeration.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use im_core::{Selection, Stop, rng};
use im_direct_search::{BruteForce, Cds, IteratedNads, Nads};
use im_graph::generate::BlockModel;
use im_graph::{Graph, NodeId};
use proptest::prelude::*;
use rand::RngExt;

fn graph(nodes: usize, rng_seed: u64) -> Graph {
    BlockModel::erdos_renyi(nodes, 0.15).unwrap().rng_seed(rng_seed).generate().unwrap()
}

fn mask(set: &[NodeId]) -> u64 {
    set.iter().fold(0, |mask, node| mask | 1 << node)
}

/// An independent random value, perhaps negative, for every set.
fn rugged(rng_seed: u64, set: u64) -> f64 {
    rng::stream(rng_seed, set).random_range(-1.0..1.0)
}

fn sets_of(k: usize, nodes: usize) -> impl Iterator<Item = u64> {
    (0..1_u64 << nodes).filter(move |set| set.count_ones() as usize == k)
}

fn total(set: &[NodeId]) -> f64 {
    set.iter().map(|&node| f64::from(node)).sum()
}

proptest! {
    #[test]
    fn searches_end_at_local_maxima(rng_seed: u64, nodes in 5..13_usize, k in 1..6_usize, distance in 2..8_usize) {
        let graph = graph(nodes, rng_seed);
        let objective = |set: &[NodeId]| rugged(rng_seed, mask(set));
        let nads = Nads::new(k).distance(distance).restarts(2).run(&graph, &objective).unwrap();
        let cds = Cds::new(k).distance(distance).run(&graph, &objective).unwrap();
        for found in [nads, cds] {
            let own = mask(&found.seeds);
            prop_assert_eq!(own.count_ones() as usize, k);
            prop_assert_eq!(found.value, objective(&found.seeds));
            prop_assert_eq!((found.stop, found.proved_distance), (Stop::LocalOptimum, Some(distance)));
            prop_assert!(found.trace.is_sorted_by(|a, b| a.value < b.value));
            for other in sets_of(k, nodes).filter(|set| (set ^ own).count_ones() as usize <= distance) {
                prop_assert!(rugged(rng_seed, other) <= found.value);
            }
        }
    }

    #[test]
    fn a_poll_evaluates_each_set_once(rng_seed: u64, nodes in 5..15_usize, k in 1..6_usize, distance in 2..8_usize) {
        let graph = graph(nodes, rng_seed);
        let seen = Mutex::new(Vec::new());
        let flat = |set: &[NodeId]| { seen.lock().unwrap().push(mask(set)); 1.0 };
        let check = |found: Selection| {
            let mut seen = std::mem::take(&mut *seen.lock().unwrap());
            seen.sort_unstable();
            let near = |set: &u64| (set ^ mask(&found.seeds)).count_ones() as usize <= distance;
            assert_eq!(seen, sets_of(k, nodes).filter(near).collect::<Vec<_>>());
            assert_eq!(found.evaluations, seen.len() as u64);
        };
        check(Nads::new(k).distance(distance).run(&graph, &flat).unwrap());
        check(Cds::new(k).distance(distance).run(&graph, &flat).unwrap());
    }

    #[test]
    fn brute_force_finds_the_optimum(rng_seed: u64, nodes in 5..12_usize, k in 1..6_usize) {
        let objective = |set: &[NodeId]| rugged(rng_seed, mask(set));
        let found = BruteForce::new(k).run(&graph(nodes, 0), &objective).unwrap();
        let best = sets_of(k, nodes).map(|set| rugged(rng_seed, set)).fold(f64::MIN, f64::max);
        prop_assert_eq!((objective(&found.seeds), found.bound), (best, Some(best)));
        prop_assert_eq!(found.evaluations, sets_of(k, nodes).count() as u64);
    }

    #[test]
    fn the_evaluation_limit_is_exact_and_never_fakes_a_proof(limit in 1..120_u64) {
        let found = Nads::new(3).start([37, 38, 39]).max_evaluations(limit).run(&graph(40, 0), &total).unwrap();
        let proof = 1 + 3 * 37;
        prop_assert_eq!(found.evaluations, limit.min(proof));
        prop_assert_eq!(found.proved_distance.is_some(), limit >= proof);
        prop_assert_eq!(found.stop == Stop::WorkLimit, limit < proof);
    }
}

#[test]
fn neighbours_of_the_seeds_are_polled_first() {
    let graph = graph(40, 3);
    let entered = Mutex::new(Vec::new());
    let flat = |set: &[NodeId]| {
        entered.lock().unwrap().push(set[0]);
        0.0
    };
    Nads::new(1).start([0]).run(&graph, &flat).unwrap();
    let first: HashSet<_> =
        entered.lock().unwrap()[1..=graph.out_degree(0)].iter().copied().collect();
    assert_eq!(first, graph.out_neighbors(0).iter().copied().collect());
}

#[test]
fn only_a_sufficient_gain_ends_a_cds_poll_early() {
    // Every node beats the start by at most 4%, and the last is best.
    let gentle = |set: &[NodeId]| 1000.0 + total(set);
    let run =
        |gain| Cds::new(1).start([0]).sufficient_gain(gain).run(&graph(41, 0), &gentle).unwrap();
    assert_eq!(run(0.1).evaluations, 1 + 40 + 40);
    assert!(run(0.001).evaluations > 1 + 40 + 40);
}

#[test]
fn a_search_step_can_leave_a_local_maximum() {
    let needle = |set: &[NodeId]| f64::from(mask(set) == mask(&[7, 8, 9]));
    let search = Nads::new(3).start([0, 1, 2]);
    assert_eq!(search.run(&graph(10, 0), &needle).unwrap().value, 0.0);
    let guided = search.search_step(|_: &[NodeId], _| vec![vec![9, 8, 7]]);
    assert_eq!(guided.run(&graph(10, 0), &needle).unwrap().seeds, [7, 8, 9]);
}

#[test]
fn candidates_bound_every_start_and_move() {
    let search = Nads::new(2).candidates([3, 9, 1, 5]).random_start().restarts(3);
    assert_eq!(search.run(&graph(30, 0), &total).unwrap().seeds, [5, 9]);
}

#[test]
fn a_range_serves_as_candidates() {
    let graph = graph(30, 0);
    for found in [
        Nads::new(2).candidates(0..10).start(0..2).run(&graph, &total),
        Cds::new(2).candidates(0..=9).run(&graph, &total),
        IteratedNads::new(2).candidates(0..10).patience(2).run(&graph, &total),
        BruteForce::new(2).candidates(graph.nodes().take(10)).run(&graph, &total),
    ] {
        assert_eq!(found.unwrap().seeds, [8, 9]);
    }
}

#[test]
fn limits_return_the_start_without_a_proof() {
    let search = Nads::new(2).start([0, 1]);
    let late = search.clone().time_limit(Duration::ZERO);
    let cancelled = search.on_progress(|_| ControlFlow::Break(()));
    for (search, stop) in [(late, Stop::TimeLimit), (cancelled, Stop::Cancelled)] {
        let found = search.run(&graph(30, 0), &total).unwrap();
        assert_eq!(
            (found.seeds, found.value, found.stop, found.proved_distance),
            (vec![0, 1], 1.0, stop, None)
        );
    }
}

#[test]
fn bad_input_is_named() {
    let graph = graph(60, 0);
    let cases = [
        (Nads::new(0), "k is 0"),
        (Nads::new(61), "between 1 and 60"),
        (Nads::new(2).start([1, 1]), "more than once"),
        (Nads::new(2).start([1, 60]), "does not exist"),
        (Nads::new(2).start([1]), "has 1 entries, but 2"),
        (Nads::new(1).start([1]).candidates([2, 3]), "must be a candidate"),
        (Nads::new(1).distance(1), "distance is 1"),
        (Nads::new(1).sufficient_gain(f64::NAN), "sufficient_gain is NaN"),
        (Nads::new(1).max_evaluations(0), "max_evaluations is 0"),
        (Nads::new(30).distance(20), "set a time limit"),
        (Nads::new(2).search_step(|_: &[NodeId], _| vec![vec![4, 4]]), "the proposed set"),
    ];
    for (search, cause) in cases {
        let message = search.run(&graph, &total).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let message = Nads::new(1).run(&graph, &|_: &[NodeId]| f64::NAN).unwrap_err().to_string();
    assert!(message.contains("NaN"), "{message}");
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn the_iterated_search_ends_at_a_proved_maximum(rng_seed: u64, nodes in 1..12_usize, k in 1..12_usize, barred in 0..4_u32) {
        let allowed: Vec<NodeId> = (barred.min(nodes as u32 - 1)..nodes as u32).collect();
        let (graph, k) = (graph(nodes, rng_seed), k.min(allowed.len()));
        let objective = |set: &[NodeId]| {
            assert!(mask(set).count_ones() as usize == k && set.iter().all(|node| allowed.contains(node)));
            rugged(rng_seed, mask(set))
        };
        let found = IteratedNads::new(k).candidates(&allowed[..]).patience(10).run(&graph, &objective).unwrap();
        prop_assert_eq!((found.value, found.proved_distance), (objective(&found.seeds), Some(2)));
        let is_swap = |set: &u64| set & !mask(&allowed) == 0 && (set ^ mask(&found.seeds)).count_ones() == 2;
        prop_assert!(sets_of(k, nodes).filter(is_swap).all(|set| rugged(rng_seed, set) <= found.value));
    }

    #[test]
    fn the_iterated_search_keeps_to_its_work_limit(rng_seed: u64, limit in 1..900_u64) {
        let calls = Mutex::new(0);
        let objective = |set: &[NodeId]| { *calls.lock().unwrap() += 1; rugged(rng_seed, mask(set)) };
        let found = IteratedNads::new(6).max_evaluations(limit).run(&graph(60, rng_seed), &objective).unwrap();
        prop_assert_eq!((found.stop, found.evaluations), (Stop::WorkLimit, *calls.lock().unwrap()));
        prop_assert!(found.evaluations <= limit && found.value == objective(&found.seeds));
    }
}
