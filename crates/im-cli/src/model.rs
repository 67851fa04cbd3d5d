//! The flags of the diffusion models.

use std::path::PathBuf;

use influmax::problems::{Configure, Model, ModelKind};

use crate::common::choice;

#[derive(clap::Args)]
#[command(next_help_heading = "Model options")]
pub(crate) struct ModelOptions {
    /// How influence spreads [default: gip]
    #[arg(long, value_parser = choice::<ModelKind>())]
    model: Option<ModelKind>,
    /// End every cascade after this many steps
    #[arg(long, value_name = "N", visible_alias = "deadline")]
    max_steps: Option<usize>,
    /// IC, LT: a table of node, value; nodes that it leaves out are worth 0 [default: 1 each]
    #[arg(long, value_name = "CSV")]
    values: Option<PathBuf>,
    /// IC, LT: simulations for each set [default: 10000 for spread, 1000 in a search]
    #[arg(long, value_name = "N")]
    runs: Option<u64>,
    /// GIP: how many barely active neighbours activate a node (θl) [default: 2]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    lower_threshold: Option<f64>,
    /// GIP: how many barely active neighbours saturate a node (θh) [default: 50]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    upper_threshold: Option<f64>,
    /// GIP: a table of node, lower, upper: the thresholds of nodes that have their own
    #[arg(long, value_name = "CSV")]
    thresholds: Option<PathBuf>,
    /// GIP: the share of its worth that influence loses in each step (γ) [default: 0]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    discount: Option<f64>,
    /// GIP: the norm of the discounted state at which a cascade ends (ε) [default: 0.1]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    cutoff: Option<f64>,
    /// GIP: count the seeds themselves in the value, as IC and LT always do
    #[arg(long)]
    count_seeds: bool,
}

impl ModelOptions {
    pub(crate) fn model(&self) -> Model {
        Model::default()
            .kind(self.model)
            .max_steps(self.max_steps)
            .maybe(self.values.as_ref(), Model::values_file)
            .runs(self.runs)
            .lower_threshold(self.lower_threshold)
            .upper_threshold(self.upper_threshold)
            .maybe(self.thresholds.as_ref(), Model::thresholds_file)
            .discount(self.discount)
            .cutoff(self.cutoff)
            .count_seeds(self.count_seeds)
    }
}
