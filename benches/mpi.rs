//! Work on 1, 2 and 4 MPI ranks of one thread each. It starts itself under Open MPI's `mpiexec`.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use im_mpi::World;
use influmax::core::Ranks;
use influmax::prelude::*;
use influmax_benches::{is_selected, network, peak_megabytes, reset_peak_memory, table, timed};

const LAUNCH: &str = "--allow-run-as-root --oversubscribe --bind-to none -H localhost:4 --mca pml ob1 \
                      --mca btl self,tcp --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo";

/// A rank finds its task in this variable.
const TASK: &str = "INFLUMAX_BENCH_TASK";
const TASKS: [&str; 6] = ["ic", "lt", "million", "viral", "spread", "gip"];
const K: usize = 50;

fn solve(task: &str, graph: &Graph, ranks: &Ranks) -> Result<f64, influmax::Error> {
    let seeds = SeedProblem::new(graph).k(K).ranks(ranks);
    let sampled =
        |model, samples| seeds.clone().model(model).tolerance(1e-5).max_evaluations(samples);
    let problem = match task {
        "ic" => sampled(Model::ic(), 8_000_000),
        "lt" => sampled(Model::lt(), 8_000_000),
        "million" => sampled(Model::ic(), 4_000_000),
        "viral" => seeds.model(Model::ic()).weights(Weights::Scheme(WeightScheme::Constant(0.02))),
        "gip" => seeds.k(10).method(SeedMethod::Nads),
        _ => {
            let spread =
                SpreadProblem::new(graph).model(Model::sir().infection_rate(0.05).runs(4000));
            return Ok(spread.seeds(0..10).ranks(ranks).solve()?.value);
        }
    };
    Ok(problem.solve()?.value)
}

/// Rank 0 prints the nodes, the value, the seconds, the most megabytes that the work added to a rank, and the bytes.
fn rank(task: &str) -> Result<()> {
    let graph = match task {
        "million" => BarabasiAlbert::new(1_000_000).generate()?,
        "gip" => network("enron")?,
        _ => network("epinions")?,
    };
    let world = World::init()?;
    let peak = || peak_megabytes().parse().unwrap_or(f64::NAN);
    world.run(|ranks| ranks.sum([0.0]))?;
    reset_peak_memory();
    let before: f64 = peak();
    let (value, seconds) = timed(|| world.run(|ranks| solve(task, &graph, ranks)));
    let (bytes, added) = (world.bytes_exchanged(), peak() - before);
    let added = world.run(|ranks| ranks.concat(vec![added]))?.into_iter().fold(0.0, f64::max);
    if world.rank() == 0 {
        println!("{} {} {seconds} {added} {bytes}", graph.node_count(), value?);
    }
    Ok(())
}

fn launch(task: &str, size: usize) -> Result<[f64; 5]> {
    let mut command = Command::new("mpiexec");
    command
        .args(LAUNCH.split_whitespace())
        .args(["-n", &size.to_string()])
        .arg(std::env::current_exe()?);
    let output =
        command.env(TASK, task).env("RAYON_NUM_THREADS", "1").stderr(Stdio::inherit()).output()?;
    let numbers = String::from_utf8(output.stdout)?
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<Vec<_>, _>>()?;
    numbers.try_into().ok().context("the job failed")
}

fn main() -> Result<()> {
    if let Ok(task) = std::env::var(TASK) {
        return rank(&task);
    }
    table(
        "Seconds are medians of three, in turns; memory is the largest growth of a rank",
        "Task | 1 rank, s | 2 ranks, s | Ratio | 1 rank, MB | 4 ranks, MB | Share | kB for each seed, 2 ranks | 4 ranks | 4 bytes a node, kB",
    );
    for task in TASKS.into_iter().filter(|task| is_selected(task, &TASKS)) {
        let mut runs = [Vec::new(), Vec::new()];
        for turn in 0..6 {
            runs[turn % 2].push(launch(task, 1 + turn % 2)?);
        }
        runs.iter_mut().for_each(|runs| runs.sort_by(|a, b| a[2].total_cmp(&b[2])));
        let [nodes, value, one, memory, _] = runs[0][1];
        let ([_, on_two, two, _, bytes], [_, on_four, _, share, more]) =
            (runs[1][1], launch(task, 4)?);
        ensure!(value == on_two && value == on_four, "{task}: the ranks changed the value");
        let [bytes, more] = [bytes, more].map(|bytes| bytes / K as f64 / 1e3);
        let traffic = match task {
            "spread" | "gip" => "| |".to_owned(),
            _ => format!("{bytes:.1} | {more:.1} | {:.0}", 4.0 * nodes / 1e3),
        };
        let (ratio, part) = (one / two, 100.0 * share / memory);
        println!(
            "| {task} | {one:.2} | {two:.2} | {ratio:.2} | {memory} | {share} | {part:.0}% | {traffic} |"
        );
    }
    Ok(())
}
