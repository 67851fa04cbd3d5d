//! `influmax seeds`.

use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;
use influmax::core::{Evaluator, Limits};
use influmax::direct_search::DirectSearch;
use influmax::prelude::*;

use super::Model;
use crate::common::{Common, Configure};
use crate::gip::{self, GipOptions};
use crate::input::{GraphFile, nodes_in};
use crate::progress;
use crate::report::Report;

/// How many restarts `auto` makes, unless told otherwise.
const AUTO_RESTARTS: usize = 4;

#[derive(clap::Args)]
pub(crate) struct Seeds {
    /// How influence spreads
    #[arg(long, default_value = "gip")]
    model: Model,
    /// Number of seeds
    #[arg(short, allow_negative_numbers = true)]
    k: usize,
    /// How to choose them
    #[arg(long, default_value = "auto")]
    method: Method,
    /// End the search after evaluating this many sets
    #[arg(long, value_name = "N")]
    max_evaluations: Option<u64>,
    /// The only nodes that may be seeds
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    candidates: Vec<String>,
    /// Direct search: the set to start from
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    start: Vec<String>,
    /// Direct search: further searches from pseudo-random sets [default: 4 for auto, else 0]
    #[arg(long, value_name = "N")]
    restarts: Option<usize>,
    /// Direct search: try exchanging up to D/2 seeds at once [default: 2]
    #[arg(long, value_name = "D")]
    distance: Option<usize>,
    #[command(flatten)]
    graph: GraphFile,
    #[command(flatten)]
    gip: GipOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// The best that influmax has for the model
    Auto,
    /// Network-aware direct search from the single-discount set
    Nads,
    /// Customized direct search from the Katz set
    Cds,
    /// Add the best node, k times
    Greedy,
    /// Highest out-degree
    Degree,
    /// Highest out-degree, not counting arcs to seeds
    SingleDiscount,
    /// Highest out-degree, discounted for neighbouring seeds at the mean weight
    DegreeDiscount,
    /// Highest Katz centrality
    Katz,
    /// Innermost core
    KCore,
    /// Highest collective influence at radius 3
    CollectiveInfluence,
    /// Highest PageRank
    Pagerank,
    /// A uniform sample
    Random,
}

/// What every method is given.
struct Task<'a> {
    graph: &'a Graph,
    objective: &'a dyn SetObjective,
    candidates: Option<Vec<NodeId>>,
    common: &'a Common,
}

impl Seeds {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let Model::Gip = self.model;
        let is_direct = matches!(self.method, Method::Auto | Method::Nads | Method::Cds);
        anyhow::ensure!(
            is_direct
                || (self.start.is_empty() && self.restarts.is_none() && self.distance.is_none()),
            "--start, --restarts and --distance need --method auto, nads or cds"
        );
        let graph = self.graph.load(Some(gip::USUAL_WEIGHTS), common, report)?;
        let candidates = listed(&graph, "--candidates", &self.candidates)?;
        let started = Instant::now();
        let model = self.gip.build(&graph, report)?;
        // No set is worth more than all nodes, so this names an overflow before a search meets it.
        model.spread(&graph.nodes().collect::<Vec<_>>())?;
        let found = self.choose(Task { graph: &graph, objective: &model, candidates, common })?;
        self.describe(&graph, &found, report);
        report.seconds(started.elapsed());
        Ok(())
    }

    fn choose(&self, task: Task) -> Result<Selection> {
        let heuristic = match self.method {
            Method::Auto => return self.search(Nads::new(self.k).restarts(AUTO_RESTARTS), task),
            Method::Nads => return self.search(Nads::new(self.k), task),
            Method::Cds => return self.search(Cds::new(self.k), task),
            Method::Greedy => return self.greedy(task),
            Method::Degree => Heuristic::Degree,
            Method::SingleDiscount => Heuristic::SingleDiscount,
            Method::DegreeDiscount => {
                let mean_weight = task.graph.total_weight() / task.graph.arc_count().max(1) as f64;
                Heuristic::DegreeDiscount { probability: mean_weight.min(1.0) }
            }
            Method::Katz => Heuristic::Katz,
            Method::KCore => Heuristic::KCore,
            Method::CollectiveInfluence => Heuristic::CollectiveInfluence { radius: 3 },
            Method::Pagerank => Heuristic::PageRank,
            Method::Random => Heuristic::Random { rng_seed: task.common.rng_seed },
        };
        let limits = progress::limits("scores", task.common.time_limit, None);
        let (seeds, stop) =
            heuristic.pick_within(task.graph, self.k, task.candidates.as_deref(), &limits)?;
        let mut evaluator =
            Evaluator::new(task.objective, task.graph.node_count(), &Limits::default())?;
        let value = evaluator.value(&seeds)?;
        Ok(evaluator.finish(seeds, value, stop))
    }

    fn search<const AWARE: bool>(
        &self,
        search: DirectSearch<AWARE>,
        task: Task,
    ) -> Result<Selection> {
        let start = listed(task.graph, "--start", &self.start)?;
        let is_barred = |node: &&NodeId| {
            task.candidates.as_ref().is_some_and(|allowed| !allowed.contains(node))
        };
        if let Some(&node) = start.iter().flatten().find(is_barred) {
            anyhow::bail!("--start: {:?} is not among the candidates", task.graph.label(node));
        }
        Ok(search
            .maybe(start, DirectSearch::start)
            .maybe(task.candidates, DirectSearch::candidates)
            .maybe(self.restarts, DirectSearch::restarts)
            .maybe(self.distance, DirectSearch::distance)
            .rng_seed(task.common.rng_seed)
            .limits(self.limits(task.common))
            .run(task.graph, task.objective)?)
    }

    fn greedy(&self, task: Task) -> Result<Selection> {
        let greedy = Greedy::new(self.k).maybe(task.candidates, Greedy::candidates);
        Ok(greedy.limits(self.limits(task.common)).run(task.graph, task.objective)?)
    }

    fn limits(&self, common: &Common) -> Limits<'static> {
        progress::limits("evaluations", common.time_limit, self.max_evaluations)
    }

    fn describe(&self, graph: &Graph, found: &Selection, report: &mut Report) {
        let labels = graph.labels_of(&found.seeds);
        report.line("seeds", labels.join(",")).key("seeds", labels).number("value", found.value);
        if let Some(method) = self.method.to_possible_value() {
            report.entry("method", method.get_name());
        }
        let scope = if self.candidates.is_empty() { "" } else { " among the candidates" };
        report.key("proved_distance", found.proved_distance).line(
            "evidence",
            match found.proved_distance.map(|distance| distance / 2) {
                None => "none: a better set may be one swap away".to_owned(),
                Some(1) => format!("no single swap{scope} improves this set"),
                Some(swaps) => {
                    format!("no exchange of up to {swaps} seeds{scope} improves this set")
                }
            },
        );
        if found.value == 0.0 {
            report.line("note", "these seeds reach nobody; it takes as many as --lower-threshold with a common neighbour");
        }
        report.entry("evaluations", found.evaluations).entry("stop", found.stop);
    }
}

/// The nodes that an optional flag lists.
fn listed(graph: &Graph, flag: &str, lists: &[String]) -> Result<Option<Vec<NodeId>>> {
    (!lists.is_empty()).then(|| nodes_in(graph, flag, lists)).transpose()
}
