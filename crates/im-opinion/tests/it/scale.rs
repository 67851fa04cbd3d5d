//! Ties, weights and resistances over eight orders of magnitude, against a limit of the dynamics.

use im_core::{Stop, rng};
use im_graph::{Direction, Graph};
use im_opinion::{Agents, FriedkinJohnsen, Persuade, random_ties};
use proptest::prelude::*;
use rand::RngExt;

fn instance(rng_seed: u64, count: usize) -> (Graph, Agents) {
    let rng = &mut rng::stream(rng_seed, 0);
    let (is_directed, density) = (rng.random(), rng.random_range(1.0..4.0) / count as f64);
    let mut ties = Vec::new();
    for (from, to) in (0..count * count).map(|pair| ((pair / count) as u32, (pair % count) as u32))
    {
        if (is_directed || from < to) && rng.random::<f64>() < density {
            ties.push((from, to, 10_f64.powf(rng.random_range(-4.0..4.0))));
        }
    }
    let direction = if is_directed { Direction::Directed } else { Direction::Undirected };
    let opinions: Vec<f64> = (0..count).map(|_| rng.random()).collect();
    let mut powers = |low: f64, high: f64| -> Vec<f64> {
        (0..count).map(|_| 10_f64.powf(rng.random_range(low..high))).collect()
    };
    let agents =
        Agents::new(opinions, powers(-8.0, 0.0)).bounds(1e-8, 1.0).weights(powers(-4.0, 4.0));
    (Graph::from_edges(direction, count, ties).unwrap(), agents)
}

/// Squares the matrix of the dynamics 50 times. Rows are normalized, since rounding would compound.
fn limit_value(graph: &Graph, agents: &Agents, resistances: &[f64]) -> f64 {
    let count = graph.node_count();
    // The two last columns are the opinions 1 and 0, which never change.
    let mut rows = vec![vec![0.0; count + 2]; count];
    for (agent, row) in rows.iter_mut().enumerate() {
        let degree: f64 = graph.in_arcs(agent as u32).map(|(_, weight)| weight).sum();
        let own = if degree > 0.0 { resistances[agent] } else { 1.0 };
        (row[count], row[count + 1]) =
            (own * agents.opinions[agent], own * (1.0 - agents.opinions[agent]));
        for (source, weight) in graph.in_arcs(agent as u32) {
            row[source as usize] += (1.0 - own) * weight / degree;
        }
    }
    for _ in 0..50 {
        let twice = |row: &Vec<f64>| {
            let mut next = [&vec![0.0; count], &row[count..]].concat();
            for (share, other) in row.iter().zip(&rows).filter(|(share, _)| **share > 1e-100) {
                next.iter_mut().zip(other).for_each(|(sum, entry)| *sum += share * entry);
            }
            let total: f64 = next.iter().sum();
            next.into_iter().map(|entry| entry / total).collect()
        };
        rows = rows.iter().map(twice).collect();
    }
    rows.iter().zip(&agents.weights).map(|(row, weight)| row[count] * weight).sum()
}

proptest! {
    #[test]
    fn the_bound_is_the_best_corner(rng_seed: u64, count in 1..7_usize, maximize: bool) {
        let (graph, agents) = instance(rng_seed, count);
        let corner = |bits: usize| (0..count).map(|at| [1e-8, 1.0][bits >> at & 1]).collect::<Vec<_>>();
        let sign = if maximize { -1.0 } else { 1.0 };
        let best = (0..1 << count).map(|bits| sign * limit_value(&graph, &agents, &corner(bits))).fold(f64::INFINITY, f64::min);
        let scale: f64 = agents.weights.iter().sum();
        let model = FriedkinJohnsen::new(&graph, agents).build().unwrap();
        let found = Persuade::new(1.0, f64::INFINITY).maximize(maximize).run(&model).unwrap();
        let slack = (best - sign * found.bound.unwrap()) / scale;
        prop_assert!((-1e-13..1e-6).contains(&slack) && found.stop == Stop::Complete, "{slack}");
        prop_assert!((sign * found.value - best).abs() < 1e-6 * scale);
    }

    #[test]
    fn every_budget_converges_to_a_true_value(
        rng_seed: u64, count in prop_oneof![9 => 2..9_usize, 1 => 25..40_usize], maximize: bool,
        p in prop::sample::select(&[0.0, 0.5, 1.0, 2.0, 3.0, f64::INFINITY]), power in -7.0..1.0,
    ) {
        let (graph, agents) = instance(rng_seed, count);
        let budget = if p == 0.0 { (rng_seed % 4) as f64 } else { 10_f64.powf(power) };
        let model = FriedkinJohnsen::new(&graph, agents.clone()).build().unwrap();
        let found = Persuade::new(p, budget).maximize(maximize).run(&model).unwrap();
        let (truth, scale) = (limit_value(&graph, &agents, &found.resistances), agents.weights.iter().sum::<f64>());
        prop_assert!((found.value - truth).abs() < 1e-6 * scale, "{} {truth}", found.value);
        prop_assert!(found.spent <= budget * (1.0 + 1e-7), "{}", found.spent);
        prop_assert!(matches!(found.stop, Stop::Complete | Stop::Converged | Stop::LocalOptimum), "{}", found.stop);
    }
}

/// The network is large enough for loose solves, and its small groups are nearly closed.
#[test]
fn a_bound_from_loose_solves_is_true_and_close() {
    let count = 12_000;
    let rng = &mut rng::stream(0, 0);
    let mut ties: Vec<_> =
        (0..60_000).map(|_| (rng.random_range(0..9000), rng.random_range(0..9000), 1.0)).collect();
    for first in (9000..count).step_by(2) {
        ties.extend([
            (first, first + 1, 100.0),
            (first + 1, first, 100.0),
            (first - 9000, first, 1.0),
        ]);
    }
    for (direction, sign) in [(Direction::Directed, 1.0), (Direction::Undirected, -1.0)] {
        let graph = Graph::from_edges(direction, count as usize, ties.clone()).unwrap();
        let model =
            FriedkinJohnsen::new(&graph, Agents::random(count as usize, 0)).build().unwrap();
        let run = |budget| Persuade::new(2.0, budget).maximize(sign < 0.0).run(&model).unwrap();
        let optimum = model.equilibrium(&run(f64::INFINITY).resistances).unwrap().value;
        let slack = sign * (optimum - run(0.1).bound.unwrap()) / f64::from(count);
        assert!((0.0..=3e-5).contains(&slack), "{slack}");
    }
}

#[test]
fn a_nearly_closed_ring_agrees_on_its_mean_opinion() {
    let ring = (0..500).map(|at| (at * 7 % 500, (at + 1) * 7 % 500));
    let graph =
        random_ties(&Graph::from_edges(Direction::Directed, 500, ring).unwrap(), 0).unwrap();
    let model = FriedkinJohnsen::new(&graph, Agents::random(500, 0)).build().unwrap();
    for resistance in [1e-14, 1e-300] {
        let found = model.equilibrium([resistance; 500]).unwrap();
        assert!((found.value - model.agents().opinions.iter().sum::<f64>()).abs() < 1e-8);
    }
}
