//! `influmax spread`.

use std::path::PathBuf;

use influmax::problems::{Configure, SpreadAnswer, SpreadProblem};

use crate::common::{Common, given};
use crate::input::GraphFile;
use crate::model::ModelOptions;

#[derive(clap::Args)]
pub(crate) struct Spread {
    /// The seeds' labels; repeat the flag for a label that holds a comma
    #[arg(
        long,
        value_name = "A,B,C",
        required_unless_present_any = ["seeds_file", "random_source"],
        allow_hyphen_values = true
    )]
    seeds: Vec<String>,
    /// A table with a seed's label in each row
    #[arg(long, value_name = "FILE", conflicts_with = "seeds")]
    seeds_file: Option<PathBuf>,
    /// In place of seeds, start each run at one random node
    #[arg(long, conflicts_with_all = ["seeds", "seeds_file"])]
    random_source: bool,
    /// Simulate until the standard error is this share of the value
    #[arg(long, value_name = "R", conflicts_with = "runs", allow_negative_numbers = true)]
    precision: Option<f64>,
    /// List each node's chance of being reached
    #[arg(long)]
    probabilities: bool,
    /// List who activated whom, and when, in one run
    #[arg(long)]
    trace: bool,
    /// SIR, SIS: count the nodes in each state over time, with 5%, 50% and 95% quantiles
    #[arg(long)]
    curve: bool,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    graph: GraphFile,
}

impl Spread {
    pub(super) fn solve(&self, common: &Common) -> Result<SpreadAnswer, influmax::Error> {
        SpreadProblem::new(self.graph.path())
            .maybe(given(&self.seeds), SpreadProblem::seeds)
            .maybe(self.seeds_file.as_ref(), SpreadProblem::seeds_file)
            .precision(self.precision)
            .probabilities(self.probabilities)
            .trace(self.trace)
            .curve(self.curve)
            .random_source(self.random_source)
            .plot(common.output.wants_plot())
            .model(self.model.model())
            .weights(self.graph.options.weights)
            .files(self.graph.files(common))
            .rng_seed(common.rng_seed)
            .ranks(&common.ranks)
            .limits(common.limits("runs", None))
            .solve()
    }
}
