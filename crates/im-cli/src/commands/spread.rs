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
    pub(super) fn solve(&self, common: &Common) -> Result<SpreadAnswer, influmax::Error> {
        SpreadProblem::new(self.graph.path())
            .maybe(given(&self.seeds), SpreadProblem::seeds)
            .maybe(self.seeds_file.as_ref(), SpreadProblem::seeds_file)
            .precision(self.precision)
            .probabilities(self.probabilities)
            .trace(self.trace)
            .model(self.model.model())
            .weights(self.graph.options.weights)
            .files(self.graph.files(common))
            .rng_seed(common.rng_seed)
            .limits(common.limits("runs", None))
            .solve()
    }
}
