//! Chooses ten seeds under the GIP model, on a generated network or on the file given.
//!
//! `cargo run --release --example quickstart [-- FILE]`

use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use influmax::graph::generate::Lfr;
use influmax::prelude::*;

fn run() -> Result<(), Box<dyn Error>> {
    let graph = match std::env::args_os().nth(1) {
        Some(path) => influmax::graph::read(path)?,
        None => Lfr::new(5000).generate()?,
    };
    println!("{} nodes, {} arcs", graph.node_count(), graph.arc_count());
    let k = graph.node_count().min(10);
    let model = Gip::new(&graph).uniform_weight(0.1).build()?;

    let hubs = Heuristic::SingleDiscount.pick(&graph, k)?;
    println!("the best-connected nodes reach {:.1}", model.spread(&hubs)?);

    let found = IteratedNads::new(k).time_limit(Duration::from_secs(2)).run(&graph, &model)?;
    println!("{:?} reach {:.1}", graph.labels_of(&found.seeds), found.value);
    println!("{} after {} evaluations in {:.2?}", found.stop, found.evaluations, found.elapsed);
    Ok(())
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
