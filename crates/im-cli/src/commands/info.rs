//! `influmax info`.

use std::time::Instant;

use anyhow::Result;
use influmax::graph::{Graph, centrality, components};

use crate::common::Common;
use crate::input::GraphFile;
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Info {
    #[command(flatten)]
    graph: GraphFile,
}

impl Info {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let graph = self.graph.load(None, common, report)?;
        common.end_of_input()?;
        let started = Instant::now();
        describe(&graph, report);
        report.seconds(started.elapsed());
        Ok(())
    }
}

pub(super) fn describe(graph: &Graph, report: &mut Report) {
    let sizes = components(graph).sizes;
    report
        .entry("nodes", graph.node_count())
        .entry("arcs", graph.arc_count())
        .entry("symmetric", graph.is_symmetric())
        .number("total_weight", graph.total_weight())
        .entry("max_out_degree", centrality::degree(graph).into_iter().max().unwrap_or(0))
        .entry("components", sizes.len())
        .entry("giant_component", sizes.into_iter().max().unwrap_or(0));
}
