//! What every method of choosing seeds is given.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use influmax::prelude::*;

use crate::common::Common;
use crate::input::GraphFile;
use crate::model::{Model, ModelOptions};
use crate::nodes::{self, COST};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct TaskOptions {
    /// Number of seeds to choose
    #[arg(short, allow_negative_numbers = true, required_unless_present = "budget")]
    pub(super) k: Option<usize>,
    /// In place of -k, the most that the seeds may cost
    #[arg(
        long,
        value_name = "B",
        conflicts_with = "k",
        requires = "costs",
        allow_negative_numbers = true
    )]
    pub(super) budget: Option<f64>,
    /// A table of node, cost; nodes that it leaves out cannot be bought
    #[arg(long, value_name = "CSV", conflicts_with = "k", requires = "budget")]
    costs: Option<PathBuf>,
    /// The only nodes that may be seeds
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    candidates: Vec<String>,
    /// The same, from a table with a label in each row
    #[arg(long, value_name = "FILE", conflicts_with = "candidates")]
    candidates_file: Option<PathBuf>,
    /// Seeds that are chosen already, on top of -k or the budget
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    chosen: Vec<String>,
    /// The same, from a table with a label in each row
    #[arg(long, value_name = "FILE", conflicts_with = "chosen")]
    chosen_file: Option<PathBuf>,
    /// End the search after evaluating, or sampling, this many sets
    #[arg(long, value_name = "N")]
    pub(super) max_evaluations: Option<u64>,
    /// Sampling: prove at least 1 − 1/e − E of the optimum [default: 0.1]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    pub(super) epsilon: Option<f64>,
    /// Sampling: the chance that the proof is wrong [default: 1/nodes, at most 0.01]
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    pub(super) delta: Option<f64>,
    /// Sampling: the most memory for samples [default: 2000]
    #[arg(long, value_name = "MB")]
    pub(super) memory_limit: Option<usize>,
    /// Direct search: the set to start from
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    start: Vec<String>,
    /// Direct search: further searches from pseudo-random sets [default: 0]
    #[arg(long, value_name = "N")]
    pub(super) restarts: Option<usize>,
    /// Direct search: try exchanging up to D/2 seeds at once [default: 2]
    #[arg(long, value_name = "D")]
    pub(super) distance: Option<usize>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    graph: GraphFile,
}

pub(crate) struct Task<'a> {
    pub(super) flags: &'a TaskOptions,
    pub(super) common: &'a Common,
    pub(super) graph: Graph,
    pub(super) model: Model,
    pub(super) candidates: Option<Vec<NodeId>>,
    pub(super) chosen: Vec<NodeId>,
    pub(super) start: Option<Vec<NodeId>>,
    pub(super) costs: Option<Vec<f64>>,
    /// How long it took to build the model.
    pub(super) set_up: Duration,
}

impl TaskOptions {
    pub(super) fn load<'a>(&'a self, common: &'a Common, report: &mut Report) -> Result<Task<'a>> {
        let graph = self.graph.load(self.model.usual_weights(), common, report)?;
        let mut listed = |flag, lists, file: &Option<PathBuf>| {
            nodes::listed(&graph, flag, lists, file.as_deref(), common, report)
        };
        let mut candidates = listed("--candidates", &self.candidates, &self.candidates_file)?;
        let chosen = listed("--chosen", &self.chosen, &self.chosen_file)?.unwrap_or_default();
        let start = listed("--start", &self.start, &None)?;
        let is_barred = |node: &&NodeId| candidates.as_ref().is_some_and(|all| !all.contains(node));
        if let Some(&node) = start.iter().flatten().find(is_barred) {
            bail!("--start: {:?} is not among the candidates", graph.label(node));
        }
        let mut costs = None;
        if let Some(path) = &self.costs {
            let known = nodes::numbers(&graph, path, COST, "cannot be bought", common, report)?;
            if known.contains(&None) {
                let allowed = candidates.get_or_insert_with(|| graph.nodes().collect());
                allowed.retain(|&node| known[node as usize].is_some());
                anyhow::ensure!(
                    !allowed.is_empty(),
                    "no candidate has a cost in {}",
                    path.display()
                );
            }
            costs = Some(known.into_iter().map(Option::unwrap_or_default).collect());
        }

        let started = Instant::now();
        let model = self.model.build(&graph, common, report)?;
        if let Model::Gip(model) = &model {
            // No set is worth more than all nodes, so this names an overflow before a search meets it.
            model.spread(&graph.nodes().collect::<Vec<_>>())?;
        }
        let set_up = started.elapsed();
        common.end_of_input()?;
        Ok(Task { flags: self, common, graph, model, candidates, chosen, start, costs, set_up })
    }
}

impl Task<'_> {
    /// Simulates the seeds if their value is missing, rough, or flattered by the runs that chose them.
    pub(super) fn remeasure(&self, found: &mut Selection) -> Result<()> {
        // On a small graph a close estimate costs nothing.
        let is_large = self.graph.node_count() + self.graph.arc_count() > 1000;
        let is_sound = match self.model {
            Model::Gip(_) => !found.value.is_nan(),
            Model::Cascade(_) => {
                is_large && found.std_error.is_some_and(|error| error < found.value / 2.0)
            }
        };
        if is_sound {
            return Ok(());
        }
        // A guarantee on a search's own runs proves nothing of the spread.
        found.guarantee = found.guarantee.filter(|_| found.std_error.is_some());
        let (value, std_error) = self.model.measure(&found.seeds, self.common)?;
        let scale = value / found.value;
        found.prefix_values = found
            .prefix_values
            .iter()
            .map(|part| (part * scale).min(value))
            .filter(|_| scale.is_finite())
            .collect();
        (found.value, found.std_error, found.bound) =
            (value, std_error, found.bound.map(|bound| bound.max(value)));
        Ok(())
    }

    /// The value of the first seeds, for each number of them. Seeds that came in no order go best first.
    pub(super) fn curve(&self, found: &Selection) -> Result<Vec<(f64, f64)>> {
        const MOST_POINTS: usize = 50;
        let (objective, seeds) = (self.model.objective(), &found.seeds[..]);
        let values = match seeds.len() {
            count if found.prefix_values.len() == count => found.prefix_values.clone(),
            count @ ..=MOST_POINTS => {
                Greedy::new(count).candidates(seeds).run(&self.graph, objective)?.prefix_values
            }
            count => {
                let sizes = (0..=MOST_POINTS).map(|point| point * count / MOST_POINTS);
                return Ok(sizes
                    .map(|size| (size as f64, objective.value(&seeds[..size])))
                    .collect());
            }
        };
        Ok([0.0]
            .into_iter()
            .chain(values)
            .enumerate()
            .map(|(size, value)| (size as f64, value))
            .collect())
    }
}
