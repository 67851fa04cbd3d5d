//! How likely each node is to influence each other, from past cascades.

mod answer;
mod window;

use std::time::Instant;

use im_core::{Limits, Prior};
use im_diffusion::{
    CascadeFormat, CascadeLog, CascadeReader, DateOrder, Estimator, Learn, Learned,
};
use im_graph::Graph;

pub use self::answer::LearnAnswer;
pub use self::window::Window;
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::options::options;
use crate::report::rounded;
use crate::{Choice, Configure, Error, Files, Input, ModelKind};

impl Choice for Estimator {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Em, "em", "Expectation-maximization, shrunk towards a fitted prior"),
        (
            Self::Counting,
            "counting",
            "The share of an arc's trials after which its target followed",
        ),
    ];
}

/// Learns the weights of the arcs from past cascades.
///
/// ```
/// use im_diffusion::CascadeLog;
/// use im_problems::{LearnProblem, SeedProblem};
///
/// let events = (0..50).flat_map(|post| [(post, "ana", 0.0), (post, "ben", 1.0)]);
/// let answer = LearnProblem::new(CascadeLog::from_events(events)?).solve()?;
/// let seeds = SeedProblem::from_learned(answer.learned.as_ref().unwrap())?.k(1).solve()?;
/// assert_eq!(seeds.seeds, ["ana"]);
/// # Ok::<(), im_problems::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct LearnProblem<'a> {
    cascades: Input<CascadeLog>,
    graph: Option<Input<Graph>>,
    holdout: Option<Input<CascadeLog>>,
    window: Option<Window>,
    options: Options,
    limits: Limits<'a>,
}

options! {
    Options for LearnProblem<'_> {
        /// The model whose weights are learnt: IC, which is the default, or LT.
        model: ModelKind,
        /// How to estimate. The default is EM.
        method: Estimator,
        /// EM: the Beta prior of the weights. The default is to fit it.
        prior: Prior,
        /// The share of the true weights that their intervals should hold. The default is 0.9.
        confidence: f64,
        /// EM: ends when a step moves the expected activations by this share. The default is 10⁻⁵.
        tolerance: f64,
        /// The format of the files of cascades. By default their content decides.
        cascade_format: CascadeFormat,
        /// How to read dates such as `03/04/2021`, where none of them settles it.
        dates: DateOrder,
        /// How to read the files. Cascades that are held out are read like the others, unless an option
        /// names their file.
        files: Files,
        /// Determines the halves on which the prior is fitted. The default is 0.
        rng_seed: u64,
    }
}

impl<'a> LearnProblem<'a> {
    /// The problem for some cascades or their file.
    pub fn new(cascades: impl Into<Input<CascadeLog>>) -> Self {
        let (graph, holdout, window, options, limits) = Default::default();
        Self { cascades: cascades.into(), graph, holdout, window, options, limits }
    }

    /// The network. By default the arcs are taken from the cascades.
    pub fn graph(self, graph: impl Into<Input<Graph>>) -> Self {
        Self { graph: Some(graph.into()), ..self }
    }

    /// Further cascades, which are only scored.
    pub fn holdout(self, cascades: impl Into<Input<CascadeLog>>) -> Self {
        Self { holdout: Some(cascades.into()), ..self }
    }

    /// The longest time after which a node can still activate a follower: a number in the unit of the times, or
    /// a `Duration`. The default is no limit, or 1 if the times are steps.
    pub fn window(self, window: impl Into<Window>) -> Self {
        Self { window: Some(window.into()), ..self }
    }

    im_core::limit_setters!('a, max_iterations, "steps of EM");

    /// Learns the weights, and scores them beside a single weight and plain counting.
    ///
    /// # Errors
    /// If a file is not understood, the cascades have no node of the network or give no arcs, or an option is out
    /// of range.
    pub fn solve(&self) -> Result<LearnAnswer, Error> {
        let options = &self.options;
        let learn = self.learner()?;
        let mut reading = Reading::new(&options.files);
        let graph =
            self.graph.as_ref().map(|input| reading.unweighted_graph(input, None)).transpose()?;
        let reader = CascadeReader::new()
            .maybe(options.cascade_format, CascadeReader::format)
            .maybe(options.dates, CascadeReader::dates);
        let mut first_options = None;
        let nodes = graph.as_ref().map(Graph::labels);
        let log = reading.cascades(&self.cascades, &reader, &mut first_options, nodes)?;
        let nodes = nodes.unwrap_or(log.labels());
        let reader = reader.maybe(log.dates, CascadeReader::dates);
        let read_holdout =
            |input| reading.cascades(input, &reader, &mut first_options, Some(nodes));
        let holdout = self.holdout.as_ref().map(read_holdout).transpose()?;
        reading.check_used()?;
        reading.check_graph_outputs(nodes)?;

        let started = Instant::now();
        let window = window::settle(self.window, &log, graph.as_ref(), &mut reading)?;
        let is_alike =
            holdout.as_ref().is_none_or(|other| other.ticks_per_second == log.ticks_per_second);
        ensure(
            is_alike || window.is_none(),
            "--holdout: its times are not in the unit of the others",
        )?;
        let learn = learn.maybe(window, Learn::window).maybe(holdout.as_deref(), Learn::holdout);
        let learned = match &graph {
            Some(graph) => learn.run(graph, &log)?,
            None => learn.run_without_graph(&log)?,
        };
        let no_arcs = match graph {
            Some(_) => "the network has no arcs",
            None => "the cascades give no arcs, since no event follows another within the window",
        };
        ensure(learned.graph.arc_count() > 0, no_arcs)?;
        self.state_assumptions(&log, &learned, &mut reading);
        Ok(LearnAnswer::new(&log, holdout.as_deref(), learned, started, reading.assumptions))
    }

    fn learner(&self) -> Result<Learn<'a>, Error> {
        let Options { model, method, prior, confidence, tolerance, rng_seed, .. } = self.options;
        ensure(
            prior.is_none() || method != Some(Estimator::Counting),
            "--prior needs --method em",
        )?;
        let learn = match model {
            None | Some(ModelKind::Ic) => Learn::independent(),
            Some(ModelKind::Lt) => Learn::linear_threshold(),
            Some(_) => return Err(unsuitable("weights are learnt for --model ic or lt")),
        };
        Ok(learn
            .maybe(method, Learn::method)
            .maybe(prior, Learn::prior)
            .maybe(confidence, Learn::confidence)
            .maybe(tolerance, Learn::tolerance)
            .maybe(rng_seed, Learn::rng_seed)
            .limits(self.limits.clone()))
    }

    fn state_assumptions(&self, log: &CascadeLog, learned: &Learned, reading: &mut Reading) {
        reading.assume(match learned.is_linear_threshold() {
            true => "the weights are for the linear threshold model",
            false => "the weights are probabilities of the independent cascade",
        });
        if self.graph.is_none() {
            reading.assume("no network is given, so the arcs are taken from the cascades; the intervals are then too narrow");
        }
        let is_unknown = |label: &&str| learned.graph.labels().find_in_any_form(label).is_none();
        if learned.training.unknown_events > 0
            && let Some(label) = log.labels().iter().find(is_unknown)
        {
            reading.assume(format!(
                "events of nodes that are not in the network, such as {label:?}, are skipped"
            ));
        }
        let confidence = rounded(100.0 * learned.confidence);
        reading.assume(format!("low and high are the ends of {confidence}% intervals"));
    }
}
