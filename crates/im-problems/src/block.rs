//! Which nodes should be kept from passing a spread on.

use std::fmt;
use std::time::Instant;

use im_core::{Ranks, Stop};
use im_diffusion::CascadeModel;
use im_files::{Frame, Source, say};
use im_graph::Graph;
use im_submodular::{Block, Blocking};

use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::input::nodes::{NodeList, NodeNumbers};
use crate::model::{
    LEAST_SCORE_RUNS, MOST_SCORE_RUNS, Offer, RANDOM_SOURCE, estimate, keep_open, runs_within,
};
use crate::options::{Configure, options};
use crate::reach::Reach;
use crate::report::Report;
use crate::{Answer, Error, Files, Input, Model, ModelKind, Weights};

/// The spreads before and after come from at most about so many activations.
const SCORE_ACTIVATIONS: f64 = 5e7;

options! {
    use quota, graph;
    /// Chooses the nodes whose removal leaves the least spread: [`k`](Self::k) of them, or those that a
    /// [`budget`](Self::budget) buys.
    ///
    /// ```
    /// use im_graph::{Direction, Graph};
    /// use im_problems::{BlockProblem, Model};
    ///
    /// let contacts = [("ana", "ben"), ("ben", "cai"), ("ben", "dee"), ("ana", "eli")];
    /// let graph = Graph::builder(Direction::Undirected).build(contacts)?;
    /// let flu = Model::sir().infection_rate(2.0);
    /// let answer = BlockProblem::new(graph).model(flu).sources(["ana"]).k(1).solve()?;
    /// assert_eq!(answer.blocked, ["ben"]);
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    #[doc(alias("immunization", "influence minimization"))]
    pub struct BlockProblem<'a> {
        "Choice" {
            /// Where the spread starts. Sources are never blocked. The default is one random node in each run, which is
            /// the question of whom to immunize.
            pub sources | sources_file: NodeList,
        }
    }
    limits max_evaluations: "evaluations of blocked sets";
    groups { model: Model<'a>, files: Files }
}

/// The nodes to block, and the spread with and without them on runs that played no part in the choice.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BlockAnswer {
    /// The nodes' labels.
    pub blocked: Vec<String>,
    /// The spread without blocking them, sources included.
    pub initial_value: f64,
    /// Its standard error.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub initial_std_error: f64,
    /// The spread that is left.
    pub value: f64,
    /// What it counts, in words.
    pub unit: String,
    /// Its standard error.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub std_error: f64,
    /// What the nodes cost, if there was a budget.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub spent: Option<f64>,
    /// What is known of the choice, in words.
    pub evidence: String,
    /// Says if some or all of the choice is of no use, or if the search missed part of the question.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub note: Option<String>,
    /// How many runs the nodes were chosen on.
    pub runs: u64,
    /// How many blocked sets were evaluated on them.
    pub evaluations: u64,
    /// Why the search ended.
    pub stop: Stop,
    /// The time taken, without reading the graph.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) reach: Option<Reach>,
}

impl BlockProblem<'_> {
    /// Chooses the nodes, and scores them.
    ///
    /// # Errors
    /// If a file is not understood, a label is unknown, a source is blocked already, or an option is out of
    /// range or does not suit the model.
    pub fn solve(&self) -> Result<BlockAnswer, Error> {
        let Self { k, budget, weights, rng_seed, .. } = *self;
        let (mut reading, input) = self.open()?;
        let no_size = || {
            unsuitable(
                say!("block needs {models}, which have a final size"; models: ModelKind::offering(Offer::FinalSize)),
            )
        };
        if self.model.named().is_some_and(|kind| !kind.offers(Offer::FinalSize)) {
            return Err(no_size());
        }
        ensure(self.model.rivals.is_none(), say!("block does not take {rivals}"; rivals))?;
        let (graph, kind) = self.model.read_graph(
            &mut reading,
            &input,
            (weights, rng_seed),
            Some(ModelKind::Ic),
        )?;
        let model = self.model.clone().kind(kind);
        let sources = reading.optional_nodes(&graph, "sources", &self.sources)?;
        ensure(
            sources.as_ref().is_none_or(|all| !all.is_empty()),
            say!("{sources} lists no node"; sources),
        )?;
        let mut candidates = reading.optional_nodes(&graph, "candidates", &self.candidates)?;
        let costs = reading.costs(&graph, &self.costs, &mut candidates)?;

        let started = Instant::now();
        let built = model.build(&graph, rng_seed, &mut reading)?;
        let cascade = built.runs().ok_or_else(no_size)?;
        keep_open(&graph, cascade, &mut candidates)?;
        if sources.is_none() {
            reading.assume(RANDOM_SOURCE);
        }
        reading.check_used()?;
        let block = match costs.clone().zip(budget) {
            Some((costs, budget)) => Block::with_budget(costs, budget),
            None => Block::new(k.unwrap_or(0)),
        };
        let found = block
            .maybe(sources.as_ref(), Block::sources)
            .maybe(candidates, Block::candidates)
            .maybe(model.runs, Block::runs)
            .rng_seed(rng_seed)
            .limits(self.limits.clone())
            .run(&graph, cascade)?;

        let score = |model: &CascadeModel, value: f64| {
            let runs = runs_within(model, value, SCORE_ACTIVATIONS);
            let limits = self.limits.for_scoring(found.stop);
            let limits = limits.work(runs.clamp(LEAST_SCORE_RUNS, MOST_SCORE_RUNS));
            estimate(model, sources.as_deref(), rng_seed, &limits, &Ranks::default())
        };
        let before = score(cascade, found.initial_value)?;
        let after = score(&cascade.without(&found.blocked)?, found.value)?;
        let cost = |costs: Vec<f64>| {
            found.blocked.iter().fold(0.0, |sum, &node| sum + costs[node as usize])
        };
        Ok(BlockAnswer {
            blocked: found.blocked.iter().map(|&node| graph.label(node).to_owned()).collect(),
            initial_value: before.value,
            initial_std_error: before.std_error,
            value: after.value,
            unit: built.unit(),
            std_error: after.std_error,
            spent: costs.map(cost),
            evidence: "a heuristic, with no guarantee; both spreads come from fresh runs"
                .to_owned(),
            note: note(&found, model.has_deadline()),
            runs: found.runs,
            evaluations: found.evaluations,
            // Under a deadline a swap may still help.
            stop: match found.stop {
                Stop::LocalOptimum if model.has_deadline() => Stop::Complete,
                stop => stop,
            },
            seconds: started.elapsed().as_secs_f64(),
            assumptions: reading.assumptions,
            reach: Some(Reach::new((&graph, &*built), sources.as_deref(), rng_seed, &self.limits)),
        })
    }
}

fn note(found: &Blocking, has_deadline: bool) -> Option<String> {
    let waste = match (found.blocked.len(), found.idle) {
        (0, _) => Some("no candidate that would lower the spread is within the budget".to_owned()),
        (_, 0) => None,
        (_, idle) => Some(format!(
            "nodes that saved nothing in the search's runs, and only fill up k: the last {idle}"
        )),
    };
    let deadline = "the search does not see what a node saves by delaying others past the deadline";
    waste
        .into_iter()
        .chain(has_deadline.then(|| deadline.to_owned()))
        .reduce(|a, b| format!("{a}; {b}"))
}

impl fmt::Display for BlockAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Report::default()
            .line("blocked", self.blocked.join(","))
            .estimate("initial value", self.initial_value, Some(self.initial_std_error))
            .std_error("its std error", Some(self.initial_std_error))
            .value(self.value, Some(self.std_error), &self.unit)
            .number("spent", self.spent)
            .line("evidence", &self.evidence)
            .list("note", &self.note)
            .line("runs", self.runs)
            .line("evaluations", self.evaluations)
            .line("stop", self.stop)
            .finish(self.seconds, &self.assumptions, f)
    }
}

impl Answer for BlockAnswer {
    fn table(&self) -> Frame {
        Frame::new().labels("node", &self.blocked)
    }
}

#[cfg(feature = "front")]
impl crate::front::Ask for BlockProblem<'static> {
    type Answer = BlockAnswer;

    const WORK: &str = "sets";

    fn offers(option: &crate::options::Keyword) -> bool {
        option.section != "GIP" && !option.name.starts_with("rivals")
    }

    fn ask(mut self, call: &crate::front::Call) -> Result<BlockAnswer, Error> {
        call.apply(&mut self.files, &mut self.limits);
        self.solve()
    }
}
