//! The flags of the GIP model.

use anyhow::Result;
use influmax::diffusion::{Gip, GipModel};
use influmax::graph::{Graph, WeightScheme};

use crate::common::Configure;
use crate::report::Report;

/// The weights of the paper's experiments.
pub(crate) const USUAL_WEIGHTS: WeightScheme = WeightScheme::Constant(0.1);

#[derive(clap::Args)]
#[command(next_help_heading = "GIP options")]
pub(crate) struct GipOptions {
    /// How many barely active neighbours activate a node (θl)
    #[arg(long, value_name = "X", default_value_t = 2.0, allow_negative_numbers = true)]
    lower_threshold: f64,
    /// How many barely active neighbours saturate a node (θh)
    #[arg(long, value_name = "X", default_value_t = 50.0, allow_negative_numbers = true)]
    upper_threshold: f64,
    /// The share of its worth that influence loses in each step (γ)
    #[arg(long, value_name = "X", default_value_t = 0.0, allow_negative_numbers = true)]
    discount: f64,
    /// The norm of the discounted state at which a cascade ends (ε)
    #[arg(long, value_name = "X", default_value_t = 0.1, allow_negative_numbers = true)]
    cutoff: f64,
    /// End every cascade after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,
    /// Count the seeds themselves in the value
    #[arg(long)]
    count_seeds: bool,
}

impl GipOptions {
    pub(crate) fn build(&self, graph: &Graph, report: &mut Report) -> Result<GipModel> {
        let Self { lower_threshold, upper_threshold, discount, cutoff, max_steps, count_seeds } =
            *self;
        let counted = if count_seeds { "counted" } else { "not counted" };
        report.assume(format!(
            "GIP with thresholds {lower_threshold} and {upper_threshold}, discount {discount}, \
             cutoff {cutoff}, seeds {counted}"
        ));
        let gip = Gip::new(graph)
            .lower_threshold(lower_threshold)
            .upper_threshold(upper_threshold)
            .discount(discount)
            .cutoff(cutoff)
            .count_seeds(count_seeds);
        Ok(gip.maybe(max_steps, Gip::max_steps).build()?)
    }
}
