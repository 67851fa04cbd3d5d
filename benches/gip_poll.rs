//! The cost of a full swap poll at 20 seeds, against the plain evaluator.
//!
//! The tuned side computes the exact value of all `20·(n − 20)` swaps of the single-discount set,
//! in the blocks that a search would ask for. The plain side runs an even sample of the same swaps
//! on one thread, and the two must agree.

use anyhow::{Result, ensure};
use influmax::prelude::*;
use influmax_benches::{
    GIP_NETWORKS, geometric_mean, is_selected, median_timed, network, on_threads, table,
};

const SEEDS: usize = 20;
const PLAIN_SAMPLE: usize = 300;
const REPEATS: usize = 3;

/// Seconds for each candidate: plain, tuned on one thread, tuned on two.
fn measure(graph: &Graph) -> Result<[f64; 3]> {
    let model = Gip::new(graph).build()?;
    let seeds = Heuristic::SingleDiscount.pick(graph, SEEDS)?;
    let outside: Vec<NodeId> = graph.nodes().filter(|node| !seeds.contains(node)).collect();
    let poll = || {
        let mut rows = vec![Vec::new(); SEEDS];
        for entering in outside.chunks(model.batch_size() / 2) {
            let height = model.batch_size() / entering.len();
            for (leaving, rows) in seeds.chunks(height).zip(rows.chunks_mut(height)) {
                let block = model.swaps(&seeds, leaving, entering);
                rows.iter_mut()
                    .zip(block.chunks(entering.len()))
                    .for_each(|(row, part)| row.extend_from_slice(part));
            }
        }
        rows.concat()
    };
    let (_, one_thread) = on_threads(1, || median_timed(REPEATS, poll))?;
    let (tuned, two_threads) = on_threads(2, || median_timed(REPEATS, poll))?;

    let sample: Vec<usize> = (0..tuned.len()).step_by(tuned.len() / PLAIN_SAMPLE).collect();
    let plain_value = |&at: &usize| {
        let mut set = seeds.clone();
        set[at / outside.len()] = outside[at % outside.len()];
        model.plain().value(&set)
    };
    let (plain, seconds) =
        median_timed(REPEATS, || sample.iter().map(plain_value).collect::<Vec<_>>());
    for (&at, plain) in sample.iter().zip(plain) {
        ensure!((tuned[at] - plain).abs() <= 1e-9 * plain, "tuned {} != plain {plain}", tuned[at]);
    }
    let swaps = tuned.len() as f64;
    Ok([seconds / sample.len() as f64, one_thread / swaps, two_threads / swaps])
}

fn main() -> Result<()> {
    let parts =
        [("common", WeightScheme::Constant(0.1)), ("general", WeightScheme::Uniform(0.05, 0.15))];
    for (part, scheme) in parts {
        if !is_selected(part, &parts.map(|(name, _)| name)) {
            continue;
        }
        table(
            &format!("Microseconds for each candidate, weights {scheme}"),
            "Network | Plain | Tuned, 1 thread | Tuned, 2 threads | Plain ÷ tuned on 1 | Plain ÷ tuned on 2",
        );
        let mut gains = Vec::new();
        for name in GIP_NETWORKS.into_iter().filter(|name| is_selected(name, &GIP_NETWORKS)) {
            let [plain, one, two] =
                measure(&network(name)?.with_weights(scheme, 0)?)?.map(|s| s * 1e6);
            println!(
                "| {name} | {plain:.0} | {one:.2} | {two:.2} | {:.0} | {:.0} |",
                plain / one,
                plain / two
            );
            gains.push([plain / one, plain / two]);
        }
        let [one, two] = [0, 1].map(|column| geometric_mean(gains.iter().map(|gain| gain[column])));
        println!("| geometric mean | | | | {one:.0} | {two:.0} |");
    }
    Ok(())
}
