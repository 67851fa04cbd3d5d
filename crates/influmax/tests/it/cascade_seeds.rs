//! Seed selection under IC and LT, against brute force.

use std::time::Duration;

use influmax::graph::generate::BarabasiAlbert;
use influmax::prelude::*;
use proptest::prelude::*;

const NODES: usize = 7;

/// The exact spread under IC, over every subset of live arcs.
fn exact_spread(graph: &Graph, seeds: &[NodeId]) -> f64 {
    let arcs: Vec<_> = graph.arcs().collect();
    let world = |live: u32| {
        let is_live = |at: usize| live >> at & 1 == 1;
        let mut active = seeds.iter().fold(0_u32, |set, seed| set | 1 << seed);
        for at in (0..NODES).flat_map(|_| 0..arcs.len()).filter(|&at| is_live(at)) {
            active |= (active >> arcs[at].0 & 1) << arcs[at].1;
        }
        let chance = |at: usize| if is_live(at) { arcs[at].2 } else { 1.0 - arcs[at].2 };
        (0..arcs.len()).map(chance).product::<f64>() * f64::from(active.count_ones())
    };
    (0..1 << arcs.len()).map(world).sum()
}

fn network_model() -> (Graph, CascadeModel) {
    let graph = BarabasiAlbert::new(800).edges_per_node(2).generate().unwrap();
    let graph = graph.with_weights(WeightScheme::WeightedCascade, 0).unwrap();
    let model = Cascade::independent(&graph).runs(50).build().unwrap();
    (graph, model)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn guarantees_hold_against_the_optimum(
        arcs in prop::collection::btree_map((0..7_u32, 0..7_u32), 0.0..1.0, 0..9),
        costs in prop::collection::vec(0.5..2.0, NODES),
        max_samples in prop_oneof![Just(u64::MAX), 1..200_u64],
    ) {
        let arcs = arcs.into_iter().map(|((from, to), chance)| (from, to, chance));
        let graph = Graph::from_edges(Direction::Directed, NODES, arcs)?;
        let model = Cascade::independent(&graph).build()?;
        let cost = |set: &[NodeId]| set.iter().map(|&node| costs[node as usize]).sum::<f64>();
        let best = |is_allowed: &dyn Fn(&[NodeId]) -> bool| {
            let sets = (0..1 << NODES).map(|bits| graph.nodes().filter(|v| bits >> v & 1 == 1).collect::<Vec<_>>());
            sets.filter(|set| is_allowed(set)).map(|set| exact_spread(&graph, &set)).fold(0.0, f64::max)
        };
        let (of_two, of_budget) = (best(&|set| set.len() == 2), best(&|set| cost(set) <= 2.5));
        for (found, optimum, target) in [
            (Opim::new(2).level_off(None).max_samples(max_samples).run(&model)?, of_two, 0.532),
            (Opim::new(2).level_off(0.01).max_samples(max_samples).run(&model)?, of_two, 0.532),
            (Imm::new(2).max_samples(max_samples).run(&model)?, of_two, 0.532),
            (Opim::with_budget(costs.clone(), 2.5).level_off(0.01).run(&model)?, of_budget, 0.266),
            (Imm::with_budget(costs.clone(), 2.5).run(&model)?, of_budget, 0.266),
        ] {
            let guarantee = found.guarantee.unwrap();
            prop_assert!(exact_spread(&graph, &found.seeds) >= guarantee * optimum);
            prop_assert!(found.bound.unwrap() >= optimum - 1e-9);
            prop_assert!(guarantee >= target || found.stop == Stop::WorkLimit, "{found:?}");
            let rounds = &found.trace[..found.trace.len() - 1];
            prop_assert!(rounds.iter().all(|round| round.value <= optimum && round.bound >= Some(optimum - 1e-9)));
            prop_assert!(target > 0.5 || cost(&found.seeds) <= 2.5);
        }
    }
}

#[test]
fn the_value_is_the_spread_and_threads_do_not_matter() {
    let (_, model) = network_model();
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Opim::new(5).chosen([700]).level_off(0.01).run(&model).unwrap())
    };
    let (one, two) = (run(1), run(2));
    assert_eq!((&one.seeds, one.value, one.guarantee), (&two.seeds, two.value, two.guarantee));
    assert_eq!((one.seeds[0], one.seeds.len(), one.prefix_values[5]), (700, 6, one.value));
    let simulated = Simulate::new(one.seeds).run(&model).unwrap();
    assert!((simulated.value - one.value).abs() < 5.0 * one.std_error.unwrap());
}

#[test]
fn limits_leave_seeds_with_a_weaker_guarantee() {
    let (_, model) = network_model();
    let opim = Opim::new(5).epsilon(0.01);
    let cramped = opim.clone().memory_limit(0.02).run(&model).unwrap();
    assert_eq!((cramped.stop, cramped.seeds.len()), (Stop::MemoryLimit, 5));
    assert!(cramped.guarantee.unwrap() > 0.0 && cramped.guarantee.unwrap() < 0.62);
    let late = opim.time_limit(Duration::ZERO).run(&model).unwrap();
    assert_eq!((late.stop, late.seeds.len()), (Stop::TimeLimit, 5));
    for epsilon in [0.0, 0.7, f64::NAN] {
        assert!(
            Imm::new(1).epsilon(epsilon).run(&model).unwrap_err().to_string().contains("epsilon")
        );
    }
}

#[test]
fn celf_and_direct_search_run_on_a_cascade() {
    let (graph, model) = network_model();
    let (lazy, plain) =
        (Celf::new(4).run(&graph, &model).unwrap(), Greedy::new(4).run(&graph, &model).unwrap());
    assert_eq!(lazy.seeds, plain.seeds);
    assert!(lazy.prefix_values.is_sorted() && lazy.evaluations < plain.evaluations / 2);
    let polished = Nads::new(4).start(lazy.seeds).run(&graph, &model).unwrap();
    assert!(polished.value >= lazy.value && polished.stop == Stop::LocalOptimum);
}
