//! The `influmax` binary: flags in, report out.

mod commands;
mod common;
mod files;
mod input;
mod model;
mod output;
mod progress;
mod signals;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use clap::error::ErrorKind;
use influmax::table::text::printable;

/// Optimize influence in social networks, with evidence of quality beside every answer.
#[derive(Parser)]
#[command(name = "influmax", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    common: common::Common,
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return usage(&error),
    };
    match run(&cli) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            complain(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn run(Cli { command, common }: &Cli) -> anyhow::Result<()> {
    signals::listen();
    common.start_threads()?;
    command.run(common)
}

/// If standard error is closed or full, the exit code is all that can be said.
fn complain(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}

/// Prints help as clap does, but a mistake in the flags as one line.
fn usage(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    let text = error.to_string();
    let is_cause = |line: &&str| !line.starts_with("Usage:") && !line.starts_with("For more");
    let cause: Vec<&str> =
        text.lines().take_while(is_cause).flat_map(str::split_whitespace).collect();
    complain(&cause.join(" "));
    ExitCode::from(2)
}
