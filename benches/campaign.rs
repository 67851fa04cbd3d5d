//! The influencer portfolio. Name `solvers` or `scale` to run one part.
//!
//! Both use the set-up of the paper's section 5.1: all rates 1, a price of 2 for each follower, a
//! budget of a hundredth of the users, advertiser 0, and the utility `ln(1 + 1000ω)`.

use std::time::Duration;

use anyhow::Result;
use influmax::frankwolfe::{Momentum, Step, Variant};
use influmax::graph::generate::{BarabasiAlbert, ErdosRenyi};
use influmax::prelude::*;
use influmax_benches::{peak_megabytes, run_parts, table, timed};

const GAPS: [f64; 3] = [1e-3, 1e-4, 1e-6];

const SOLVERS: [(&str, Method); 10] = [
    ("default", Method::Auto),
    ("Frank-Wolfe, 2/(t+2)", Method::FrankWolfe(Variant::Plain, Step::OpenLoop)),
    ("Frank-Wolfe, line search", Method::FrankWolfe(Variant::Plain, Step::LineSearch)),
    ("away-step", Method::FrankWolfe(Variant::AwayStep, Step::LineSearch)),
    ("pairwise", Method::FrankWolfe(Variant::Pairwise, Step::LineSearch)),
    ("projected gradient", Method::ProjectedGradient(Momentum::None)),
    ("accelerated", Method::ProjectedGradient(Momentum::Accelerated)),
    ("spectral", Method::ProjectedGradient(Momentum::Spectral)),
    ("mirror descent", Method::MirrorDescent),
    ("rule of thumb", Method::RuleOfThumb),
];

fn model(graph: &Graph, impressions: Impressions, delta: f64) -> Result<CampaignModel> {
    let prices: Vec<f64> = graph.nodes().map(|user| 2.0 * graph.out_degree(user) as f64).collect();
    Ok(Campaign::new(Content::new(impressions.shares, prices))
        .advertiser(0)
        .utility(Utility::Log { delta })
        .build()?)
}

/// The paper's two kinds of network, with `4·(users − 4)` edges.
fn networks(users: usize) -> Result<[(&'static str, Graph); 2]> {
    let probability = 8.0 * (users - 4) as f64 / (users * (users - 1)) as f64;
    Ok([
        ("Barabási-Albert", BarabasiAlbert::new(users).edges_per_node(4).generate()?),
        ("Erdős-Rényi", ErdosRenyi::new(users).probability(probability).generate()?),
    ])
}

/// When the gap, relative to the value, first fell to `gap`.
fn time_to(plan: &Plan, gap: f64) -> String {
    let closes = |point: &&Progress| {
        point.bound.is_some_and(|bound| bound - point.value <= gap * point.value)
    };
    plan.trace
        .iter()
        .find(closes)
        .map_or("–".to_owned(), |point| format!("{:.3}", point.elapsed.as_secs_f64()))
}

fn solvers() -> Result<()> {
    for (users, limit) in [(1000, 2), (20_000, 10)] {
        for (name, graph) in networks(users)? {
            let impressions = Newsfeed::new().drop_below(1e-4).run(&graph)?;
            let title = format!(
                "{name}, {users} users, {} impressions in {:.2?} ({:.1}% lost); seconds to each gap, up to {limit}",
                impressions.shares.nnz(),
                impressions.elapsed,
                100.0 * impressions.lost,
            );
            table(&title, "Solver | 1e-3 | 1e-4 | 1e-6 | Final value | Final gap");
            let model = model(&graph, impressions, 1000.0)?;
            for (solver, method) in SOLVERS {
                let portfolio =
                    Portfolio::new(users as f64 / 100.0).method(method).max_iterations(u64::MAX);
                let plan = portfolio.time_limit(Duration::from_secs(limit)).run(&model)?;
                let times = GAPS.map(|gap| time_to(&plan, gap)).join(" | ");
                println!(
                    "| {solver} | {times} | {:.3} | {:.1e} |",
                    plan.value,
                    plan.gap / plan.value
                );
            }
        }
    }
    Ok(())
}

fn scale() -> Result<()> {
    table(
        "Direct followers on Barabási-Albert graphs, to a gap of 1e-3",
        "Users | Impressions | Set-up, s | Solve, s | Steps | ms a step | Bought from | Stop | Peak MB",
    );
    for users in [100_000, 300_000, 1_000_000] {
        let graph = BarabasiAlbert::new(users).edges_per_node(10).generate()?;
        let (model, set_up) = timed(|| model(&graph, Newsfeed::direct().run(&graph)?, 1000.0));
        let plan = Portfolio::new(users as f64 / 100.0).tolerance(1e-3).run(&model?)?;
        let seconds = plan.elapsed.as_secs_f64();
        println!(
            "| {users} | {} | {set_up:.1} | {seconds:.1} | {} | {:.1} | {} | {} | {} |",
            graph.arc_count(),
            plan.iterations,
            1e3 * seconds / plan.iterations as f64,
            plan.bought().count(),
            plan.stop,
            peak_megabytes(),
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[("scale", scale), ("solvers", solvers)])
}
