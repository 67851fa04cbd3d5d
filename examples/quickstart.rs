//! Chooses five seeds under two models, on a generated network or on the file given.
//!
//! `cargo run --release --example quickstart [-- FILE]`

use std::process::ExitCode;
use std::time::Duration;

use influmax::prelude::*;

fn run() -> Result<(), influmax::Error> {
    let problem = match std::env::args().nth(1) {
        Some(path) => SeedProblem::new(path),
        None => SeedProblem::new(Lfr::new(5000).generate()?),
    };
    for model in [Model::gip(), Model::ic()] {
        let answer =
            problem.clone().model(model).k(5).time_limit(Duration::from_secs(2)).solve()?;
        println!("{answer}\n");
    }
    Ok(())
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
