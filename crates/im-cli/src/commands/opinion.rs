//! `influmax opinion`.

use std::path::PathBuf;

use influmax::opinion::{Method, Start};
use influmax::problems::{Configure, OpinionAnswer, OpinionProblem};

use crate::common::{Common, choice};
use crate::input::GraphFile;

#[derive(clap::Args)]
pub(crate) struct Opinion {
    /// A table of agent, opinion[, resistance, min, max, weight], on any scale of opinions [default: random]
    #[arg(long, value_name = "CSV")]
    agents: Option<PathBuf>,
    /// How change is measured: the p of a norm, inf, or 0 to count the agents changed
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    norm: f64,
    /// The most change allowed, in that norm
    #[arg(
        long,
        value_name = "K",
        allow_negative_numbers = true,
        required_unless_present = "budget_share"
    )]
    budget: Option<f64>,
    /// The budget as a share of what the optimum without a budget would change
    #[arg(long, value_name = "C", allow_negative_numbers = true, conflicts_with = "budget")]
    budget_share: Option<f64>,
    /// Raise opinions [default: lower them]
    #[arg(long)]
    maximize: bool,
    /// How to choose the resistances [default: auto]
    #[arg(long, value_parser = choice::<Method>())]
    method: Option<Method>,
    /// Where the descent begins [default: both]
    #[arg(long, value_parser = choice::<Start>())]
    start: Option<Start>,
    /// Draw tie strengths as the paper does: uniform, and the same both ways
    #[arg(long, conflicts_with = "weights")]
    random_ties: bool,
    /// End the solver after this many steps
    #[arg(long, value_name = "N")]
    max_iterations: Option<u64>,
    #[command(flatten)]
    graph: GraphFile,
}

impl Opinion {
    pub(super) fn solve(&self, common: &Common) -> Result<OpinionAnswer, influmax::Error> {
        OpinionProblem::new(self.graph.path())
            .maybe(self.agents.as_ref(), OpinionProblem::agents_file)
            .norm(self.norm)
            .budget(self.budget)
            .budget_share(self.budget_share)
            .maximize(self.maximize)
            .method(self.method)
            .start(self.start)
            .random_ties(self.random_ties)
            .tolerance(common.tolerance)
            .weights(self.graph.options.weights)
            .plot(common.output.wants_plot())
            .files(self.graph.files(common))
            .rng_seed(common.rng_seed)
            .limits(common.limits("steps", self.max_iterations))
            .solve()
    }
}
