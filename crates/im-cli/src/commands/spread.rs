//! `influmax spread`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use influmax::prelude::*;
use serde_json::{Value, json};

use crate::common::{Common, Configure};
use crate::input::GraphFile;
use crate::model::{Model, ModelOptions};
use crate::report::Report;
use crate::{nodes, progress};

#[derive(clap::Args)]
pub(crate) struct Spread {
    /// The seeds' labels; repeat the flag for a label that holds a comma
    #[arg(
        long,
        value_name = "A,B,C",
        required_unless_present = "seeds_file",
        allow_hyphen_values = true
    )]
    seeds: Vec<String>,
    /// A table with a seed's label in each row
    #[arg(long, value_name = "FILE", conflicts_with = "seeds")]
    seeds_file: Option<PathBuf>,
    /// IC, LT: simulate until the standard error is this share of the value
    #[arg(long, value_name = "R", conflicts_with = "runs", allow_negative_numbers = true)]
    precision: Option<f64>,
    /// IC, LT: list each node's chance of being reached
    #[arg(long)]
    probabilities: bool,
    /// IC, LT: list who activated whom, and when, in one run
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    graph: GraphFile,
}

impl Spread {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let graph = self.graph.load(self.model.usual_weights(), common, report)?;
        let seeds = nodes::listed(
            &graph,
            "--seeds",
            &self.seeds,
            self.seeds_file.as_deref(),
            common,
            report,
        )?;
        let (seeds, started) = (seeds.unwrap_or_default(), Instant::now());
        let model = self.model.build(&graph, common, report)?;
        common.end_of_input()?;
        match model {
            Model::Cascade(model) => self.simulate(&graph, &model, seeds, common, report)?,
            Model::Gip(model) => {
                ensure!(
                    self.precision.is_none() && !self.probabilities && !self.trace,
                    "--precision, --probabilities and --trace need --model ic or lt"
                );
                report.number("value", model.spread(&seeds)?);
            }
        }
        report.seconds(started.elapsed());
        Ok(())
    }

    fn simulate(
        &self,
        graph: &Graph,
        model: &CascadeModel,
        seeds: Vec<NodeId>,
        common: &Common,
        report: &mut Report,
    ) -> Result<()> {
        let simulate = Simulate::new(seeds)
            .maybe(self.model.runs, Simulate::runs)
            .maybe(self.precision, Simulate::precision)
            .probabilities(self.probabilities)
            .rng_seed(common.rng_seed)
            .limits(progress::limits("runs", common.time_limit, None));
        let estimate = simulate.run(model)?;
        report.number("value", estimate.value).number("std_error", estimate.std_error);
        if self.probabilities {
            let chances = graph.labels().iter().map(str::to_owned).zip(estimate.probabilities);
            report.amounts(
                "probabilities",
                &["node", "probability"],
                chances.filter(|chance| chance.1 > 0.0).collect(),
            );
        }
        if self.trace {
            let trace = simulate.trace(model, 0)?;
            let events = trace.iter().map(|event| {
                (graph.label(event.node), event.by.map(|by| graph.label(by)), event.step)
            });
            let told: Vec<_> = events
                .clone()
                .filter_map(|(node, by, step)| Some(format!("step {step}: {} reaches {node}", by?)))
                .collect();
            report.shortlist("trace", told.into_iter());
            let object = |(node, by, step)| json!({"node": node, "by": by, "step": step});
            report.insert("trace", events.map(object).collect::<Value>());
        }
        report.entry("runs", estimate.runs).entry("stop", estimate.stop);
        Ok(())
    }
}
