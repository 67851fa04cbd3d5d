//! `influmax campaign`.

mod market;
mod sources;
mod users;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use influmax::core::Stop;
use influmax::frankwolfe::campaign::{CampaignModel, Method, Metrics, Plan, Portfolio, Utility};
use influmax::frankwolfe::{Momentum, Step, Variant};
use market::Market;

use crate::common::{Common, Configure};
use crate::input::GraphOptions;
use crate::plot::Panel;
use crate::progress;
use crate::report::{Report, rounded};

#[derive(clap::Args)]
#[group(id = "source", required = true, multiple = false)]
struct Source {
    /// A follower graph; with --directed, "u v" means that v follows u
    graph: Option<PathBuf>,
    /// A log with the columns `TweetID, TimeStamp, UserID, RetweetID`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Measured impressions: origin, viewer, share
    #[arg(long, value_name = "FILE")]
    impressions: Option<PathBuf>,
    /// Several platforms: platform, content, kind, file, users, platform weight, content weight
    #[arg(long, value_name = "FILE", conflicts_with = "users")]
    platforms: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct Campaign {
    #[command(flatten)]
    source: Source,
    /// The money for one period; several amounts give a sweep
    #[arg(
        long,
        value_name = "B",
        required = true,
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    budget: Vec<f64>,
    /// linear, log:DELTA, alpha:A, maxmin or s:MIDPOINT,STEEPNESS
    #[arg(long, default_value = "log:1000")]
    utility: Utility,
    /// The user who runs the campaign
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    advertiser: Option<String>,
    /// A table of users: user, price, rate, repost rate, cap, followers, weight, interests, utility
    #[arg(long, value_name = "FILE")]
    users: Option<PathBuf>,
    /// The platform has no reposting
    #[arg(long, conflicts_with_all = ["log", "impressions", "platforms"])]
    no_reposts: bool,
    /// Leave out smaller shares of a feed [default: 0 on small graphs, else 1e-4]
    #[arg(long, value_name = "T", conflicts_with = "impressions", allow_negative_numbers = true)]
    drop_below: Option<f64>,
    /// The period that the budget covers, in a log's unit of time [default: the whole log]
    #[arg(long, value_name = "TIME", conflicts_with_all = ["graph", "impressions"], allow_negative_numbers = true)]
    period: Option<f64>,
    /// Let a user's returns diminish across platforms, and not on each apart
    #[arg(long)]
    combine_platforms: bool,
    /// How to solve
    #[arg(long, default_value = "auto")]
    method: Solver,
    /// End the solver after this many steps [default: 100000]
    #[arg(long, value_name = "N")]
    max_iterations: Option<u64>,
    /// Posts that a user sees, for reporting impressions and sales [default: the utility's, else 10]
    #[arg(long, value_name = "DELTA", allow_negative_numbers = true)]
    delta: Option<f64>,
    /// The share of a feed above which its owner counts as reached
    #[arg(long, value_name = "X", default_value_t = 0.0, allow_negative_numbers = true)]
    reach_threshold: f64,
    #[command(flatten)]
    graph_options: GraphOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Solver {
    /// The fastest
    Auto,
    /// The paper's method, with line search
    FrankWolfe,
    /// Away-step Frank-Wolfe
    AwayStep,
    /// Pairwise Frank-Wolfe
    Pairwise,
    /// Projected gradient with backtracking
    ProjectedGradient,
    /// Accelerated projected gradient
    Accelerated,
    /// Mirror descent
    MirrorDescent,
    /// Whole users in order of impressions per cost
    RuleOfThumb,
}

impl From<Solver> for Method {
    fn from(solver: Solver) -> Self {
        match solver {
            Solver::Auto => Self::Auto,
            Solver::FrankWolfe => Self::FrankWolfe(Variant::Plain, Step::LineSearch),
            Solver::AwayStep => Self::FrankWolfe(Variant::AwayStep, Step::LineSearch),
            Solver::Pairwise => Self::FrankWolfe(Variant::Pairwise, Step::LineSearch),
            Solver::ProjectedGradient => Self::ProjectedGradient(Momentum::None),
            Solver::Accelerated => Self::ProjectedGradient(Momentum::Accelerated),
            Solver::MirrorDescent => Self::MirrorDescent,
            Solver::RuleOfThumb => Self::RuleOfThumb,
        }
    }
}

impl Campaign {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let market = Market::read(self, common, report)?;
        common.end_of_input()?;
        let started = Instant::now();
        let (model, interruption) = market.model(self, common, report)?;
        let solve = |budgets: &[f64]| {
            let time_left = common.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
            let solver = Portfolio::sweep(budgets)
                .method(self.method.into())
                .maybe(common.tolerance, Portfolio::tolerance);
            solver
                .limits(progress::limits("iterations", time_left, self.max_iterations))
                .run(&model)
        };
        let mut plans = solve(&self.budget)?;
        if let Some(stop) = interruption {
            // A bound for part of the impressions is none for the campaign.
            plans.iter_mut().for_each(|plan| (plan.stop, plan.bound) = (stop, None));
            report.line("evidence", "none: the impressions are incomplete");
        } else if plans.iter().any(|plan| plan.bound.is_none()) {
            report
                .line("evidence", "the utility is not concave, so the gap shows stationarity only");
        }

        if let Some(plan) = plans.last() {
            self.describe(&market, &model, plan, report)?;
        }
        let unreachable: Vec<&str> =
            model.unreachable().into_iter().map(|user| market.label(user)).collect();
        report.line("unreachable", unreachable.len()).key("unreachable", unreachable);
        if plans.len() > 1 {
            let as_json = |plan| {
                let mut part = Report::default();
                self.describe(&market, &model, plan, &mut part).map(|()| part.into_json())
            };
            let line = |plan: &Plan| {
                format!("{} gives {} ({})", plan.budget, rounded(plan.value), plan.stop)
            };
            report
                .key("sweep", plans.iter().map(as_json).collect::<Result<Vec<_>>>()?)
                .list("sweep", plans.iter().map(line));
        }
        report.seconds(started.elapsed());
        if common.output.wants_plot() {
            report.draw(
                plans
                    .last()
                    .and_then(|plan| Panel::progress(&plan.trace, "iterations", plan.iterations)),
            );
            if let [budget] = self.budget[..] {
                let smaller = solve(
                    &[0.02, 0.06, 0.125, 0.25, 0.375, 0.5, 0.75].map(|share| share * budget),
                )?;
                plans.extend(
                    smaller
                        .into_iter()
                        .filter(|plan| !matches!(plan.stop, Stop::TimeLimit | Stop::Cancelled)),
                );
            }
            plans.sort_by(|a, b| a.budget.total_cmp(&b.budget));
            let curve = plans.iter().map(|plan| (plan.budget, plan.value)).collect();
            report.draw(Panel::lines(
                "Utility against budget",
                "budget",
                "utility",
                vec![("value".into(), curve)],
            ));
        }
        Ok(())
    }

    fn describe(
        &self,
        market: &Market,
        model: &CampaignModel,
        plan: &Plan,
        report: &mut Report,
    ) -> Result<()> {
        report.amounts("participation", &["user", "participation"], market.participants(plan));
        report.number("value", plan.value).bound(plan.bound).number("gap", plan.gap);
        report.number("budget", plan.budget).number("spent", plan.spent);

        let own_delta = if let Utility::Log { delta } = self.utility { Some(delta) } else { None };
        let metrics = Metrics::new().maybe(self.delta.or(own_delta), Metrics::delta);
        let outcome =
            metrics.reach_threshold(self.reach_threshold).run(model, &plan.participation)?;
        report.number("impressions", outcome.impressions).number("sales", outcome.sales);
        report.entry("reach", outcome.reach);
        let tiers = [
            ("nano", outcome.nano_influencers),
            ("micro", outcome.micro_influencers),
            ("macro", outcome.macro_influencers),
        ];
        for (name, tier) in tiers {
            report
                .key(name, tier)
                .line(name, format_args!("{} paid {}", tier.count, rounded(tier.spent)));
        }
        report.entry("iterations", plan.iterations).entry("stop", plan.stop);
        Ok(())
    }
}
