//! Robust budget allocation. Name `scale`, `paper` or `wikilens` to run one part.
//!
//! The D-norm budget is 5% of the edges throughout, as in the paper's section 4.2.

use std::collections::HashSet;

use anyhow::Result;
use influmax::core::rng::{self, Stream};
use influmax::graph::table::{Column, Table};
use influmax::prelude::*;
use influmax::submodular::allocation::{Appraisal, Instance, Method, Objective};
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

/// The paper's recipe: a true probability uniform up to 0.4, observed `trials` times.
fn observe(trials: u32, rng: &mut Stream) -> (f64, f64) {
    let probability = rng.random_range(0.0..0.4);
    let successes = (0..trials).filter(|_| rng.random_bool(probability)).count() as f64;
    (successes, f64::from(trials) - successes)
}

fn paper() -> Result<()> {
    let instance = Instance::read(data_path("expected/paper-size.csv")?)?;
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
    let mut file = Table::open(data_path("data/networks/wikilens.konect.gz")?, &columns)?;
    let (mut edges, rng) = (Vec::new(), &mut rng::stream(0, 0));
    while let Some(row) = file.next_row()? {
        // The paper observes an edge once for each bid; here, once for each star.
        let (successes, failures) = observe(row.number(rating)?.ceil() as u32, rng);
        edges.push((row.text(user)?.to_owned(), row.text(item)?.to_owned(), successes, failures));
    }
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
                let (successes, failures) = observe(rng.random_range(0..12), rng);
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

fn main() -> Result<()> {
    run_parts(&[("scale", scale), ("paper", paper), ("wikilens", wikilens)])
}
