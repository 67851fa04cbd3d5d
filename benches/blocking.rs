//! Blocking. Name `reference` for the two cases of `GreedyReplace`, `degree` for a comparison with the highest
//! degrees, or `scale`.

use anyhow::Result;
use influmax::graph::generate::BarabasiAlbert;
use influmax::prelude::*;
use influmax_benches::{
    median_timed, network, on_threads, peak_megabytes, reset_peak_memory, run_parts, table,
};

const CASES: [(&str, [u32; 10], f64); 2] = [
    ("lastfm", [467, 3686, 5963, 19, 1059, 5066, 1776, 3173, 6617, 6933], 59.77),
    ("facebook", [247, 1953, 3159, 10, 561, 2683, 941, 1681, 3505, 3672], 67.21),
];

fn reference() -> Result<()> {
    table(
        "IC with weighted cascade, 20 blocked; median of five; what is left is from a million further runs",
        "Network | Spread | Left | GreedyReplace | Ratio | 1 thread, s | 2 threads, s",
    );
    for (name, sources, theirs) in CASES {
        let graph = network(name)?;
        let solve = || BlockProblem::new(&graph).sources(sources).k(20).solve();
        let on = |threads| on_threads(threads, || median_timed(5, solve));
        let ((answer, one), (_, two)) = (on(1)?, on(2)?);
        let answer = answer?;
        let check =
            SpreadProblem::new(&graph).model(Model::ic().blocked(&answer.blocked).runs(1_000_000));
        let left = check.seeds(sources).rng_seed(1).solve()?.value;
        let (initial, ratio) = (answer.initial_value, left / theirs);
        println!(
            "| {name} | {initial:.1} | {left:.2} | {theirs} | {ratio:.3} | {one:.2} | {two:.2} |"
        );
    }
    Ok(())
}

fn degree() -> Result<()> {
    table(
        "Immunizing 100 nodes against SIR from a random source, with recovery rate 1",
        "Network | Infection rate | Spread | Left | With the highest degrees | Seconds",
    );
    for (name, rate) in [("lastfm", 0.1), ("facebook", 0.02), ("epinions", 0.02)] {
        let (graph, model) = (network(name)?, Model::sir().infection_rate(rate));
        let answer = BlockProblem::new(&graph).model(model.clone()).k(100).solve()?;
        let left = |blocked: Vec<String>| {
            let problem = SpreadProblem::new(&graph).model(model.clone().blocked(blocked));
            problem
                .random_source(true)
                .precision(0.01)
                .rng_seed(1)
                .solve()
                .map(|spread| spread.value)
        };
        let hubs = Heuristic::Degree.pick(&graph, 100)?;
        let theirs = left(graph.labels_of(&hubs).into_iter().map(str::to_owned).collect())?;
        let (initial, seconds, ours) =
            (answer.initial_value, answer.seconds, left(answer.blocked)?);
        println!("| {name} | {rate} | {initial:.0} | {ours:.1} | {theirs:.1} | {seconds:.1} |");
    }
    Ok(())
}

fn scale() -> Result<()> {
    table(
        "Blocking 100 nodes under IC on Barabási-Albert graphs, whose ten oldest nodes are the sources",
        "Nodes | Arcs | Weights | Spread | Left | Runs | Seconds | Peak MB",
    );
    for nodes in [100_000, 1_000_000] {
        let graph = BarabasiAlbert::new(nodes).generate()?;
        for scheme in [WeightScheme::WeightedCascade, WeightScheme::Constant(0.05)] {
            reset_peak_memory();
            let problem = BlockProblem::new(&graph).weights(Weights::Scheme(scheme));
            let answer = problem.sources(0..10).k(100).solve()?;
            let (arcs, peak) = (graph.arc_count(), peak_megabytes());
            let (initial, left, runs, seconds) =
                (answer.initial_value, answer.value, answer.runs, answer.seconds);
            println!(
                "| {nodes} | {arcs} | {scheme} | {initial:.0} | {left:.0} | {runs} | {seconds:.1} | {peak} |"
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[("reference", reference), ("degree", degree), ("scale", scale)])
}
