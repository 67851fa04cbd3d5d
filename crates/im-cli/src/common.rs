//! The flags that every command takes.

use std::time::Duration;

use anyhow::Result;

use crate::files::Files;
use crate::output::Output;

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// Print one JSON object in place of the report
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Determines every random choice
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub(crate) rng_seed: u64,
    /// End a search after this long, with its best answer so far
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,
    /// The relative gap or change at which a continuous solver, or sampling, stops
    #[arg(long, global = true, value_name = "R", allow_negative_numbers = true)]
    pub(crate) tolerance: Option<f64>,
    #[command(flatten)]
    pub(crate) output: Output,
    #[command(flatten)]
    pub(crate) files: Files,
}

impl Common {
    /// Checks the flags that depend on which files were read.
    pub(crate) fn end_of_input(&self) -> Result<()> {
        self.files.check_used()?;
        self.output.check_apart_from(&self.files)
    }

    pub(crate) fn start_threads(&self) -> Result<()> {
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        Ok(())
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a finite number of seconds, 0 or more")
}

/// Passes optional flags on to a builder, whose own defaults stand for the absent ones.
pub(crate) trait Configure: Sized {
    fn maybe<T>(self, flag: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match flag {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> Configure for Builder {}
