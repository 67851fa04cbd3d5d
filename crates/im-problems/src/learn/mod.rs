//! How likely each node is to influence each other, from past cascades.

mod answer;
mod cascades;
mod window;

use std::time::Instant;

use im_core::Prior;
use im_diffusion::{CascadeLog, Estimator, Learn, Learned};
use im_files::{CascadeFormat, DateOrder, rounded, say};
use im_graph::{Graph, WeightMeaning};

pub use self::answer::LearnAnswer;
use self::cascades::CascadeReader;
pub use self::window::Window;
use crate::error::{ensure, require, unsuitable};
use crate::input::Reading;
use crate::model::Offer;
use crate::options::{Configure, Declared, Kind, options};
use crate::{Choice, Error, Files, Input, ModelKind};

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

options! {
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
    pub struct LearnProblem<'a> {
        "Learning" {
            /// The network. By default the arcs are taken from the cascades.
            pub graph: Input<Graph> => { position: Some(0) },
            /// A table of cascade, node, time; a cascade on each line; or a log of tweets.
            cascades: Input<CascadeLog> => { is_required: true },
            /// Further cascades, on which the weights are only tested. They are read like the others, unless an
            /// option names their file.
            pub holdout: Input<CascadeLog>,
            /// How long a node can activate its followers: in the unit of the times, or as 90s, 15m, 2h, 3d or 1w.
            /// The default is 1 if the times are steps, and otherwise for ever.
            pub window: Window,
            /// The model whose weights are learnt.
            pub model: ModelKind = ModelKind::Ic => { kind: learnt_models() },
            /// How to estimate.
            pub method: Estimator = Estimator::Em,
            /// EM: the Beta prior of the weights, as A successes and B failures. The default is to fit it.
            pub prior: Prior,
            /// The share of the true weights that their intervals should hold. The default is 0.9.
            pub confidence: f64,
            /// The format of the cascades. By default their content decides.
            pub cascade_format: CascadeFormat,
            /// How to read dates such as 03/04/2021, where none of them settles it.
            pub dates: DateOrder,
        }
        "Run" {
            /// EM ends when a step moves the expected activations by this share. The default is 1e-5.
            pub tolerance: f64,
            /// Determines the halves on which the prior is fitted.
            pub rng_seed: u64 = 0,
        }
    }
    limits max_iterations: "steps of EM, and at least 3; the default is 10,000";
    groups { files: Files }
}

fn learnt_models() -> Kind {
    let learnt = ModelKind::ALL.iter().filter(|entry| entry.0.offers(Offer::Learning));
    Kind::Choice(learnt.map(|entry| (entry.1, entry.2)).collect())
}

impl<'a> LearnProblem<'a> {
    /// The problem for some cascades, or for the file or the table that has them.
    pub fn new(cascades: impl Into<Input<CascadeLog>>) -> Self {
        Self::default().cascades(cascades)
    }

    /// Learns the weights, and scores them beside a single weight and plain counting.
    ///
    /// # Errors
    /// If a file is not understood, the cascades have no node of the network or give no arcs, or an option is out
    /// of range.
    pub fn solve(&self) -> Result<LearnAnswer, Error> {
        self.check_given()?;
        let learn = self.learner()?;
        let mut reading = Reading::new(&self.files);
        let graph =
            self.graph.as_ref().map(|input| reading.unweighted_graph(input, None)).transpose()?;
        let mut reader = CascadeReader {
            format: self.cascade_format,
            dates: self.dates,
            options: Default::default(),
        };
        let nodes = graph.as_ref().map(Graph::labels);
        let cascades = self.cascades.as_ref().ok_or_else(|| unsuitable("cascades are needed"))?;
        let log = reading.cascades(cascades, &mut reader, true, nodes)?;
        let nodes = nodes.unwrap_or(log.labels());
        let is_first = cascades.source().is_none();
        let read_holdout = |input| reading.cascades(input, &mut reader, is_first, Some(nodes));
        let holdout = self.holdout.as_ref().map(read_holdout).transpose()?;
        reading.check_used()?;
        reading.check_graph_outputs(nodes)?;

        let started = Instant::now();
        let window = window::settle(self.window, &log, graph.as_ref(), &mut reading)?;
        let is_alike =
            holdout.as_ref().is_none_or(|other| other.ticks_per_second == log.ticks_per_second);
        ensure(
            is_alike || window.is_none(),
            say!("{holdout}: its times are not in the unit of the others"; holdout),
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
        Ok(LearnAnswer::new(&log, holdout.as_deref(), learned, started, reading))
    }

    fn learner(&self) -> Result<Learn<'a>, Error> {
        require(
            self.prior.is_none() || self.method != Estimator::Counting,
            "prior",
            say!("{method}"; method = "em"),
        )?;
        let learn = match self.model.family().is_default_for.first() {
            Some(WeightMeaning::IndependentCascade) => Learn::independent(),
            Some(WeightMeaning::LinearThreshold) => Learn::linear_threshold(),
            _ => {
                return Err(unsuitable(
                    say!("weights are learnt for {models}"; models: ModelKind::offering(Offer::Learning)),
                ));
            }
        };
        Ok(learn
            .method(self.method)
            .maybe(self.prior, Learn::prior)
            .maybe(self.confidence, Learn::confidence)
            .maybe(self.tolerance, Learn::tolerance)
            .rng_seed(self.rng_seed)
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

#[cfg(feature = "front")]
impl crate::front::Ask for LearnProblem<'static> {
    type Answer = LearnAnswer;

    const PRODUCT: crate::front::Product = crate::front::Product::Graph;

    fn ask(mut self, call: &crate::front::Call) -> Result<LearnAnswer, Error> {
        call.apply(&mut self.files, &mut self.limits);
        self.solve()
    }
}
