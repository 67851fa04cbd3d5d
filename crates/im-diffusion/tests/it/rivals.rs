//! Rivals and blocked nodes against exact enumeration of every world.

use im_core::{NodeId, ReverseSampler, SetObjective};
use im_diffusion::{Cascade, Simulate};
use im_graph::Graph;
use proptest::prelude::*;

use crate::cascade::{
    NODES, RUNS, all_models, assert_share, covered_share, exact, independent_outcomes, normalized,
    small_graph, threshold_outcomes,
};

/// Each node's chance of going to the seeds and to the rivals, by the distances from each side alone.
fn exact_race(graph: &Graph, sides: [&[NodeId]; 2], steps: usize) -> [[f64; NODES]; 2] {
    let (arcs, mut chances) = (Vec::from_iter(graph.arcs()), [[0.0; NODES]; 2]);
    for world in 0..1 << arcs.len() {
        let is_live = |at: usize| world >> at & 1 == 1;
        let chance: f64 = (0..arcs.len())
            .map(|at| if is_live(at) { arcs[at].2 } else { 1.0 - arcs[at].2 })
            .product();
        let [own, theirs] = sides.map(|sources| {
            let mut distances = [99; NODES];
            sources.iter().for_each(|&source| distances[source as usize] = 0);
            for at in (0..NODES).flat_map(|_| 0..arcs.len()).filter(|&at| is_live(at)) {
                let (from, to) = (arcs[at].0 as usize, arcs[at].1 as usize);
                distances[to] = distances[to].min(distances[from] + 1);
            }
            distances
        });
        for node in (0..NODES).filter(|&node| own[node].min(theirs[node]) <= steps) {
            chances[usize::from(theirs[node] <= own[node])][node] += chance;
        }
    }
    chances
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]

    #[test]
    fn both_sides_agree_with_enumeration(
        graph in small_graph(),
        rivals in prop::sample::subsequence(vec![1, 4], 1..=2),
        steps in 0..8_usize,
    ) {
        let seeds = [0, 3];
        let [own, theirs] = exact_race(&graph, [&seeds, &rivals], steps);
        let share = |chances: [f64; NODES]| chances.iter().sum::<f64>() / NODES as f64;
        let model = Cascade::independent(&graph).rivals(&rivals).max_steps(steps).runs(RUNS).build()?;
        let estimate = Simulate::new(seeds).runs(RUNS).probabilities(true).run(&model)?;
        estimate.probabilities.iter().zip(own).for_each(|(&found, chance)| assert_share(found, chance));
        assert_share(estimate.rival_value.unwrap() / NODES as f64, share(theirs));
        assert_share(model.additions(&[0], &[3])[0] / NODES as f64, share(own));
        prop_assert_eq!(model.value(&[0, rivals[0]]), model.value(&[0]));
        assert_share(covered_share(&model.sample(1, 0..RUNS, &[], &|| false), &seeds), share(own));
        assert_share(covered_share(&model.sample(1, 0..RUNS, &[3], &|| false), &seeds), share(own));

        let once = Simulate::new(seeds).runs(1);
        let (trace, run) = (once.trace(&model, 0)?, once.run(&model)?);
        let won = trace.iter().filter(|event| event.rival).count() as f64;
        prop_assert_eq!((trace.len() as f64 - won, Some(won)), (run.value, run.rival_value));
    }

    #[test]
    fn blocked_nodes_agree_with_enumeration(graph in small_graph(), kind in 0..3_usize) {
        let graph = if kind == 1 { normalized(&graph) } else { graph };
        let outcomes = if kind == 1 { threshold_outcomes } else { independent_outcomes };
        let of_node = |node| if node == 2 { vec![(vec![], 1.0)] } else { outcomes(&graph, node) };
        let outcomes: Vec<_> = graph.nodes().map(of_node).collect();
        let spread = |seeds: &[NodeId]| exact(&outcomes, seeds, NODES).iter().sum::<f64>() / NODES as f64;
        let model = all_models(&graph)[kind].clone().build()?.without([2])?;
        assert_share(Simulate::new([0, 3]).runs(RUNS).run(&model)?.value / NODES as f64, spread(&[0, 3]));
        let from_anyone = [0, 1, 3, 4, 5].map(|source| spread(&[source])).iter().sum::<f64>() / NODES as f64;
        assert_share(Simulate::random_source().runs(RUNS).run(&model)?.value / NODES as f64, from_anyone);
        prop_assert!(Simulate::new([2]).run(&model).unwrap_err().to_string().contains("blocked"));
    }
}
