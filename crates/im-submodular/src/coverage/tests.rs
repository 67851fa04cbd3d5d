//! The tuned and lazy selections against plain greedy and brute force, on coverage functions.

use im_core::rules::{Quota, Rules};
use im_core::{NodeId, NodeSets, Ranks, SetObjective, submodular};
use im_graph::{Direction, Graph};
use itertools::Itertools;
use proptest::prelude::*;

use super::{Cover, Effort, Positions, Tally, cover, refine};
use crate::{Celf, Greedy, StochasticGreedy};

fn max_coverage(quota: Quota, chosen: &[NodeId], node_count: usize, sets: &NodeSets) -> Cover {
    let rules = Rules { chosen: chosen.to_vec(), ..Rules::new(quota) };
    let mut tally = Tally::new(node_count, &Ranks::default());
    tally.add(sets, None).unwrap();
    cover(&tally, &rules.check(node_count).unwrap(), &[]).unwrap()
}

fn sets(nodes: NodeId, count: usize) -> impl Strategy<Value = NodeSets> {
    let set = prop::collection::btree_set(0..nodes, 0..4).prop_map(Vec::from_iter);
    prop::collection::vec(set, 0..count).prop_map(NodeSets::from_iter)
}

fn coverage(sets: &NodeSets) -> impl SetObjective {
    let count =
        |seeds: &[_]| sets.iter().filter(|set| set.iter().any(|node| seeds.contains(node))).count();
    submodular(move |seeds| count(seeds) as f64)
}

fn isolated(nodes: usize) -> Graph {
    Graph::from_edges(Direction::Directed, nodes, [(0, 0)]).unwrap()
}

proptest! {
    #[test]
    fn a_count_picks_what_plain_greedy_picks(sets in sets(9, 30), k in 1..7_usize, chosen in 0..2_u32) {
        let (graph, covered, chosen) = (isolated(9), coverage(&sets), Vec::from_iter(0..chosen));
        let plain = Greedy::new(k).chosen(chosen.clone()).run(&graph, &covered)?;
        let lazy = Celf::new(k).chosen(chosen.clone()).run(&graph, &covered)?;
        let tuned = max_coverage(Quota::Count(k), &chosen, 9, &sets);
        let counts = Positions::new(&tuned.seeds, 9).covered(&sets).iter().map(|&count| count as f64).collect();
        for found in [(&lazy.seeds, &lazy.prefix_values), (&tuned.seeds, &counts)] {
            prop_assert_eq!(found, (&plain.seeds, &plain.prefix_values));
        }
        let best = (0..9).combinations(k).map(|set| covered.value(&[set, chosen.clone()].concat())).fold(0.0, f64::max);
        prop_assert!(best <= tuned.bound && lazy.value >= lazy.guarantee.unwrap() * best);
        let sampled = StochasticGreedy::new(k).chosen(chosen).run(&graph, &covered)?;
        prop_assert!(sampled.seeds.iter().all_unique() && sampled.value == covered.value(&sampled.seeds));
    }

    #[test]
    fn refining_keeps_the_rules_and_a_true_bound(
        sets in sets(9, 200),
        costs in prop::option::of(prop::collection::vec(prop_oneof![1 => Just(0.0), 9 => 0.1..3.0], 9)),
        (chosen, fixed) in (0..2_u32, 0..2_usize),
    ) {
        let quota = costs.map_or(Quota::Count(3), |costs| Quota::Budget { costs: costs.into(), amount: 3.0 });
        let rules = Rules { chosen: Vec::from_iter(0..chosen), ..Rules::new(quota) }.check(9)?;
        let (mut tally, covered) = (Tally::new(9, &Ranks::default()), coverage(&sets));
        tally.add(&sets, None)?;
        let mut found = cover(&tally, &rules, &[0][..fixed])?;
        let (before, settled) = ((found.covered, found.bound), chosen as usize + fixed);
        refine(&mut found, (&tally, &rules), settled, Effort { steps: 50, gap: 0.0, swap_work: 1e6 }, &|| Ok(false))?;
        let is_allowed = |set: &[NodeId]| rules.left(set) >= 0.0 && (!rules.is_count || set.len() == 3);
        let allowed = rules.pool.iter().copied().powerset().filter(|set| is_allowed(set));
        let best = allowed.map(|set| covered.value(&[set, rules.chosen.clone()].concat())).fold(0.0, f64::max);
        prop_assert!(is_allowed(&found.seeds[chosen as usize..]) && found.seeds.iter().all_unique());
        prop_assert!(found.covered == covered.value(&found.seeds) && found.covered >= before.0);
        prop_assert!(best <= found.bound + 1e-9 && found.bound <= before.1);
        let plain = (1..=found.seeds.len()).map(|size| covered.value(&found.seeds[..size]));
        prop_assert_eq!(tally.covered_by_prefixes(&found.seeds)?, plain.collect_vec());
    }

    #[test]
    fn a_core_changes_no_pick_and_no_count(
        sets in prop::collection::vec(prop::collection::btree_set(prop_oneof![1 => 0..6_u32, 3 => 0..200_u32], 0..5), 300..600),
        (k, stride) in (1..9_usize, 1..3_usize),
    ) {
        let rules = Rules { candidates: Some((0..200).step_by(stride).collect()), ..Rules::new(Quota::Count(k)) }.check(200)?;
        let mut tally = Tally::new(200, &Ranks::default());
        tally.add(&sets.into_iter().map(Vec::from_iter).collect(), None)?;
        let answer = |tally: &Tally| {
            let mut found = cover(tally, &rules, &[]).unwrap();
            let greedy = (found.seeds.clone(), tally.covered_by_prefixes(&found.seeds).unwrap());
            refine(&mut found, (tally, &rules), 0, Effort { steps: 20, gap: 0.0, swap_work: 1e5 }, &|| Ok(false)).unwrap();
            (greedy, found)
        };
        let (greedy, plain) = answer(&tally);
        tally.condense(&[], 30.0)?;
        let (again, found) = answer(&tally);
        prop_assert!(tally.core.is_some() && again == greedy && found.bound >= plain.covered);
        tally.core = None;
        prop_assert_eq!(tally.covered_by(&found.seeds)?, found.covered);
    }

    #[test]
    fn a_budget_is_kept_and_bounded(
        sets in sets(8, 30),
        costs in prop::collection::vec(prop_oneof![1 => Just(0.0), 9 => 0.1..3.0], 8),
        budget in 0.0..5.0,
    ) {
        let (graph, covered) = (isolated(8), coverage(&sets));
        let cost = |set: &[NodeId]| set.iter().map(|&node| costs[node as usize]).sum::<f64>();
        let affordable = (0..8).powerset().filter(|set| cost(set) <= budget);
        let best = affordable.map(|set| covered.value(&set)).fold(0.0, f64::max);
        let plain = Greedy::with_budget(costs.clone(), budget).run(&graph, &covered)?;
        let lazy = Celf::with_budget(costs.clone(), budget).run(&graph, &covered)?;
        let tuned = max_coverage(Quota::Budget { costs: costs.clone().into(), amount: budget }, &[], 8, &sets);
        prop_assert_eq!((&lazy.seeds, &tuned.seeds), (&plain.seeds, &plain.seeds));
        prop_assert!(cost(&plain.seeds) <= budget && tuned.covered == covered.value(&plain.seeds));
        prop_assert!(best <= tuned.bound + 1e-9 && lazy.value >= lazy.guarantee.unwrap() * best);
    }
}

#[test]
fn nodes_that_are_set_aside_stay_within_the_bound() {
    // Node 0 traps the greedy choice, and a crowd of weak nodes does not contend.
    let trap = [(vec![0, 1], 30), (vec![0, 2], 30), (vec![1], 20), (vec![2], 20)];
    let crowd = (3..400).map(|node| (vec![node], 1 + node as usize % 3));
    let sets: NodeSets =
        trap.into_iter().chain(crowd).flat_map(|(set, count)| vec![set; count]).collect();
    let (mut tally, rules) =
        (Tally::new(400, &Ranks::default()), Rules::new(Quota::Count(2)).check(400).unwrap());
    tally.add(&sets, None).unwrap();
    let mut found = cover(&tally, &rules, &[]).unwrap();
    assert_eq!(found.covered, 80.0);
    refine(
        &mut found,
        (&tally, &rules),
        0,
        Effort { steps: 50, gap: 0.0, swap_work: 1e6 },
        &|| Ok(false),
    )
    .unwrap();
    assert!(found.seeds == [1, 2] && (100.0..101.0).contains(&found.bound));
}

#[test]
fn a_pick_outside_the_index_is_found() {
    // Two hundred nodes share the same sets, and crowd the useful second seed out of the first index.
    let crowd: Vec<NodeId> = (0..200).collect();
    let sets: NodeSets = [&crowd[..], &crowd, &[200]].into_iter().collect();
    assert_eq!(max_coverage(Quota::Count(2), &[], 201, &sets).seeds, [0, 200]);
}

#[test]
fn one_dear_node_can_beat_the_best_rates() {
    let worth = |set: &[NodeId]| set.iter().map(|&node| [2.0, 10.0][node as usize]).sum::<f64>();
    assert_eq!(Celf::with_budget([1.0, 10.0], 10.0).run(&isolated(2), &worth).unwrap().seeds, [1]);
}
