//! The influence of given seeds.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use im_core::{Limits, NodeId, Stop};
use im_diffusion::{CascadeModel, Simulate};
use im_graph::Graph;
use im_table::Cell;

use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::input::nodes::{self, NodeList};
use crate::model::BuiltModel;
use crate::options::options;
use crate::report::Report;
use crate::{Amounts, Answer, Configure, Error, Files, Input, Model, Weights};

/// Computes the influence of given seeds.
///
/// ```
/// use im_graph::{Direction, Graph};
/// use im_problems::{Model, SpreadProblem};
///
/// let graph = Graph::builder(Direction::Directed).build([(7, 8, 0.5)])?;
/// let answer = SpreadProblem::new(graph).model(Model::ic()).seeds([7]).solve()?;
/// assert!((answer.value - 1.5).abs() < 0.02);
/// # Ok::<(), im_problems::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct SpreadProblem<'a> {
    graph: Input<Graph>,
    seeds: Option<NodeList>,
    options: Options,
    limits: Limits<'a>,
}

options! {
    Options for SpreadProblem<'_> {
        /// How influence spreads. The default is GIP.
        model: Model,
        /// The weights. The default is the graph's own, else the model's usual ones.
        weights: Weights,
        /// IC, LT: simulates until the standard error is this share of the value.
        precision: f64,
        /// IC, LT: also estimates each node's chance of being reached.
        probabilities: bool,
        /// IC, LT: also lists who activated whom in one run.
        trace: bool,
        /// How to read the files.
        files: Files,
        /// Determines every random choice. The default is 0.
        rng_seed: u64,
    }
}

/// The influence of some seeds.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SpreadAnswer {
    /// The model's value of the seeds.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// Its standard error, if the model is random; infinite after a single run.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "serde", serde(deserialize_with = "null_as_infinity"))]
    pub std_error: Option<f64>,
    /// The chance of each node that was ever reached, if asked for.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub probabilities: Option<Amounts>,
    /// The activations of one run, if asked for.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub trace: Option<Vec<TraceStep>>,
    /// IC, LT: how many runs were made.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub runs: Option<u64>,
    /// IC, LT: why they ended.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub stop: Option<Stop>,
    /// The time taken, without reading the graph.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
}

#[cfg(feature = "serde")]
fn null_as_infinity<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Option<f64>, D::Error> {
    im_core::float::or_infinity::deserialize(source).map(Some)
}

/// One node turning active.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TraceStep {
    /// The node.
    pub node: String,
    /// The node that activated it; `None` for a seed.
    pub by: Option<String>,
    /// The step at which it did; 0 for a seed.
    pub step: usize,
}

impl<'a> SpreadProblem<'a> {
    /// The problem on a graph or its file.
    pub fn new(graph: impl Into<Input<Graph>>) -> Self {
        Self {
            graph: graph.into(),
            seeds: None,
            options: Options::default(),
            limits: Limits::default(),
        }
    }

    /// The seeds' labels. An entry that is no label is split at its commas.
    pub fn seeds(self, labels: impl IntoIterator<Item: ToString>) -> Self {
        Self { seeds: Some(nodes::list(labels)), ..self }
    }

    /// The same, from a table with a label in each row.
    pub fn seeds_file(self, path: impl Into<PathBuf>) -> Self {
        Self { seeds: Some(Input::File(path.into())), ..self }
    }

    im_core::limit_setters!('a, max_runs, "runs of IC or LT");

    /// Evaluates the seeds.
    ///
    /// # Errors
    /// If a file is not understood, a label is unknown, or an option is out of range or does not suit the model.
    pub fn solve(&self) -> Result<SpreadAnswer, Error> {
        let options = &self.options;
        let (model, rng_seed) =
            (options.model.clone().unwrap_or_default(), options.rng_seed.unwrap_or(0));
        let seeds = self.seeds.as_ref().ok_or_else(|| unsuitable("--seeds is needed"))?;
        let mut reading = Reading::new(&options.files);
        let graph =
            reading.weighted_graph(&self.graph, options.weights, model.weight_needs(), rng_seed)?;
        let seeds = reading.nodes(&graph, "seeds", seeds)?;
        let started = Instant::now();
        let built = model.build(&graph, rng_seed, &mut reading)?;
        reading.check_used()?;

        let answer = if let BuiltModel::Cascade(cascade) = built {
            self.simulate(&graph, &cascade, seeds, model.options.runs)?
        } else {
            let wants_runs = options.precision.is_some()
                || options.probabilities == Some(true)
                || options.trace == Some(true);
            ensure(!wants_runs, "--precision, --probabilities and --trace need --model ic or lt")?;
            let (value, std_error) = built.score(&seeds, rng_seed, &self.limits)?;
            SpreadAnswer { value, std_error, ..SpreadAnswer::default() }
        };
        Ok(SpreadAnswer {
            seconds: started.elapsed().as_secs_f64(),
            assumptions: reading.assumptions,
            ..answer
        })
    }

    fn simulate(
        &self,
        graph: &Graph,
        model: &CascadeModel,
        seeds: Vec<NodeId>,
        runs: Option<u64>,
    ) -> Result<SpreadAnswer, Error> {
        let Options { precision, probabilities, trace, rng_seed, .. } = self.options;
        ensure(runs.is_none() || precision.is_none(), "--precision cannot be used with --runs")?;
        let simulate = Simulate::new(seeds)
            .maybe(runs, Simulate::runs)
            .maybe(precision, Simulate::precision)
            .maybe(probabilities, Simulate::probabilities)
            .maybe(rng_seed, Simulate::rng_seed)
            .limits(self.limits.clone());
        let estimate = simulate.run(model)?;
        let chances = graph.labels().iter().zip(estimate.probabilities);
        let events = (trace == Some(true)).then(|| simulate.trace(model, 0)).transpose()?;
        let label = |node| graph.label(node).to_owned();
        let step = |event: im_diffusion::Activation| TraceStep {
            node: label(event.node),
            by: event.by.map(label),
            step: event.step,
        };
        Ok(SpreadAnswer {
            value: estimate.value,
            std_error: Some(estimate.std_error),
            probabilities: (probabilities == Some(true))
                .then(|| Amounts::ranked(chances))
                .transpose()?,
            trace: events.map(|events| events.into_iter().map(step).collect()),
            runs: Some(estimate.runs),
            stop: Some(estimate.stop),
            ..SpreadAnswer::default()
        })
    }
}

impl fmt::Display for SpreadAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut report = Report::default();
        report.number("value", self.value).number("std error", self.std_error);
        if let Some(probabilities) = &self.probabilities {
            report.amounts("probabilities", probabilities);
        }
        if let Some(trace) = &self.trace {
            let line = |TraceStep { node, by, step }: &_| {
                Some(format!("step {step}: {} reaches {node}", by.as_ref()?))
            };
            report.shortlist("trace", Vec::from_iter(trace.iter().filter_map(line)).into_iter());
        }
        report.list("runs", self.runs).list("stop", self.stop).finish(
            self.seconds,
            &self.assumptions,
            f,
        )
    }
}

/// The table has the probabilities, or else one row of the answer's numbers.
impl Answer for SpreadAnswer {
    fn write_csv(&self, sink: &mut dyn Write) -> Result<(), im_table::Error> {
        if let Some(probabilities) = &self.probabilities {
            return im_table::write_csv(&["node", "probability"], probabilities.rows(), sink);
        }
        let cells = [
            Some(("value", self.value.into())),
            self.std_error.map(|error| ("std_error", error.is_finite().then_some(error).into())),
            self.runs.map(|runs| ("runs", (runs as f64).into())),
            self.stop.map(|stop| ("stop", Cell::Text(stop.to_string().replace(' ', "_")))),
            Some(("seconds", self.seconds.into())),
        ];
        let (header, row): (Vec<_>, Vec<Cell>) = cells.into_iter().flatten().unzip();
        im_table::write_csv(&header, [row], sink)
    }
}
