//! OPIM-C and IMM on samplers whose spreads are known exactly.

use std::ops::Range;

use im_core::{NodeId, NodeSets, ReverseSampler, Stop, rng};
use im_graph::{Direction, Graph};
use im_submodular::{Celf, Greedy, Imm, Opim};
use itertools::Itertools;
use proptest::prelude::*;
use rand::RngExt;

const NODES: u32 = 8;

/// Each target is reached by the nodes of its bit mask, and by no others.
#[derive(Debug)]
struct Targets(Vec<u8>);

impl Targets {
    fn spread(&self, seeds: &[NodeId]) -> f64 {
        self.0.iter().filter(|&&mask| seeds.iter().any(|seed| mask >> seed & 1 == 1)).count() as f64
    }
}

impl ReverseSampler for Targets {
    fn node_count(&self) -> usize {
        NODES as usize
    }

    fn total_value(&self) -> f64 {
        self.0.len() as f64
    }

    fn sample(
        &self,
        rng_seed: u64,
        range: Range<u64>,
        _: &[NodeId],
        _: &(dyn Fn() -> bool + Sync),
    ) -> NodeSets {
        let sample = |index| {
            let mask = self.0[rng::stream(rng_seed, index).random_range(0..self.0.len())];
            (0..NODES).filter(|node| mask >> node & 1 == 1).collect_vec()
        };
        range.map(sample).collect()
    }
}

fn targets() -> impl Strategy<Value = Targets> {
    let mask = (any::<u8>(), any::<u8>(), 0..NODES).prop_map(|(a, b, node)| a & b | 1 << node);
    prop::collection::vec(mask, 4..30).prop_map(Targets)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn value_guarantee_and_bound_agree_with_brute_force(targets in targets(), k in 1..4_usize) {
        let best = (0..NODES).combinations(k).map(|set| targets.spread(&set)).fold(0.0, f64::max);
        let opim = Opim::new(k).delta(1e-6).level_off(None).run(&targets)?;
        for found in [opim, Imm::new(k).delta(1e-6).run(&targets)?] {
            let (spread, guarantee) = (targets.spread(&found.seeds), found.guarantee.unwrap());
            prop_assert_eq!(found.seeds.len(), k);
            prop_assert!(guarantee >= 0.532 && spread >= guarantee * best && found.bound >= Some(best));
            prop_assert!((found.value - spread).abs() <= 5.0 * found.std_error.unwrap());
        }
    }

    #[test]
    fn budgets_candidates_and_chosen_seeds_are_kept(targets in targets(), costs in prop::array::uniform8(0.5..2.0)) {
        let opim = Opim::with_budget(costs, 2.0).candidates([1, 2, 3, 4]).chosen([7]).level_off(0.05);
        let imm = Imm::with_budget(costs, 2.0).candidates([1, 2, 3, 4]).chosen([7]).epsilon(0.3);
        for found in [opim.max_samples(20_000).run(&targets)?, imm.max_samples(20_000).run(&targets)?] {
            let bought = &found.seeds[1..];
            prop_assert!(found.seeds[0] == 7 && bought.iter().all(|seed| (1..=4).contains(seed)));
            prop_assert!(bought.iter().map(|&seed| costs[seed as usize]).sum::<f64>() <= 2.0 + 1e-9);
        }
    }
}

#[test]
fn a_sample_limit_weakens_the_guarantee() {
    let targets = Targets((0..NODES).map(|node| 1 << node).collect());
    let opim = Opim::new(2).max_samples(20).run(&targets).unwrap();
    for found in [opim, Imm::new(2).max_samples(20).run(&targets).unwrap()] {
        assert_eq!((found.stop, found.evaluations), (Stop::WorkLimit, 20));
        assert!(found.guarantee < Some(0.5));
    }
}

#[test]
fn ranges_serve_as_candidates_and_chosen_seeds() {
    let targets = Targets(vec![1, 2, 4, 4, 8, 128, 128, 128]);
    let graph = Graph::from_edges(Direction::Directed, NODES as usize, [(0, 1)]).unwrap();
    let spread = |seeds: &[NodeId]| targets.spread(seeds);
    for found in [
        Opim::new(1).candidates(0..4).chosen(0..1).run(&targets),
        Imm::new(1).candidates(0..4).chosen(0..1).run(&targets),
        Celf::new(1).candidates(0..4).chosen(0..1).run(&graph, &spread),
        Greedy::new(1).candidates(0..=3).chosen(0..1).run(&graph, &spread),
    ] {
        assert_eq!(found.unwrap().seeds, [0, 2]);
    }
}
