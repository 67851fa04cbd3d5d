//! A seed problem with its data read and its model built.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use im_core::{Limits, NodeId, Score, Selection, Stop, check};
use im_diffusion::Estimate;
use im_files::say;
use im_graph::Graph;

use super::method::{Method, SeedMethod};
use super::problem::SeedProblem;
use super::samples::{Key, SeedSamples};
use crate::error::{ensure, unsuitable};
use crate::input::{Reading, digest};
use crate::model::{
    Diffusion, LEAST_SCORE_RUNS, MOST_SCORE_RUNS, Scored, estimate, keep_open, runs_within,
};
use crate::options::{Configure, Declared};
use crate::{Error, Model};

/// The columns in which `learn` writes the ends of the weights' intervals.
pub(super) const END_COLUMNS: [&str; 2] = ["low", "high"];

#[derive(Clone)]
pub(super) struct Task<'a> {
    pub(super) problem: &'a SeedProblem<'a>,
    pub(super) graph: Graph,
    /// The model as asked for, or as the data implies it.
    pub(super) posed: Model<'a>,
    pub(super) model: Arc<dyn Diffusion + 'a>,
    pub(super) candidates: Option<Vec<NodeId>>,
    /// Whether the user left some nodes out of the candidates.
    pub(super) is_restricted: bool,
    pub(super) chosen: Vec<NodeId>,
    pub(super) start: Option<Vec<NodeId>>,
    pub(super) costs: Option<Vec<f64>>,
    pub(super) rng_seed: u64,
    /// The samples to keep, and what they are of.
    pub(super) samples: Option<(SeedSamples, Key)>,
    /// When the reading ended.
    pub(super) started: Instant,
    /// Whether a reported value comes from runs that a limit ended before the horizon.
    pub(super) has_cut_score: Rc<Cell<bool>>,
}

impl<'a> Task<'a> {
    /// The `methods` are only compared between ranks.
    pub(super) fn new(
        problem: &'a SeedProblem<'a>,
        methods: &[Method],
    ) -> Result<(Self, Reading), Error> {
        let ((mut reading, input), rng_seed) = (problem.open()?, problem.rng_seed);
        input.check_shared(&problem.ranks)?;
        if problem.intervals {
            reading.read_later = &END_COLUMNS;
        }
        let (graph, kind) =
            problem.model.read_graph(&mut reading, &input, (problem.weights, rng_seed), None)?;
        let posed = problem.model.clone().kind(kind);
        let mut candidates = reading.optional_nodes(&graph, "candidates", &problem.candidates)?;
        let chosen = reading.optional_nodes(&graph, "chosen", &problem.chosen)?.unwrap_or_default();
        let start = reading.optional_nodes(&graph, "start", &problem.start)?;
        let is_barred = |node: &&NodeId| candidates.as_ref().is_some_and(|all| !all.contains(node));
        if let Some(&node) = start.iter().flatten().find(is_barred) {
            return Err(Error::invalid(
                "start",
                format!("{:?} is not among the candidates", graph.label(node)),
            ));
        }
        let costs = reading.costs(&graph, &problem.costs, &mut candidates)?;
        let is_restricted = candidates.is_some();

        let started = Instant::now();
        let (model, data) = reading.digesting(|reading| posed.build(&graph, rng_seed, reading));
        let model = model?;
        let samples = match &problem.samples {
            Some(samples) => Some((samples.clone(), ([digest(&graph), data], posed.texts()))),
            None => problem.target.map(|_| Default::default()),
        };
        if samples.as_ref().is_some_and(|(samples, key)| samples.are_of_another(key)) {
            reading.assume("the kept samples are of another graph or model, and are replaced");
        }
        model.check_search(&graph)?;
        if let Some(cascade) = model.runs() {
            let mut given = chosen.iter().chain(start.iter().flatten());
            if let Some(&node) = given.find(|&&node| !cascade.can_seed(node)) {
                let role = if cascade.blocked().contains(&node) { "blocked" } else { "a rival's" };
                return Err(unsuitable(format!(
                    "{:?} is {role}, and cannot be our seed too",
                    graph.label(node)
                )));
            }
            keep_open(&graph, cascade, &mut candidates)?;
        }
        reading.check_used()?;
        let methods = ("methods", Some(Vec::from_iter(methods.iter().map(Method::name)).join(",")));
        reading
            .check_ranks(&problem.ranks, &graph, || [problem.texts(), vec![methods]].concat())?;
        let task = Self {
            problem,
            graph,
            posed,
            model,
            candidates,
            is_restricted,
            chosen,
            start,
            costs,
            rng_seed,
            samples,
            started,
            has_cut_score: Rc::default(),
        };
        Ok((task, reading))
    }

    /// The seeds of `method`, with a fair value and the bound that can be had.
    pub(super) fn solve(&self, method: &Method) -> Result<Selection, Error> {
        let mut found = self.select(method)?;
        if !self.has_sound_value(method, &found) {
            self.rescore(&mut found, None)?;
        } else if let Some(runs) = self.spare_runs(&found) {
            self.rescore(&mut found, Some(runs))?;
        }
        self.certify(&mut found)?;
        Ok(found)
    }

    /// The candidates that are not chosen already.
    pub(super) fn open_candidates(&self) -> Vec<NodeId> {
        let mut open = self.candidates.clone().unwrap_or_else(|| self.graph.nodes().collect());
        open.retain(|node| !self.chosen.contains(node));
        open
    }

    pub(super) fn sort_by_arcs_for_cost(&self, nodes: &mut [NodeId]) {
        let cost =
            |node: NodeId| self.costs.as_ref().map_or(1.0, |costs| costs[node as usize].abs());
        let rate = |node| (self.graph.out_degree(node) + 1) as f64 / cost(node);
        nodes.sort_by(|&a, &b| rate(b).total_cmp(&rate(a)));
    }

    /// What the seeds cost, apart from those that were chosen already.
    pub(super) fn spent(&self, seeds: &[NodeId]) -> Option<f64> {
        let costs = self.costs.as_ref()?;
        let bought = seeds.iter().filter(|seed| !self.chosen.contains(seed));
        Some(bought.fold(0.0, |sum, &seed| sum + costs[seed as usize]))
    }

    /// Refuses seeds that are no answer to the problem.
    pub(super) fn check_rules(&self, name: &str, seeds: &[NodeId]) -> Result<(), Error> {
        check::node_set("the optimizer's seeds", seeds, self.graph.node_count())?;
        let options = self.problem;
        let is_allowed = |seed| {
            self.chosen.contains(seed)
                || self.candidates.as_ref().is_none_or(|all| all.contains(seed))
        };
        let rules = [
            (
                options.k.is_none_or(|k| seeds.len() == k.saturating_add(self.chosen.len())),
                "are not k in number",
            ),
            (
                self.chosen.iter().all(|seed| seeds.contains(seed)),
                "lack one that was chosen already",
            ),
            (seeds.iter().all(is_allowed), "are not all candidates"),
            (
                self.spent(seeds) <= options.budget.map(|most| most * (1.0 + 1e-9)),
                "exceed the budget",
            ),
        ];
        rules
            .iter()
            .try_for_each(|(holds, fault)| ensure(*holds, format!("the seeds of {name} {fault}")))
    }

    /// Refuses to answer 0 under a model that nobody chose, if no seeds would do better.
    pub(super) fn check_spreads(&self, method: &Method, found: &Selection) -> Result<(), Error> {
        let is_cut = matches!(found.stop, Stop::TimeLimit | Stop::WorkLimit | Stop::Cancelled);
        let is_best = found.bound == Some(0.0)
            || self.problem.k == Some(1)
            || matches!(method, Method::Named(SeedMethod::Auto)) && !is_cut;
        ensure(
            !(self.posed.is_unspecified() && found.value == 0.0 && is_best),
            say!("no seeds spread here under the default model, GIP, in which a node needs about two active \
             neighbours; pass {model}, in which one is enough"; model = "ic"),
        )
    }

    /// Whether a value is known, fairly precise, and not inflated by the runs that chose the seeds.
    fn has_sound_value(&self, method: &Method, found: &Selection) -> bool {
        // On a small graph a close estimate costs nothing.
        let is_large = self.graph.node_count() + self.graph.arc_count() > 1000;
        match method {
            Method::Own(..) => false,
            _ if self.model.has_fixed_runs() => {
                is_large && found.std_error.is_some_and(|error| error < found.value / 2.0)
            }
            _ => !found.value.is_nan(),
        }
    }

    /// How many simulations of the seeds would cost little beside the samples that chose them, if that is
    /// enough to be worth making. A run of a viral cascade tells far more than the samples that it equals.
    fn spare_runs(&self, found: &Selection) -> Option<u64> {
        const SAMPLES_PER_ACTIVATION: f64 = 5.0;
        const FREE_ACTIVATIONS: f64 = 1e6;
        const CLOSE: f64 = 1e-3;
        let is_close = found.std_error.is_some_and(|error| error <= CLOSE * found.value);
        let model = self.model.runs().filter(|_| !is_close)?;
        let spare = (found.evaluations as f64 / SAMPLES_PER_ACTIVATION).max(FREE_ACTIVATIONS);
        let runs = runs_within(model, found.value, spare);
        (runs >= LEAST_SCORE_RUNS).then_some(runs.min(MOST_SCORE_RUNS))
    }

    /// Gives the seeds the model's own score, from at most so many runs, unless they have a closer estimate.
    pub(super) fn rescore(&self, found: &mut Selection, runs: Option<u64>) -> Result<(), Error> {
        let is_interrupted = matches!(found.stop, Stop::TimeLimit | Stop::Cancelled);
        let mut limits = self.problem.limits.for_scoring(found.stop).maybe(runs, Limits::work);
        if let Some(limit) = self.problem.limits.time_limit()
            && self.model.has_long_runs()
            && !is_interrupted
        {
            // A run that is cut short has another value, so it gets the time that the search left.
            limits = limits.time(limit.saturating_sub(found.elapsed).max(limit / 20));
        }
        let is_sampled =
            self.model.has_fixed_runs() && found.bound.is_some() && found.std_error.is_some();
        match self.model.score(&found.seeds, self.rng_seed, &limits, &self.problem.ranks)? {
            Scored { value, std_error: None, .. } => found.value = value,
            Scored { is_cut: true, .. } if is_sampled && !is_interrupted => {}
            Scored { std_error, is_cut: false, .. }
                if is_sampled && std_error > found.std_error => {}
            Scored { value, std_error: Some(std_error), is_cut } => {
                self.has_cut_score.set(self.has_cut_score.get() || is_cut);
                // What is proved of a search's own runs is not proved of the spread.
                if found.std_error.is_none() {
                    (found.guarantee, found.bound) = (None, None);
                }
                found.set_score(Score::new(value, std_error));
            }
        }
        Ok(())
    }

    pub(super) fn score_note(&self) -> Option<&'static str> {
        self.has_cut_score.get().then_some(
            "a limit ended runs of the score before the horizon, and they count as they stood then",
        )
    }

    /// The runs that tell what the rivals win against the seeds, if there are rivals.
    pub(super) fn against_rivals(&self, found: &Selection) -> Result<Option<Estimate>, Error> {
        const ACTIVATIONS: f64 = 2e7;
        let Some(model) = self.model.runs().filter(|model| !model.rivals().is_empty()) else {
            return Ok(None);
        };
        let value = |runs: u64| {
            let limits = self.problem.limits.for_scoring(found.stop).work(runs);
            estimate(model, Some(&found.seeds), self.rng_seed, &limits, &self.problem.ranks)
        };
        let pilot = value(LEAST_SCORE_RUNS)?;
        let both_sides = pilot.value + pilot.rival_value.unwrap_or(0.0);
        match runs_within(model, both_sides, ACTIVATIONS) {
            ..=LEAST_SCORE_RUNS => Ok(Some(pilot)),
            runs => value(runs.min(MOST_SCORE_RUNS)).map(Some),
        }
    }

    pub(super) fn labels(&self, seeds: &[NodeId]) -> Vec<String> {
        seeds.iter().map(|&seed| self.graph.label(seed).to_owned()).collect()
    }
}
