//! Seeds under the independent cascade, with a guarantee, and then checked by simulation.

use influmax::graph::generate::Lfr;
use influmax::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = Lfr::new(3000).generate()?.with_weights(WeightScheme::WeightedCascade, 0)?;
    let model = Cascade::independent(&graph).build()?;

    let found = Opim::new(10).run(&model)?;
    let guarantee = found.guarantee.unwrap_or_default();
    println!("{:.0} reached, at least {:.0}% of the optimum", found.value, 100.0 * guarantee);
    for (label, spread) in graph.labels_of(&found.seeds).iter().zip(&found.prefix_values) {
        println!("  with {label:>4}: {spread:.0}");
    }

    for (name, seeds) in
        [("these seeds", found.seeds), ("top degrees", Heuristic::Degree.pick(&graph, 10)?)]
    {
        let spread = Simulate::new(seeds).precision(0.002).run(&model)?;
        println!("{name}: {:.1} ± {:.1} in {} runs", spread.value, spread.std_error, spread.runs);
    }

    // Hubs charge by their followers, and only the first three steps count.
    let costs: Vec<f64> = graph.nodes().map(|node| 1.0 + graph.out_degree(node) as f64).collect();
    let in_time = Cascade::independent(&graph).max_steps(3).build()?;
    let bought = Opim::with_budget(costs, 200.0).level_off(0.01).run(&in_time)?;
    println!("a budget of 200 buys {} seeds, who reach {:.0}", bought.seeds.len(), bought.value);
    Ok(())
}
