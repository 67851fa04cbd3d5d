//! Ten seeds in 300 evaluations. Name `overhead`, `gip` or `ic` to run one part.

use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use influmax::core::rng;
use influmax::prelude::*;
use influmax_benches::{mean, network, peak_megabytes, records, run_parts, table, timed};
use rand::RngExt;
use rand::seq::IndexedRandom;

const K: usize = 10;
const EVALUATIONS: u64 = 300;
const RNG_SEEDS: u64 = 10;
const NETWORKS: [&str; 3] = ["lastfm", "facebook", "grqc"];
const COLUMNS: &str = "Network | Bayes | NaDS with the surrogate | NaDS | Random swaps | Random sets | Single discount";

/// Keeps the best of random trials from the 80 highest degrees, as many as the default pool has: whole sets, or swaps of the best so far.
fn at_random(
    graph: &Graph,
    objective: &dyn SetObjective,
    by_swaps: bool,
    rng_seed: u64,
) -> Result<Vec<NodeId>> {
    let (pool, rng) = (Heuristic::Degree.pick(graph, 80)?, &mut rng::stream(rng_seed, 0));
    let (mut best, mut best_value) = (Heuristic::SingleDiscount.pick(graph, K)?, f64::NEG_INFINITY);
    for evaluation in 0..EVALUATIONS {
        let mut trial = best.clone();
        if !by_swaps {
            trial = pool.sample(rng, K).copied().collect();
        } else if evaluation > 0 {
            let outside: Vec<_> = pool.iter().filter(|node| !best.contains(node)).collect();
            trial[rng.random_range(0..K)] = *outside[rng.random_range(0..outside.len())];
        }
        let value = objective.value(&trial);
        if value > best_value {
            (best, best_value) = (trial, value);
        }
    }
    Ok(best)
}

/// The answer of each method under [`COLUMNS`].
fn answers(
    graph: &Graph,
    objective: &dyn SetObjective,
    is_noisy: bool,
    rng_seed: u64,
) -> Result<[Vec<NodeId>; 6]> {
    let bayes = BayesOpt::new(K).noisy(is_noisy).rng_seed(rng_seed);
    let mut study = bayes.study(graph)?;
    let nads = Nads::new(K).max_evaluations(EVALUATIONS);
    // A closure hides the model's batches, so that NaDS acts on an improvement as soon as it can.
    let costly = |set: &[NodeId]| objective.value(set);
    Ok([
        bayes.clone().max_evaluations(EVALUATIONS).run(graph, &costly)?.seeds,
        nads.clone().search_step(&mut study).run(graph, &costly)?.seeds,
        nads.run(graph, &costly)?.seeds,
        at_random(graph, &costly, true, rng_seed)?,
        at_random(graph, &costly, false, rng_seed)?,
        Heuristic::SingleDiscount.pick(graph, K)?,
    ])
}

/// Prints each method's mean and worst score over the `rng_seed`s, and returns the means.
fn row(name: &str, scores: impl Fn(u64) -> Result<[f64; 6]>) -> Result<[f64; 6]> {
    let runs = (0..RNG_SEEDS).map(scores).collect::<Result<Vec<_>>>()?;
    let of = |method: usize| runs.iter().map(move |run| 100.0 * run[method]);
    let cell =
        |method| format!("{:.1} ({:.1})", mean(of(method)), of(method).fold(f64::MAX, f64::min));
    println!("| {name} | {} |", [0, 1, 2, 3, 4, 5].map(cell).join(" | "));
    Ok(std::array::from_fn(|method| mean(of(method))))
}

fn gip() -> Result<()> {
    table("GIP: percent of the best known value, mean (worst)", COLUMNS);
    let mut rows = Vec::new();
    for record in
        records()?.iter().filter(|record| record.k == K && NETWORKS.contains(&&*record.network))
    {
        let (name, graph, best) = (&record.network, network(&record.network)?, record.best_known);
        let model = Gip::new(&graph).build()?;
        rows.push(row(name, |rng_seed| {
            Ok(answers(&graph, &model, false, rng_seed)?.map(|seeds| model.value(&seeds) / best))
        })?);
    }
    let means =
        [0, 1, 2, 3, 4, 5].map(|method| format!("{:.1}", mean(rows.iter().map(|row| row[method]))));
    println!("| mean | {} |", means.join(" | "));
    Ok(())
}

fn ic() -> Result<()> {
    table(
        "IC, 10 runs an evaluation: percent of the spread of OPIM-C's seeds, mean (worst)",
        COLUMNS,
    );
    for name in NETWORKS {
        let graph = network(name)?.with_weights(WeightScheme::WeightedCascade, 0)?;
        let model = Cascade::independent(&graph).build()?;
        let spread = |seeds: &[NodeId], runs, rng_seed| {
            Simulate::new(seeds)
                .runs(runs)
                .rng_seed(rng_seed)
                .run(&model)
                .map_or(f64::NAN, |found| found.value)
        };
        let (best, calls) =
            (spread(&Opim::new(K).run(&model)?.seeds, 20_000, 0), AtomicU64::new(1));
        let noisy = |seeds: &[NodeId]| spread(seeds, 10, calls.fetch_add(1, Ordering::Relaxed));
        row(name, |rng_seed| {
            Ok(answers(&graph, &noisy, true, rng_seed)?
                .map(|seeds| spread(&seeds, 20_000, 0) / best))
        })?;
    }
    Ok(())
}

fn overhead() -> Result<()> {
    table("Enron under GIP", "k | Seconds in all | Of which evaluating | Peak MB");
    let graph = network("enron")?;
    let model = Gip::new(&graph).build()?;
    for k in [K, 50] {
        let nanoseconds = AtomicU64::new(0);
        let clocked = |set: &[NodeId]| {
            let (value, seconds) = timed(|| model.value(set));
            nanoseconds.fetch_add((1e9 * seconds) as u64, Ordering::Relaxed);
            value
        };
        let seconds = BayesOpt::new(k).run(&graph, &clocked)?.elapsed.as_secs_f64();
        println!(
            "| {k} | {seconds:.2} | {:.2} | {} |",
            nanoseconds.into_inner() as f64 / 1e9,
            peak_megabytes()
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[("overhead", overhead), ("gip", gip), ("ic", ic)])
}
