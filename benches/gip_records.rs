//! The default GIP search. Name `records`, `ingredients` or `scale` to run one part, and networks to
//! narrow the first two.

use std::time::Duration;

use anyhow::Result;
use influmax::direct_search::Ingredient;
use influmax::graph::generate::{BarabasiAlbert, Lfr};
use influmax::prelude::*;
use influmax_benches::{
    GIP_NETWORKS, is_selected, mean, network, peak_megabytes, records, run_parts, table,
};

/// The share of the best known value that counts as reaching it.
const NEAR: f64 = 0.999;

fn seconds_to(found: &Selection, value: f64) -> Option<f64> {
    found.trace.iter().find(|point| point.value >= value).map(|point| point.elapsed.as_secs_f64())
}

fn against_records() -> Result<()> {
    table(
        "k seconds for each of three rng_seeds",
        "Network | k | Paper's best | Best known | Worst of three | Best of three | Over the paper | Seconds to 99.9% | Proved",
    );
    let mut sets = Vec::new();
    for record in
        records()?.into_iter().filter(|record| is_selected(&record.network, &GIP_NETWORKS))
    {
        let (graph, k) = (network(&record.network)?, record.k);
        let model = Gip::new(&graph).build()?;
        let search = IteratedNads::new(k).time_limit(Duration::from_secs(k as u64));
        let runs = (0..3).map(|rng_seed| search.clone().rng_seed(rng_seed).run(&graph, &model));
        let mut runs = runs.collect::<Result<Vec<_>, _>>()?;
        let time = |found| {
            seconds_to(found, NEAR * record.best_known)
                .map_or("–".to_owned(), |s| format!("{s:.2}"))
        };
        let times = runs.iter().map(time).collect::<Vec<_>>().join(", ");
        let proved = runs.iter().filter(|found| found.proved_distance.is_some()).count();
        runs.sort_by(|a, b| a.value.total_cmp(&b.value));
        let (worst, best) = (runs[0].value, runs[2].value);
        println!(
            "| {} | {k} | {:.2} | {:.2} | {worst:.2} | {best:.2} | {:+.1}% | {times} | {proved} |",
            record.network,
            record.published_best,
            record.best_known,
            100.0 * (worst / record.published_best - 1.0),
        );
        sets.push(format!(
            "| {} | {k} | {} |",
            record.network,
            graph.labels_of(&runs[2].seeds).join(",")
        ));
    }
    table("The best sets", "Network | k | Seeds");
    println!("{}", sets.join("\n"));
    Ok(())
}

fn ingredients() -> Result<()> {
    use Ingredient::*;
    let all = [SharedAudience, RankedSwaps, MultipleSwaps, Finish, DenseStarts, GroupMoves, Blends];
    let variants: Vec<_> = [None].into_iter().chain(all.map(Some)).collect();
    let mut graphs = vec![("LFR", Lfr::new(20_000).mean_degree(20.0).generate()?)];
    for name in ["grqc", "lastfm", "facebook", "hepph", "nethept"] {
        graphs.push((name, network(name)?));
    }
    let mut columns = Vec::new();
    for (_, graph) in &graphs {
        let (model, mut shares) =
            (Gip::new(graph).uniform_weight(0.1).build()?, vec![Vec::new(); variants.len()]);
        for k in [12, 40] {
            let search = IteratedNads::new(k).max_evaluations(1500 * k as u64);
            let values = |&left_out: &Option<Ingredient>| -> Result<Vec<f64>> {
                (0..4)
                    .map(|rng_seed| {
                        Ok(search
                            .clone()
                            .without(left_out)
                            .rng_seed(rng_seed)
                            .run(graph, &model)?
                            .value)
                    })
                    .collect()
            };
            let values = variants.iter().map(values).collect::<Result<Vec<_>>>()?;
            let best = values.iter().flatten().fold(0.0, |best, value| value.max(best));
            shares
                .iter_mut()
                .zip(values)
                .for_each(|(all, own)| all.extend(own.iter().map(|value| value / best)));
        }
        columns.push(
            shares.into_iter().map(|shares| 100.0 * (1.0 - mean(shares))).collect::<Vec<_>>(),
        );
    }
    let names = graphs.iter().map(|graph| graph.0).collect::<Vec<_>>().join(" | ");
    table(
        "Percent below the best run, over k = 12 and 40 and four rng_seeds, at 1,500·k evaluations",
        &format!("Left out | {names} | Mean"),
    );
    for (at, variant) in variants.iter().enumerate() {
        let losses = || columns.iter().map(|column| column[at]);
        let cells =
            losses().chain([mean(losses())]).map(|loss| format!("{loss:.2}")).collect::<Vec<_>>();
        println!(
            "| {} | {} |",
            variant.map_or("nothing".to_owned(), |part| format!("{part:?}")),
            cells.join(" | ")
        );
    }
    Ok(())
}

fn scale() -> Result<()> {
    table(
        "k = 50, mean degree 20",
        "Graph | Nodes | Limit, s | Seconds | Single discount | Value | Seconds to 99% of the gain | Evaluations | Peak MB",
    );
    for (nodes, limit) in [(10_000, 6), (100_000, 20), (1_000_000, 60)] {
        for name in ["LFR", "BA"] {
            let graph = match name {
                "LFR" => Lfr::new(nodes).mean_degree(20.0).generate()?,
                _ => BarabasiAlbert::new(nodes).edges_per_node(10).generate()?,
            };
            let found = IteratedNads::new(50)
                .time_limit(Duration::from_secs(limit))
                .run(&graph, &Gip::new(&graph).build()?)?;
            let (start, value) = (found.trace[0].value, found.value);
            println!(
                "| {name} | {nodes} | {limit} | {:.1} | {start:.1} | {value:.1} | {:.1} | {} | {} |",
                found.elapsed.as_secs_f64(),
                seconds_to(&found, start + 0.99 * (value - start)).unwrap_or_default(),
                found.evaluations,
                peak_megabytes(),
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[("scale", scale), ("ingredients", ingredients), ("records", against_records)])
}
