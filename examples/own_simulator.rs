//! Seeds for a noisy simulator of your own, in 150 of its runs.

use influmax::core::rng::{self, Stream};
use influmax::graph::generate::Lfr;
use influmax::prelude::*;
use rand::RngExt;

/// Counts buyers: three rounds of word of mouth, in which only hearing from two friends convinces.
fn simulate(graph: &Graph, seeds: &[NodeId], rng: &mut Stream) -> f64 {
    let mut has_bought: Vec<bool> = graph.nodes().map(|node| seeds.contains(&node)).collect();
    for _ in 0..3 {
        let decide = |node: NodeId| {
            let friends = graph.in_neighbors(node).iter();
            let heard = friends
                .filter(|&&friend| has_bought[friend as usize] && rng.random_bool(0.7))
                .count();
            has_bought[node as usize] || heard >= 2
        };
        has_bought = graph.nodes().map(decide).collect();
    }
    has_bought.iter().filter(|&&bought| bought).count() as f64
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (graph, rng) = (Lfr::new(1000).generate()?, &mut rng::stream(1, 0));
    let mut study = BayesOpt::new(6).noisy(true).study(&graph)?;
    for _ in 0..150 {
        let Some(seeds) = study.ask()? else { break };
        study.tell(&seeds, simulate(&graph, &seeds, rng))?;
    }
    let (best, belief) = study.best()?.ok_or("nothing was observed")?;
    println!("expected: {:.0} ± {:.0} buyers", belief.mean, belief.variance.sqrt());

    for (name, seeds) in
        [("these seeds", best), ("top degrees", Heuristic::Degree.pick(&graph, 6)?)]
    {
        let mean = (0..200).map(|_| simulate(&graph, &seeds, rng)).sum::<f64>() / 200.0;
        println!("{name} {:?}: {mean:.0} in 200 fresh runs", graph.labels_of(&seeds));
    }
    Ok(())
}
