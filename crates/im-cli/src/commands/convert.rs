//! `influmax convert`.

use std::time::Instant;

use anyhow::Result;

use crate::common::Common;
use crate::input::GraphFile;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    graph: GraphFile,
}

impl Convert {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let graph = self.graph.load(None, common, report)?;
        common.end_of_input()?;
        let started = Instant::now();
        super::info::describe(&graph, report);
        common.output.write_graph(&graph, report)?;
        report.seconds(started.elapsed());
        Ok(())
    }
}
