//! The experiments of the NaDS paper: its Table 2, its gaps over time (Table 3), and its LFR
//! Table 4. Name `real` or `lfr` to run one half.
//!
//! A search from the single-discount set gets a hundredth of the paper's time budget, and one from
//! a pseudo-random set a thousandth.

use std::time::Duration;

use anyhow::Result;
use influmax::graph::generate::Lfr;
use influmax::prelude::*;
use influmax_benches::{Record, mean, network, records, run_parts, table, timed};

const RANDOM_STARTS: u64 = 10;
/// The moments at which gaps are read, as shares of the time allowed.
const MOMENTS: [f64; 5] = [0.01, 0.05, 0.15, 0.5, 1.0];
const BASELINES: &str = "SD | SG | KC | CC | CI";

struct Case {
    graph: Graph,
    model: GipModel,
    k: usize,
    budget: Duration,
}

impl Case {
    fn new(graph: Graph, k: usize, published_seconds: f64) -> Result<Self> {
        let budget = Duration::from_secs_f64(published_seconds);
        Ok(Self { model: Gip::new(&graph).build()?, graph, k, budget })
    }

    /// The cells of NaDS and CDS from the single-discount set.
    fn discount_searches(&self) -> Result<[String; 2]> {
        let Self { graph, model, k, budget } = self;
        let (start, limit) = (Heuristic::SingleDiscount.pick(graph, *k)?, *budget / 100);
        let nads = Nads::new(*k).start(&start).time_limit(limit).run(graph, model)?;
        let cds = Cds::new(*k).start(&start).time_limit(limit).run(graph, model)?;
        Ok([nads, cds].map(|found| {
            let unproved = if found.proved_distance.is_some() { "" } else { ", unproved" };
            format!("{:.2} ({:.2} s{unproved})", found.value, found.elapsed.as_secs_f64())
        }))
    }

    /// The runs of NaDS, or else of CDS.
    fn random_searches<const AWARE: bool>(&self) -> Result<Vec<Selection>> {
        let nads = Nads::new(self.k).random_start().time_limit(self.budget / 1000);
        let cds = Cds::new(self.k).random_start().time_limit(self.budget / 1000);
        let run = |rng_seed| match AWARE {
            true => nads.clone().rng_seed(rng_seed).run(&self.graph, &self.model),
            false => cds.clone().rng_seed(rng_seed).run(&self.graph, &self.model),
        };
        Ok((0..RANDOM_STARTS).map(run).collect::<Result<_, _>>()?)
    }

    /// The cells under [`BASELINES`].
    fn baselines(&self) -> Result<String> {
        let cell = |heuristic: Option<Heuristic>| {
            let (seeds, seconds) = timed(|| match heuristic {
                Some(heuristic) => anyhow::Ok(heuristic.pick(&self.graph, self.k)?),
                None => Ok(Greedy::new(self.k).run(&self.graph, &self.model)?.seeds),
            });
            anyhow::Ok(format!("{:.2} ({:.1} ms)", self.model.spread(&seeds?)?, seconds * 1e3))
        };
        let methods = [
            Some(Heuristic::SingleDiscount),
            None,
            Some(Heuristic::Katz),
            Some(Heuristic::KCore),
            Some(Heuristic::CollectiveInfluence { radius: 3 }),
        ];
        Ok(methods.into_iter().map(cell).collect::<Result<Vec<_>>>()?.join(" | "))
    }
}

fn best_of(runs: &[Selection]) -> f64 {
    runs.iter().map(|run| run.value).fold(0.0, f64::max)
}

fn summary(runs: &[Selection]) -> String {
    let value = mean(runs.iter().map(|run| run.value));
    let seconds = mean(runs.iter().map(|run| run.elapsed.as_secs_f64()));
    format!("{value:.2} ({seconds:.2} s) | {:.2}", best_of(runs))
}

/// The mean gap to the best value of either method, in percent, at each of the [`MOMENTS`].
fn gaps(nads: &[Selection], cds: &[Selection], allowed: Duration) -> String {
    let best = best_of(nads).max(best_of(cds));
    let gaps_of = |runs: &[Selection]| {
        let value_at = |run: &Selection, moment| {
            let reached = run.trace.iter().rfind(|point| point.elapsed <= allowed.mul_f64(moment));
            reached.unwrap_or(&run.trace[0]).value
        };
        let gap =
            |moment| 100.0 * (1.0 - mean(runs.iter().map(|run| value_at(run, moment))) / best);
        MOMENTS.map(|moment| format!("{:.2}", gap(moment).max(0.0))).join(" / ")
    };
    format!("{} | {} | {}", allowed.as_secs_f64(), gaps_of(nads), gaps_of(cds))
}

fn real_networks() -> Result<()> {
    let (mut baselines, mut gap_rows) = (Vec::new(), Vec::new());
    table(
        "Direct search",
        "Network | k | Paper: budget, s | Paper: NaDS from SD | Paper: best | NaDS from SD | NaDS mean | \
         NaDS best | CDS from SD | CDS mean | CDS best",
    );
    for Record { network: name, k, seconds, from_discount, published_best: best, .. } in records()?
    {
        let case = Case::new(network(&name)?, k, seconds)?;
        let [nads_cell, cds_cell] = case.discount_searches()?;
        let (nads, cds) = (case.random_searches::<true>()?, case.random_searches::<false>()?);
        println!(
            "| {name} | {k} | {seconds} | {from_discount:.2} | {best:.2} | {nads_cell} | {} | {cds_cell} | {} |",
            summary(&nads),
            summary(&cds)
        );
        baselines.push(format!("| {name} | {k} | {} |", case.baselines()?));
        gap_rows.push(format!("| {name} | {k} | {} |", gaps(&nads, &cds, case.budget / 1000)));
    }
    table("Baselines", &format!("Network | k | {BASELINES}"));
    println!("{}", baselines.join("\n"));
    table(
        &format!("Gaps in percent at {MOMENTS:?} of the time allowed"),
        "Network | k | Allowed, s | NaDS | CDS",
    );
    println!("{}", gap_rows.join("\n"));
    Ok(())
}

fn lfr_graphs() -> Result<()> {
    table("LFR graphs", &format!("Nodes | μ | k | NaDS | CDS | {BASELINES}"));
    for nodes in [1000, 2000, 5000] {
        for mixing in [0.1, 0.5] {
            for k in [5, 10, 15, 20] {
                let case =
                    Case::new(Lfr::new(nodes).mixing(mixing).generate()?, k, 20.0 * k as f64)?;
                let searches = case.discount_searches()?.join(" | ");
                println!("| {nodes} | {mixing} | {k} | {searches} | {} |", case.baselines()?);
            }
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[("real", real_networks), ("lfr", lfr_graphs)])
}
