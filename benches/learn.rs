//! Learning from large logs, from the files to the written graph.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use influmax::prelude::*;
use influmax_benches::{peak_megabytes, reset_peak_memory, table, timed};

const EVENTS_PER_NODE: usize = 10;

/// Writes a BA graph, and cascades on it whose weights are from Beta(1, `b`).
fn write_inputs(nodes: usize, b: f64, graph_file: &Path, log_file: &Path) -> Result<()> {
    let graph = BarabasiAlbert::new(nodes).generate()?;
    influmax::graph::write(&graph, graph_file)?;
    let rng = &mut influmax::core::rng::stream(0, 0);
    let weights = (0..graph.arc_count()).map(|_| 1.0 - rng.random::<f64>().powf(1.0 / b));
    let model = Cascade::independent(&graph.with_arc_weights(weights.collect())?).build()?;
    let mut sink = BufWriter::new(File::create(log_file)?);
    writeln!(sink, "cascade,node,time")?;
    let (mut runs, mut events) = (0, 0);
    while events < EVENTS_PER_NODE * nodes {
        let batch = 8 + runs / 32;
        for (cascade, node, time) in CascadeLog::simulate(&model, runs..runs + batch, 0)?.events() {
            writeln!(sink, "{},{node},{time}", runs as usize + cascade)?;
            events += 1;
        }
        runs += batch;
    }
    Ok(sink.flush()?)
}

fn main() -> Result<()> {
    table(
        "IC on Barabási-Albert graphs, with a window of one step",
        "Mean weight | Nodes | Cascades | Events | Steps | Learning, s | With reading and writing, s | Peak MB",
    );
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let files = ["network.txt", "cascades.csv", "learnt.txt"].map(|name| folder.join(name));
    let [graph_file, log_file, output] = &files;
    for b in [49.0, 11.5] {
        for nodes in [100_000, 1_000_000] {
            write_inputs(nodes, b, graph_file, log_file)?;
            reset_peak_memory();
            let (answer, seconds) = timed(|| -> Result<_> {
                let answer = LearnProblem::new(log_file).graph(graph_file).window(1.0).solve()?;
                influmax::graph::write_learned(
                    answer.learned.as_ref().context("no weights")?,
                    output,
                )?;
                Ok(answer)
            });
            let answer = answer?;
            println!(
                "| {} | {nodes} | {} | {} | {} | {:.1} | {seconds:.1} | {} |",
                1.0 / (1.0 + b),
                answer.cascades,
                answer.events,
                answer.iterations,
                answer.seconds,
                peak_megabytes()
            );
        }
    }
    Ok(files.iter().try_for_each(std::fs::remove_file)?)
}
