//! Random instances, and the model in its plainest form.

use im_core::rng;
use im_graph::{Direction, Graph};
use im_opinion::{Agents, FriedkinJohnsen, OpinionModel};
use rand::RngExt;

/// Directed or not, with loners, zero weights and extreme resistances.
pub(crate) fn instance(rng_seed: u64, count: usize) -> (Graph, OpinionModel) {
    let rng = &mut rng::stream(rng_seed, 0);
    let (is_directed, density) = (rng.random(), rng.random_range(0.05..0.6));
    let mut ties = Vec::new();
    for (from, to) in (0..count as u32).flat_map(|from| (0..count as u32).map(move |to| (from, to)))
    {
        if (is_directed || from < to) && rng.random_bool(density) {
            ties.push((from, to, f64::from(rng.random_range(0..8))));
        }
    }
    let direction = if is_directed { Direction::Directed } else { Direction::Undirected };
    let graph = Graph::from_edges(direction, count, ties).unwrap();
    let drawn = Agents::random(count, rng_seed);
    let own =
        drawn.resistances.iter().map(|&own| [0.001, 1.0, own, own, own][rng.random_range(0..5)]);
    let agents = Agents::new(drawn.opinions.clone(), own.collect::<Vec<_>>());
    let weights =
        (0..count).map(|agent| if agent == 0 { 1.0 } else { f64::from(rng.random_range(0..3)) });
    let model =
        FriedkinJohnsen::new(&graph, agents.weights(weights.collect::<Vec<_>>())).build().unwrap();
    (graph, model)
}

/// Gauss-Jordan elimination, which needs no pivoting on a diagonally dominant matrix.
pub(crate) fn dense_opinions(graph: &Graph, agents: &Agents, resistances: &[f64]) -> Vec<f64> {
    let count = graph.node_count();
    let mut rows = vec![vec![0.0; count + 1]; count];
    for (agent, row) in rows.iter_mut().enumerate() {
        let degree: f64 = graph.in_arcs(agent as u32).map(|(_, weight)| weight).sum();
        let own = if degree > 0.0 { resistances[agent] } else { 1.0 };
        (row[agent], row[count]) = (1.0, own * agents.opinions[agent]);
        for (source, weight) in graph.in_arcs(agent as u32).filter(|_| degree > 0.0) {
            row[source as usize] -= (1.0 - own) * weight / degree;
        }
    }
    for pivot in 0..count {
        let unit: Vec<f64> = rows[pivot].iter().map(|entry| entry / rows[pivot][pivot]).collect();
        for row in &mut rows {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= factor * unit);
        }
        rows[pivot] = unit;
    }
    rows.iter().map(|row| row[count]).collect()
}

pub(crate) fn dense_value(graph: &Graph, agents: &Agents, resistances: &[f64]) -> f64 {
    dense_opinions(graph, agents, resistances)
        .iter()
        .zip(&agents.weights)
        .map(|(z, weight)| z * weight)
        .sum()
}
