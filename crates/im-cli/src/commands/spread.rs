//! `influmax spread`.

use std::time::Instant;

use anyhow::Result;

use super::Model;
use crate::common::Common;
use crate::gip::{self, GipOptions};
use crate::input::{GraphFile, nodes_in};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Spread {
    /// How influence spreads
    #[arg(long, default_value = "gip")]
    model: Model,
    /// The seeds' labels; repeat the flag for a label that holds a comma
    #[arg(long, value_name = "A,B,C", required = true, allow_hyphen_values = true)]
    seeds: Vec<String>,
    #[command(flatten)]
    graph: GraphFile,
    #[command(flatten)]
    gip: GipOptions,
}

impl Spread {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let Model::Gip = self.model;
        let graph = self.graph.load(Some(gip::USUAL_WEIGHTS), common, report)?;
        let seeds = nodes_in(&graph, "--seeds", &self.seeds)?;
        let started = Instant::now();
        let value = self.gip.build(&graph, report)?.spread(&seeds)?;
        report.number("value", value).seconds(started.elapsed());
        Ok(())
    }
}
