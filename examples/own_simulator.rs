//! Seeds for a random simulator of your own, with a value that holds on runs that did not choose them.

use influmax::prelude::*;

/// Counts buyers: three rounds of word of mouth, in which only hearing from two friends convinces.
fn simulate(graph: &Graph, seeds: &[NodeId], rng: &mut impl influmax::rand::Rng) -> f64 {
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

fn main() -> Result<(), influmax::Error> {
    let graph = Lfr::new(1000).generate()?;
    let buyers = MonteCarlo::new(|seeds, rng| simulate(&graph, seeds, rng)).runs(10);

    // Each of the 150 sets that are tried gets the same ten random streams.
    let found = BayesOpt::new(6).max_evaluations(150).run(&graph, &buyers)?;
    let error = found.std_error.unwrap_or_default();
    println!("{:?} bring {:.1} ± {error:.1} buyers", graph.labels_of(&found.seeds), found.value);
    println!("on the runs that chose them: {:.1}", buyers.value(&found.seeds));

    let check = buyers.runs(5000).rng_seed(1);
    let truth = check.value(&found.seeds);
    println!("on 5,000 other runs: {truth:.1}");
    assert!((found.value - truth).abs() < 3.0 * error);
    println!("the top degrees bring {:.1}", check.value(&Heuristic::Degree.pick(&graph, 6)?));
    Ok(())
}
