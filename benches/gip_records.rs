//! The default GIP search and its bound. Name `records`, `bounds`, `exact` or `scale` to run
//! one part, and networks to narrow it.

use std::time::Duration;

use anyhow::Result;
use influmax::graph::generate::{BarabasiAlbert, Lfr};
use influmax::prelude::*;
use influmax_benches::{
    GIP_NETWORKS, geometric_mean, is_selected, network, peak_megabytes, records, run_parts, table,
    timed,
};

/// The share of the best known value that counts as reaching it.
const NEAR: f64 = 0.999;

fn seconds_to(found: &Selection, value: f64) -> Option<f64> {
    found.trace.iter().find(|point| point.value >= value).map(|point| point.elapsed.as_secs_f64())
}

fn against_records() -> Result<()> {
    table(
        "k seconds for each of three rng_seeds",
        "Network | k | Paper's best | Best known | Worst of three | Best of three | Over the paper | Seconds to 99.9% | Proved | Bound | Guarantee",
    );
    let (mut sets, mut guarantees) = (Vec::new(), Vec::new());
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
        let bound = runs.iter().filter_map(|found| found.bound).fold(f64::INFINITY, f64::min);
        let guarantee = runs.iter().map(|found| found.guarantee.unwrap_or(0.0)).fold(1.0, f64::min);
        guarantees.push(guarantee);
        println!(
            "| {} | {k} | {:.2} | {:.2} | {worst:.2} | {best:.2} | {:+.1}% | {times} | {proved} | {bound:.2} | {guarantee:.3} |",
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
    println!("\nGeometric mean of the guarantees: {:.3}", geometric_mean(guarantees));
    table("The best sets", "Network | k | Seeds");
    println!("{}", sets.join("\n"));
    Ok(())
}

fn bounds() -> Result<()> {
    table(
        "The default without a limit",
        "Network | k | Plain relaxation | Bound | Seconds for the bound | Value | Guarantee | Seconds in all",
    );
    let cases = records()?.into_iter().filter(|record| is_selected(&record.network, &GIP_NETWORKS));
    let cases =
        cases.map(|record| (record.network, record.k, format!("{:.1}", record.plain_bound)));
    for (name, k, plain) in cases.chain([("gowalla".to_owned(), 20, String::new())]) {
        let graph = network(&name)?;
        let model = Gip::new(&graph).build()?;
        let found = IteratedNads::new(k).run(&graph, &model)?;
        let (certified, seconds) = timed(|| Certify::new(&found.seeds).run(&graph, &model));
        certified?;
        println!(
            "| {name} | {k} | {plain} | {:.1} | {seconds:.2} | {:.1} | {:.3} | {:.1} |",
            found.bound.unwrap_or(f64::NAN),
            found.value,
            found.guarantee.unwrap_or(f64::NAN),
            found.elapsed.as_secs_f64(),
        );
    }
    Ok(())
}

fn exact() -> Result<()> {
    table(
        "Branch and bound for a minute, with k rising until it fails",
        "Network | Largest k proved | Optimum | Seconds | Next k | Its guarantee",
    );
    let networks = [&["jazz", "gowalla"][..], &GIP_NETWORKS].concat();
    for name in networks.iter().filter(|name| is_selected(name, &networks)) {
        let graph = network(name)?;
        let model = Gip::new(&graph).build()?;
        let (mut proved, mut next) = ("– | – | –".to_owned(), "– | –".to_owned());
        for k in [3, 5, 10, 20, 40, 80] {
            let found =
                BranchAndBound::new(k).time_limit(Duration::from_secs(60)).run(&graph, &model)?;
            if found.stop != Stop::Converged {
                let thousandths = (1000.0 * found.guarantee.unwrap_or(f64::NAN)).floor();
                next = format!("{k} | {:.3}", thousandths / 1000.0);
                break;
            }
            proved = format!("{k} | {:.2} | {:.1}", found.value, found.elapsed.as_secs_f64());
        }
        println!("| {name} | {proved} | {next} |");
    }
    Ok(())
}

fn scale() -> Result<()> {
    table(
        "k = 50, mean degree 20",
        "Graph | Nodes | Limit, s | Seconds | Single discount | After a twentieth of the limit | After a tenth | Value | Guarantee | Peak MB",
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
            let after = |share: f64| {
                let early = found
                    .trace
                    .iter()
                    .filter(|point| point.elapsed.as_secs_f64() <= share * limit as f64);
                early.fold(start, |best, point| best.max(point.value))
            };
            println!(
                "| {name} | {nodes} | {limit} | {:.1} | {start:.1} | {:.1} | {:.1} | {value:.1} | {:.3} | {} |",
                found.elapsed.as_secs_f64(),
                after(0.05),
                after(0.1),
                found.guarantee.unwrap_or(f64::NAN),
                peak_megabytes(),
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[
        ("scale", scale),
        ("bounds", bounds),
        ("exact", exact),
        ("records", against_records),
    ])
}
