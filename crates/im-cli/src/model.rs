//! The flags of the diffusion models.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use influmax::core::Limits;
use influmax::prelude::*;

use crate::common::{Common, Configure};
use crate::nodes::{self, VALUE};
use crate::report::Report;

#[derive(clap::Args)]
#[command(next_help_heading = "Model options")]
pub(crate) struct ModelOptions {
    /// How influence spreads
    #[arg(long, default_value = "gip")]
    model: Kind,
    /// End every cascade after this many steps
    #[arg(long, value_name = "N", visible_alias = "deadline")]
    max_steps: Option<usize>,
    /// IC, LT: a table of node, value; nodes that it leaves out are worth 0 [default: 1 each]
    #[arg(long, value_name = "CSV")]
    values: Option<PathBuf>,
    /// IC, LT: simulations for each set [default: 10000 for spread, 1000 in a search]
    #[arg(long, value_name = "N")]
    pub(crate) runs: Option<u64>,
    /// GIP: how many barely active neighbours activate a node (θl) [default: 2]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    lower_threshold: Option<f64>,
    /// GIP: how many barely active neighbours saturate a node (θh) [default: 50]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    upper_threshold: Option<f64>,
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

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// General Information Propagation
    Gip,
    /// Independent cascade
    Ic,
    /// Linear threshold
    Lt,
}

#[expect(clippy::large_enum_variant, reason = "a run has one model")]
pub(crate) enum Model {
    Gip(GipModel),
    Cascade(CascadeModel),
}

impl ModelOptions {
    /// The weights of the papers' experiments.
    pub(crate) fn usual_weights(&self) -> Option<WeightScheme> {
        Some(match self.model {
            Kind::Gip => WeightScheme::Constant(0.1),
            Kind::Ic | Kind::Lt => WeightScheme::WeightedCascade,
        })
    }

    pub(crate) fn build(
        &self,
        graph: &Graph,
        common: &Common,
        report: &mut Report,
    ) -> Result<Model> {
        let (cascade, name) = match self.model {
            Kind::Gip => return self.gip(graph, report).map(Model::Gip),
            Kind::Ic => (Cascade::independent(graph), "independent cascade"),
            Kind::Lt => (Cascade::linear_threshold(graph), "linear threshold"),
        };
        let numbers = [self.lower_threshold, self.upper_threshold, self.discount, self.cutoff];
        ensure!(
            numbers.iter().all(Option::is_none),
            "--lower-threshold, --upper-threshold, --discount and --cutoff need --model gip"
        );
        report.assume(format!("{name}, seeds counted"));
        let mut cascade = cascade.maybe(self.max_steps, Cascade::max_steps);
        if let Some(path) = &self.values {
            let values = nodes::numbers(graph, path, VALUE, "are worth 0", common, report)?;
            cascade = cascade.node_values(Vec::from_iter(values.iter().map(|v| v.unwrap_or(0.0))));
        }
        Ok(Model::Cascade(
            cascade.maybe(self.runs, Cascade::runs).rng_seed(common.rng_seed).build()?,
        ))
    }

    fn gip(&self, graph: &Graph, report: &mut Report) -> Result<GipModel> {
        ensure!(
            self.values.is_none() && self.runs.is_none(),
            "--values and --runs need --model ic or lt"
        );
        let (lower, upper) =
            (self.lower_threshold.unwrap_or(2.0), self.upper_threshold.unwrap_or(50.0));
        let (discount, cutoff) = (self.discount.unwrap_or(0.0), self.cutoff.unwrap_or(0.1));
        let counted = if self.count_seeds { "counted" } else { "not counted" };
        report.assume(format!(
            "GIP with thresholds {lower} and {upper}, discount {discount}, cutoff {cutoff}, seeds {counted}"
        ));
        let gip = Gip::new(graph)
            .lower_threshold(lower)
            .upper_threshold(upper)
            .discount(discount)
            .cutoff(cutoff)
            .count_seeds(self.count_seeds);
        Ok(gip.maybe(self.max_steps, Gip::max_steps).build()?)
    }
}

impl Model {
    pub(crate) fn objective(&self) -> &dyn SetObjective {
        match self {
            Self::Gip(model) => model,
            Self::Cascade(model) => model,
        }
    }

    /// The value of `seeds`, and its standard error if it comes from runs that no search has seen.
    pub(crate) fn measure(&self, seeds: &[NodeId], common: &Common) -> Result<(f64, Option<f64>)> {
        match self {
            Self::Gip(model) => Ok((model.spread(seeds)?, None)),
            Self::Cascade(model) => {
                let time = common.time_limit.map(|limit| limit / 20);
                let limits = Limits::default().work(100_000).maybe(time, Limits::time);
                let simulate = Simulate::new(seeds).precision(1e-3).rng_seed(common.rng_seed);
                let estimate = simulate.limits(limits).run(model)?;
                Ok((estimate.value, Some(estimate.std_error)))
            }
        }
    }
}
