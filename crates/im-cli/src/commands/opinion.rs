//! `influmax opinion`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use influmax::graph::Graph;
use influmax::opinion::{self, Agents, FriedkinJohnsen, Intervention, Persuade, random_ties};
use serde_json::Value;

use crate::common::{Common, Configure};
use crate::input::GraphFile;
use crate::plot::Panel;
use crate::progress;
use crate::report::{Report, rounded};

#[derive(clap::Args)]
pub(crate) struct Opinion {
    /// A table of agent, opinion, resistance[, min, max, weight] [default: random]
    #[arg(long, value_name = "CSV")]
    agents: Option<PathBuf>,
    /// How change is measured: 1 or more, inf, or 0 to count the agents changed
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
    /// How to choose the resistances
    #[arg(long, default_value = "auto")]
    method: Method,
    /// Where the descent begins
    #[arg(long, default_value = "both")]
    start: Start,
    /// Draw tie strengths as the paper does: uniform, and the same both ways
    #[arg(long, conflicts_with = "weights")]
    random_ties: bool,
    /// End the solver after this many steps
    #[arg(long, value_name = "N")]
    max_iterations: Option<u64>,
    #[command(flatten)]
    graph: GraphFile,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// Projected gradient descent; for --norm 0, hard thresholding and swaps
    Auto,
    /// Undo the flattest changes of the optimum without a budget
    GreedyUndo,
    /// Change the steepest agents
    GreedyChange,
    /// Undo the changes of the least heard agents
    ColumnSum,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Start {
    /// Both of the others, keeping the better end
    Both,
    /// The initial resistances
    Initial,
    /// The projection of the optimum without a budget
    Unbudgeted,
}

impl Opinion {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let graph = if self.random_ties {
            report.assume("tie strengths drawn uniformly from 0 to 1");
            random_ties(&self.graph.load_unweighted(common, report)?, common.rng_seed)?
        } else {
            self.graph.load(None, common, report)?
        };
        let agents = match &self.agents {
            Some(path) => common.files.table(path, Agents::COLUMNS, report, |table| {
                Ok(Agents::from_table(table, graph.labels())?)
            })?,
            None => {
                report.assume(
                    "no --agents: opinions and resistances drawn at random, by the paper's recipe",
                );
                Agents::random(graph.node_count(), common.rng_seed)
            }
        };
        report.assume(if self.maximize { "raising opinions" } else { "lowering opinions" });

        common.end_of_input()?;
        let started = Instant::now();
        let model = FriedkinJohnsen::new(&graph, agents).build()?;
        let labels = graph.labels();
        let found = self.solver(common).run(&model)?;
        let seconds = started.elapsed();

        report
            .number("initial_value", found.initial_value)
            .number("value", found.value)
            .bound(found.bound);
        report.number("budget", found.budget).number("spent", found.spent);
        let (old, new) = (&model.agents().resistances, &found.resistances);
        let mut changed: Vec<usize> =
            (0..old.len()).filter(|&agent| old[agent] != new[agent]).collect();
        changed.sort_by(|&a, &b| (new[b] - old[b]).abs().total_cmp(&(new[a] - old[a]).abs()));
        let change = |&agent: &usize| {
            let label = labels.get(agent as u32).unwrap_or_default();
            format!("{label}: {} to {}", rounded(old[agent]), rounded(new[agent]))
        };
        report.entry("changed", changed.len()).shortlist("resistance", changed.iter().map(change));
        if common.json || common.output.wants_file() {
            tabulate(&graph, model.agents(), &found, report);
            report.insert("resistance", labels.iter().zip(new.iter().copied()).collect::<Value>());
        }
        let is_heuristic = self.norm == 0.0 || self.method != Method::Auto;
        report.key("heuristic", is_heuristic).key("stationarity", found.stationarity);
        report.line(
            "evidence",
            match found.stationarity {
                _ if found.bound == Some(found.value) => "optimal: it reaches the bound".to_owned(),
                Some(size) if !is_heuristic => {
                    format!("stationary to {size:.1e}; the problem is not convex")
                }
                _ => "a heuristic: only the bound is proved".to_owned(),
            },
        );
        report.entry("iterations", found.iterations).entry("stop", found.stop).seconds(seconds);
        if common.output.wants_plot() {
            let series =
                [("before", &model.equilibrium(old)?.opinions[..]), ("after", &found.opinions[..])];
            report.draw(Panel::progress(&found.trace, "steps", found.iterations));
            report.draw(Panel::histogram("Opinions at equilibrium", "opinion", "agents", &series));
        }
        Ok(())
    }

    fn solver(&self, common: &Common) -> Persuade<'static> {
        let solver = match self.budget {
            Some(budget) => Persuade::new(self.norm, budget),
            None => Persuade::with_share(self.norm, self.budget_share.unwrap_or_default()),
        };
        solver
            .maximize(self.maximize)
            .method(match self.method {
                Method::Auto => opinion::Method::ProjectedGradient,
                Method::GreedyUndo => opinion::Method::GreedyUndo,
                Method::GreedyChange => opinion::Method::GreedyChange,
                Method::ColumnSum => opinion::Method::ColumnSum,
            })
            .start(match self.start {
                Start::Both => opinion::Start::Both,
                Start::Initial => opinion::Start::Initial,
                Start::Unbudgeted => opinion::Start::Unbudgeted,
            })
            .maybe(common.tolerance, Persuade::tolerance)
            .limits(progress::limits("steps", common.time_limit, self.max_iterations))
    }
}

/// The agents with their new resistances, in a table that `--agents` reads back.
fn tabulate(graph: &Graph, agents: &Agents, found: &Intervention, report: &mut Report) {
    let header = &[
        "agent",
        "opinion",
        "resistance",
        "min_resistance",
        "max_resistance",
        "weight",
        "equilibrium",
    ];
    let columns = [
        &agents.opinions,
        &found.resistances,
        &agents.min_resistances,
        &agents.max_resistances,
        &agents.weights,
        &found.opinions,
    ];
    let row = |(agent, label): (usize, &str)| {
        [label.into()].into_iter().chain(columns.map(|column| column[agent].into())).collect()
    };
    report.table(header, graph.labels().iter().enumerate().map(row));
}
