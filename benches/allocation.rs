//! Robust budget allocation. Name `scale`, `paper`, `wikilens` or `synthetic` to run one part.
//!
//! `synthetic` is the paper's section 4.1. Elsewhere the D-norm budget is 5% of the edges, as in its
//! section 4.2.

use std::collections::HashSet;

use anyhow::Result;
use influmax::core::rng::{self, Stream};
use influmax::files::Evidence;
use influmax::prelude::*;
use influmax::submodular::allocation::{Appraisal, Edge, Instance, Method, Objective, WorstCase};
use influmax::submodular::lattice::{Grid, Minimize};
use influmax::table::{Column, ReadOptions, Table};
use influmax_benches::{data_path, median_timed, peak_megabytes, run_parts, table};
use rand::RngExt;

const COLUMNS: &str = "Run | Value | Bound | Gap | Steps | Seconds | ms a step | Stop";

fn uncertainty(instance: &Instance) -> Uncertainty {
    Uncertainty::DNorm(instance.edges().len() as f64 / 20.0)
}

fn robust(budget: f64, instance: &Instance) -> Allocate<'static> {
    Allocate::new(budget).objective(Objective::Robust(uncertainty(instance)))
}

/// Prints a row under [`COLUMNS`], and returns the seconds.
fn measure(name: &str, solver: &Allocate, instance: &Instance, repeats: usize) -> Result<f64> {
    let (plan, seconds) = median_timed(repeats, || solver.run(instance));
    let Allocation { value, bound, iterations, stop, .. } = plan?;
    let (gap, step) = (bound / value - 1.0, 1e3 * seconds / iterations as f64);
    println!(
        "| {name} | {value:.4} | {bound:.4} | {gap:.1e} | {iterations} | {seconds:.3} | {step:.1} | {stop} |"
    );
    Ok(seconds)
}

fn compare(budget: f64, instance: &Instance) -> Result<()> {
    table("The three plans", "Plan | Nominal | Expected | Worst case");
    let comparison = Allocate::new(budget).compare(instance, uncertainty(instance))?;
    for (name, Appraisal { nominal, expected, worst_case, .. }) in comparison.named() {
        println!("| {name} | {nominal:.3} | {expected:.3} | {worst_case:.3} |");
    }
    Ok(())
}

/// The paper's recipe: a true probability uniform up to `highest`, observed `trials` times.
fn observe(highest: f64, trials: u32, rng: &mut Stream) -> (f64, f64) {
    let probability = rng.random_range(0.0..highest);
    let successes = (0..trials).filter(|_| rng.random_bool(probability)).count() as f64;
    (successes, f64::from(trials) - successes)
}

fn paper() -> Result<()> {
    let path = data_path("expected/paper-size.csv")?;
    let Evidence::Trials(instance, _) =
        Evidence::read(path, false, false, &ReadOptions::default())?
    else {
        anyhow::bail!("paper-size.csv is no table of trials");
    };
    table("An instance of the paper's size, budget 6", COLUMNS);
    let solver = robust(6.0, &instance);
    let ours = measure("default, to 0.1%", &solver.clone().tolerance(1e-3), &instance, 5)?;
    measure("default", &solver, &instance, 5)?;
    let subgradient = solver
        .tolerance(1e-3)
        .method(Method::Subgradient { fineness: 0.05, inner_iterations: 100 });
    let theirs = measure("the paper's method, to 0.1% or 200 steps", &subgradient, &instance, 1)?;
    println!("\nThe paper's method takes {:.0} times as long.", theirs / ours);
    compare(6.0, &instance)
}

fn wikilens() -> Result<()> {
    let columns @ [user, item, rating] = ["user", "item", "rating"].map(Column::required);
    let path = data_path("data/networks/wikilens.konect.gz")?;
    let (mut edges, rng) = (Vec::new(), &mut rng::stream(0, 0));
    Table::read(path, &columns, &ReadOptions::default(), |table| {
        while let Some(row) = table.next_row()? {
            // The paper observes an edge once for each bid; here, once for each star.
            let (successes, failures) = observe(0.4, row.number(rating)?.ceil() as u32, rng);
            edges.push((
                row.text(user)?.to_owned(),
                row.text(item)?.to_owned(),
                successes,
                failures,
            ));
        }
        Ok(())
    })?;
    let instance = Instance::from_counts(edges)?;
    table(
        "WikiLens, with its 326 users as channels and its 5,111 items as customers, budget 6",
        COLUMNS,
    );
    measure("default, to 0.1%", &robust(6.0, &instance).tolerance(1e-3), &instance, 3)?;
    measure("default", &robust(6.0, &instance), &instance, 3)?;
    compare(6.0, &instance)
}

/// Four edges for each customer, and on average 50 for each channel, with skewed sizes.
fn generated(edges: usize) -> Result<Instance> {
    let rng = &mut rng::stream(0, 0);
    let of_customer = |customer: usize| {
        let mut channels = HashSet::new();
        let mut own = Vec::new();
        while own.len() < 4 {
            let channel = (rng.random::<f64>().powf(1.5) * (edges / 50) as f64) as usize;
            if channels.insert(channel) {
                let (successes, failures) = observe(0.4, rng.random_range(0..12), rng);
                own.push((channel.to_string(), customer.to_string(), successes, failures));
            }
        }
        own
    };
    Ok(Instance::from_counts((0..edges / 4).flat_map(of_customer))?)
}

fn scale() -> Result<()> {
    table("Generated instances, with a budget of 3% of the channels, to 0.1%", COLUMNS);
    for edges in [10_000, 100_000, 1_000_000] {
        let instance = generated(edges)?;
        let solver = robust(0.03 * instance.channels().len() as f64, &instance).tolerance(1e-3);
        measure(&format!("{edges} edges"), &solver, &instance, 1)?;
    }
    println!("\nPeak memory: {} MB", peak_megabytes());
    Ok(())
}

/// The grid solver's reply to `amounts`, with the paper's settings: the share of the positive
/// entries of `ρ` that are distinct, the two gaps of Remark 3.1, and its excess over the exact reply.
fn grid_reply(instance: &Instance, amounts: &[f64], set: Uncertainty) -> Result<[f64; 4]> {
    let (Uncertainty::DNorm(size) | Uncertainty::Ellipsoid(size)) = set else { unreachable!() };
    let (edges, is_d_norm) = (instance.edges(), matches!(set, Uncertainty::DNorm(_)));
    let highest = |edge: &Edge| if is_d_norm { edge.worst_failure } else { 1.0 };
    let (lower, upper): (Vec<f64>, Vec<f64>) =
        edges.iter().map(|edge| (edge.failure, highest(edge))).unzip();
    let grid = Grid::new(&lower, &upper, 0.001)?;
    let factors_of = |(at, edge): (usize, &Edge)| -> Vec<f64> {
        let failures = (0..grid.sizes()[at]).map(|level| grid.position(at, level));
        failures.map(|failure| failure.powf(amounts[edge.channel as usize])).collect()
    };
    let factors: Vec<Vec<f64>> = edges.iter().enumerate().map(factors_of).collect();
    let influence = |levels: &[usize]| {
        let mut survivals = [1.0; 2];
        for ((edge, factors), &level) in edges.iter().zip(&factors).zip(levels) {
            survivals[edge.customer as usize] *= factors[level];
        }
        2.0 - survivals[0] - survivals[1]
    };
    let cost = |at: usize, level| {
        let rise = grid.position(at, level) - lower[at];
        if is_d_norm { rise / (upper[at] - lower[at]) } else { rise * rise / edges[at].variance }
    };
    let solver = Minimize::new(grid.sizes()).max_iterations(50);
    let mut rho = solver.path(&influence, &cost)?.thresholds().to_vec();
    rho.retain(|&entry| entry > 1e-12);
    let entries = rho.len() as f64;
    rho.dedup_by(|next, last| *last - *next <= 1e-9 * *last);
    let reply = solver.within(&influence, &cost, size)?;
    let value = reply.value;
    let exact = WorstCase::new(set).run(instance, amounts)?.value;
    let distinct = rho.len() as f64 / entries;
    Ok([distinct, value - reply.neighbor_bound, value - reply.lagrangian_bound, value - exact])
}

/// Six channels and two customers, with each edge observed up to five times.
fn synthetic() -> Result<()> {
    let draw = |index| {
        let rng = &mut rng::stream(0, index);
        let edge = |edge: u32| {
            let (successes, failures) = observe(1.0, rng.random_range(0..=5), rng);
            (edge / 2, edge % 2, successes, failures)
        };
        Instance::from_observations((0..12).map(edge))
    };
    let instances = (0..20).map(draw).collect::<Result<Vec<_>, _>>()?;
    let count = instances.len() as f64;

    table(
        "Figure 1: the grid's reply to the robust plan, as median (largest) of 20 instances",
        "Set | Budget | Distinct entries | Neighbor gap | Lagrangian gap | True error",
    );
    for set in [Uncertainty::Ellipsoid(2.0), Uncertainty::DNorm(2.0)] {
        for budget in [0.4, 4.0] {
            let mut columns: [Vec<f64>; 4] = Default::default();
            for instance in &instances {
                let plan = Allocate::new(budget).objective(Objective::Robust(set)).run(instance)?;
                let reply = grid_reply(instance, &plan.amounts, set)?;
                columns.iter_mut().zip(reply).for_each(|(column, figure)| column.push(figure));
            }
            let [(distinct, _), gaps @ ..] = columns.map(|mut column| {
                column.sort_by(f64::total_cmp);
                (column[column.len() / 2], column[column.len() - 1])
            });
            let show = |(median, largest): (f64, f64)| format!("{median:.1e} ({largest:.1e})");
            let (percent, gaps) = (100.0 * distinct, gaps.map(show).join(" | "));
            println!("| `{set}` | {budget} | {percent:.0}% | {gaps} |");
        }
    }

    table(
        "Figure 2: each plan's worst case at a budget of 0.4, as the mean of 20 instances",
        "Set | Nominal | Expected | Robust | Robust is best in",
    );
    let ellipsoids = [1.0, 4.0, 16.0, 32.0].map(Uncertainty::Ellipsoid);
    for set in ellipsoids.into_iter().chain([0.5, 1.0, 2.0, 4.0, 8.0].map(Uncertainty::DNorm)) {
        let (mut means, mut wins) = ([0.0; 3], 0);
        for instance in &instances {
            let comparison = Allocate::new(0.4).compare(instance, set)?;
            let worst = comparison.named().map(|(_, plan)| plan.worst_case);
            means.iter_mut().zip(worst).for_each(|(mean, worst)| *mean += worst / count);
            wins += u32::from(worst[2] >= (1.0 - 1e-4) * worst[0].max(worst[1]));
        }
        let [nominal, expected, robust] = means;
        println!("| `{set}` | {nominal:.3} | {expected:.3} | {robust:.3} | {wins} |");
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[
        ("scale", scale),
        ("paper", paper),
        ("wikilens", wikilens),
        ("synthetic", synthetic),
    ])
}
