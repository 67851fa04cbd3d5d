//! Opinion optimization. Name `scale` or `paper` to run one part, and networks to narrow `paper`.

use std::time::Duration;

use anyhow::Result;
use influmax::graph::generate::BarabasiAlbert;
use influmax::opinion::{Method, Start, random_ties};
use influmax::prelude::*;
use influmax_benches::{is_selected, network, peak_megabytes, run_parts, table, timed};

const NETWORKS: [&str; 9] =
    ["jazz", "facebook", "grqc", "lastfm", "hepph", "nethept", "astro", "enron", "epinions"];

/// The paper allows 1,800 s. A method that passes the limit is skipped for the harder budgets.
const TIME_LIMIT: Duration = Duration::from_secs(2);

fn instance(graph: &Graph) -> Result<OpinionModel> {
    Ok(FriedkinJohnsen::new(&random_ties(graph, 0)?, Agents::random(graph.node_count(), 0))
        .build()?)
}

fn methods(p: f64, share: f64) -> [Persuade<'static>; 6] {
    let ours = Persuade::with_share(p, share);
    let papers = ours.clone().tolerance(1e-3);
    let baseline = |method| ours.clone().method(method).time_limit(TIME_LIMIT);
    [
        ours.clone(),
        papers.clone().start(Start::Unbudgeted),
        papers.start(Start::Initial),
        baseline(Method::GreedyUndo),
        baseline(Method::GreedyChange),
        baseline(Method::ColumnSum),
    ]
}

/// One method's value and seconds for c = 0, 0.1, …, 1.
fn column(model: &OpinionModel, p: f64, method: usize) -> Result<Vec<String>> {
    let mut cells = vec!["–".to_owned(); 11];
    // Undoing is quickest where the budget is largest.
    let is_undoing = method == 3;
    for tenths in (0..=10).map(|at| if is_undoing { 10 - at } else { at }) {
        let found = methods(p, tenths as f64 / 10.0)[method].run(model)?;
        if found.stop == Stop::TimeLimit {
            break;
        }
        cells[tenths] = format!("{:.1} ({:.2})", found.value, found.elapsed.as_secs_f64());
    }
    Ok(cells)
}

fn paper() -> Result<()> {
    for name in NETWORKS.into_iter().filter(|name| is_selected(name, &NETWORKS)) {
        let model = instance(&network(name)?)?;
        for p in [1.0, 2.0] {
            table(
                &format!("{name}, p = {p}: the sum of opinions (seconds)"),
                "c | Default | Alg. 1, unbudgeted start | Alg. 1, initial start | Alg. 3 | Alg. 4 | Alg. 5",
            );
            let columns =
                (0..6).map(|method| column(&model, p, method)).collect::<Result<Vec<_>>>()?;
            for tenths in 0..=10 {
                let cells: Vec<&str> = columns.iter().map(|cells| cells[tenths].as_str()).collect();
                println!("| {:.1} | {} |", tenths as f64 / 10.0, cells.join(" | "));
            }
        }
    }
    Ok(())
}

fn scale() -> Result<()> {
    table(
        "Barabási-Albert graphs, c = 0.5",
        "Agents | Edges | p | Initial | Value | Bound | Steps | Seconds | Peak MB",
    );
    for agents in [110_000, 1_100_000] {
        let graph = BarabasiAlbert::new(agents).edges_per_node(3).generate()?;
        let (edges, (model, setup)) = (graph.arc_count() / 2, timed(move || instance(&graph)));
        let model = model?;
        for p in [1.0, 2.0] {
            let found = Persuade::with_share(p, 0.5).run(&model)?;
            let (bound, seconds) =
                (found.bound.unwrap_or(f64::NAN), setup + found.elapsed.as_secs_f64());
            println!(
                "| {agents} | {edges} | {p} | {:.0} | {:.0} | {bound:.0} | {} | {seconds:.1} | {} |",
                found.initial_value,
                found.value,
                found.iterations,
                peak_megabytes()
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[("scale", scale), ("paper", paper)])
}
