//! `influmax allocate`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use influmax::core::check;
use influmax::graph::table::Column;
use influmax::submodular::allocation::{
    self, Allocation, Appraisal, Comparison, Instance, Objective, Uncertainty, WorstCase,
};
use serde_json::{Value, json};

use crate::common::{Common, Configure};
use crate::plot::Panel;
use crate::progress;
use crate::report::{Report, rounded};

const CHANNEL: Column = Column::label("channel").or(&["name", "id"]);
const PRICE: Column = Column::optional("price").or(&["cost"]);
const CAP: Column = Column::optional("cap").or(&["max", "limit"]);

/// The plans and the objectives, in the order of a comparison.
const NAMES: [&str; 3] = ["nominal", "expected", "robust"];

#[derive(clap::Args)]
pub(crate) struct Allocate {
    /// A table of channel, customer, and successes, failures or probability[, lower]
    #[arg(value_name = "CSV")]
    path: PathBuf,
    /// The total to spend
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    budget: f64,
    /// What to plan for [default: robust with --uncertainty, else expected]
    #[arg(long)]
    objective: Option<Goal>,
    /// How wrong the estimates may be: dnorm:G or ellipsoid:G [default: dnorm at 5% of the edges]
    #[arg(long, value_name = "SET")]
    uncertainty: Option<Uncertainty>,
    /// A table of channel, price, cap [default: price 1, no cap]
    #[arg(long, value_name = "FILE")]
    channels: Option<PathBuf>,
    /// Also show all three plans under all three objectives; --plot implies it
    #[arg(long)]
    compare: bool,
    /// List the probabilities that the adversary chooses against the plan
    #[arg(long)]
    adversary: bool,
    /// How to find a robust plan
    #[arg(long, default_value = "auto")]
    method: Method,
    /// The spacing of the subgradient method's grid
    #[arg(long, value_name = "DELTA", default_value_t = 0.05, allow_negative_numbers = true)]
    fineness: f64,
    /// End the solver after this many steps [default: 2000; 200 for subgradient]
    #[arg(long, value_name = "N")]
    max_iterations: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Goal {
    /// The estimates are right
    Nominal,
    /// The mean over the posterior
    Expected,
    /// The worst case
    Robust,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// A bundle method against the exact adversary
    Auto,
    /// The paper's method, against an adversary on a grid
    Subgradient,
}

impl Allocate {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let instance = common
            .files
            .open(&self.path, Instance::COLUMNS, |table| Ok(Instance::from_table(table)?))?;
        instance.notes().iter().for_each(|note| report.assume(note));
        let (channels, customers) = (instance.channels().len(), instance.customers().len());
        let edges = instance.edges().len();
        report.line(
            "read",
            format_args!("{channels} channels, {customers} customers, {edges} edges"),
        );
        let solver = self.solver(&instance, common, report)?;
        common.end_of_input()?;
        let compare = self.compare || common.output.wants_plot();
        let goal = self.objective.unwrap_or(if self.uncertainty.is_some() {
            Goal::Robust
        } else {
            Goal::Expected
        });
        report.assume(format!("the {} objective", NAMES[goal as usize]));
        if goal == Goal::Expected && !instance.has_posterior() {
            report.assume(
                "estimates have no posterior, so the expected influence is the nominal one",
            );
        }
        let has_adversary =
            goal == Goal::Robust || compare || self.adversary || self.uncertainty.is_some();
        let uncertainty =
            self.uncertainty.unwrap_or(Uncertainty::DNorm(instance.edges().len() as f64 / 20.0));
        ensure!(
            matches!(self.method, Method::Auto) || goal == Goal::Robust || compare,
            "--method subgradient needs --objective robust"
        );
        if has_adversary {
            report.assume(format!("uncertainty {uncertainty}"));
        }

        let started = Instant::now();
        let comparison = compare.then(|| solver.compare(&instance, uncertainty)).transpose()?;
        let objective = [Objective::Nominal, Objective::Expected, Objective::Robust(uncertainty)]
            [goal as usize];
        let plan = match &comparison {
            Some(comparison) => comparison.named()[goal as usize].1.plan.clone(),
            None => solver.objective(objective).run(&instance)?,
        };
        report.amounts(
            "allocation",
            &["channel", "amount"],
            named(&instance, &plan).filter(|&(_, amount)| amount > 0.0).collect(),
        );
        report.number("value", plan.value).bound(Some(plan.bound)).number("spent", plan.spent);
        if self.adversary || (has_adversary && goal != Goal::Robust) {
            let time_left = common.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
            let attack = WorstCase::new(uncertainty)
                .limits(progress::limits("splits", time_left, None))
                .run(&instance, &plan.amounts)?;
            report.number("worst_case", attack.bound);
            if self.adversary {
                describe_attack(&instance, &attack.failures, report)?;
            }
        }
        comparison.iter().for_each(|comparison| describe_comparison(&instance, comparison, report));
        report
            .entry("iterations", plan.iterations)
            .entry("stop", plan.stop)
            .seconds(started.elapsed());
        if let Some(comparison) = comparison.filter(|_| common.output.wants_plot()) {
            report.draw(Panel::progress(&plan.trace, "iterations", plan.iterations));
            report.draw(side_by_side(&instance, &comparison));
        }
        Ok(())
    }

    fn solver(
        &self,
        instance: &Instance,
        common: &Common,
        report: &mut Report,
    ) -> Result<allocation::Allocate<'static>> {
        let count = instance.channels().len();
        let (mut prices, mut caps, mut is_listed) =
            (vec![1.0; count], vec![f64::INFINITY; count], vec![false; count]);
        if let Some(path) = &self.channels {
            common.files.rows(path, &[CHANNEL, PRICE, CAP], report, |row| {
                let channel =
                    row.distinct_node(CHANNEL, instance.channels(), &mut is_listed)? as usize;
                prices[channel] = row.checked(PRICE, check::non_negative)?.unwrap_or(1.0);
                caps[channel] = row.checked(CAP, check::non_negative)?.unwrap_or(f64::INFINITY);
                Ok(())
            })?;
            let says_something =
                prices.iter().zip(&caps).any(|pair| pair != (&1.0, &f64::INFINITY));
            if !says_something {
                report.assume(format!("{} sets no price other than 1, and no cap", path.display()));
            }
        }
        Ok(allocation::Allocate::new(self.budget)
            .prices(prices)
            .caps(caps)
            .method(match self.method {
                Method::Auto => allocation::Method::Auto,
                Method::Subgradient => allocation::Method::Subgradient {
                    fineness: self.fineness,
                    inner_iterations: 100,
                },
            })
            .maybe(common.tolerance, allocation::Allocate::tolerance)
            .limits(progress::limits("iterations", common.time_limit, self.max_iterations)))
    }
}

fn named(instance: &Instance, plan: &Allocation) -> impl Iterator<Item = (String, f64)> {
    instance.channels().iter().map(str::to_owned).zip(plan.amounts.iter().copied())
}

fn describe_attack(instance: &Instance, failures: &[f64], report: &mut Report) -> Result<()> {
    let (mut rows, mut lines) = (Vec::new(), Vec::new());
    for (edge, &failure) in
        instance.edges().iter().zip(failures).filter(|&(edge, &failure)| failure > edge.failure)
    {
        let names =
            instance.channels().get(edge.channel).zip(instance.customers().get(edge.customer));
        let ((channel, customer), estimate, probability) =
            (names.context("an edge has no name")?, 1.0 - edge.failure, 1.0 - failure);
        lines.push(format!(
            "{channel} on {customer}: {} in place of {}",
            rounded(probability),
            rounded(estimate)
        ));
        rows.push(json!({"channel": channel, "customer": customer, "estimate": estimate, "probability": probability}));
    }
    report.key("adversary", rows).list("adversary", lines);
    Ok(())
}

fn describe_comparison(instance: &Instance, comparison: &Comparison, report: &mut Report) {
    let mut lines = Vec::new();
    let mut plans = serde_json::Map::new();
    for (name, &Appraisal { ref plan, nominal, expected, worst_case: worst, .. }) in
        comparison.named()
    {
        lines.push(vec![
            name.to_owned(),
            rounded(nominal),
            rounded(expected),
            rounded(worst),
            plan.stop.to_string(),
        ]);
        let allocation: Value = named(instance, plan).filter(|&(_, amount)| amount > 0.0).collect();
        plans.insert(name.to_owned(), json!({"nominal": nominal, "expected": expected, "worst_case": worst, "bound": plan.bound, "stop": plan.stop, "allocation": allocation}));
    }
    report.key("comparison", plans).grid(
        "comparison",
        &["plan", "nominal", "expected", "worst case", "stop"],
        lines.into_iter(),
    );
}

/// The three plans, on the channels that get the most.
fn side_by_side(instance: &Instance, comparison: &Comparison) -> Panel {
    const SHOWN: usize = 12;
    let total = |channel: usize| {
        comparison.named().iter().map(|(_, own)| own.plan.amounts[channel]).sum::<f64>()
    };
    let mut channels: Vec<(usize, &str)> = instance.channels().iter().enumerate().collect();
    channels.sort_by(|a, b| total(b.0).total_cmp(&total(a.0)));
    let title = if channels.len() > SHOWN {
        "The three plans, on the largest channels"
    } else {
        "The three plans"
    };
    channels.truncate(SHOWN);
    let series = comparison.named().map(|(name, Appraisal { plan, .. })| {
        (name.to_owned(), channels.iter().map(|&(channel, _)| plan.amounts[channel]).collect())
    });
    Panel::bars(
        title,
        "amount",
        channels.iter().map(|&(_, name)| name.to_owned()).collect(),
        series.into(),
    )
}
