//! The weights of a cascade model, learnt from past cascades.

mod activity;
mod counting;
mod em;
mod information;
mod interval;
mod learned;
mod likelihood;
mod prior;
mod rule;
mod run;
mod step;
mod threshold;
mod trials;
mod validation;

use im_core::{Limits, Prior, check};
use im_graph::Graph;

pub use self::learned::{Learned, Likelihoods};
use self::prior::Beta;
use self::rule::Rule;
use crate::{CascadeLog, Error};

/// The parameters of a prior must be in this range, or weights round to 0 and 1.
const PRIOR_RANGE: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

/// How weights are estimated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// Expectation-maximization, which splits the credit for an activation and shrinks towards a prior.
    #[default]
    Em,
    /// The share of an arc's trials after which its target followed, with equal credit for possible causes
    /// (Goyal, Bonchi and Lakshmanan, ["Learning Influence Probabilities in Social
    /// Networks"](https://doi.org/10.1145/1718487.1718518)).
    Counting,
}

/// Learns the weights of the arcs from a [`CascadeLog`], by the EM of Saito, Nakano and Kimura,
/// ["Prediction of Information Diffusion Probabilities for Independent Cascade
/// Model"](https://doi.org/10.1007/978-3-540-85567-5_9).
///
/// An activation is put down to the neighbours that turned active within a [window](Self::window) before it,
/// or to something outside the network. Most arcs have few trials, so all are shrunk towards a Beta prior. That
/// is fitted too, with a mean that depends on both ends of the arc. Counting the trials takes time in proportion
/// to the arcs out of the events' nodes, and a step in proportion to the arcs and the possible causes.
///
/// ```
/// use im_diffusion::{CascadeLog, Learn};
/// use im_graph::{Direction, Graph};
///
/// // Ben follows Ana in one of four cascades.
/// let graph = Graph::builder(Direction::Directed).build([("ana", "ben")])?;
/// let posts = (0..400).map(|cascade| (cascade, "ana", 0.0));
/// let log = CascadeLog::from_events(posts.chain((0..100).map(|cascade| (cascade, "ben", 1.0))))?;
/// let learned = Learn::independent().run(&graph, &log)?;
/// let [low, high] = learned.intervals[0];
/// assert!(low < 0.25 && 0.25 < high && learned.trials == [400]);
/// # Ok::<(), im_diffusion::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("EM", "expectation-maximization", "influence probabilities"))]
pub struct Learn<'a> {
    rule: Rule,
    method: Estimator,
    window: f64,
    prior: Option<Beta>,
    confidence: f64,
    tolerance: f64,
    holdout: Option<&'a CascadeLog>,
    rng_seed: u64,
    limits: Limits<'a>,
}

impl<'a> Learn<'a> {
    /// Learns the probabilities of the independent cascade.
    pub fn independent() -> Self {
        Self {
            rule: Rule::Independent,
            method: Estimator::Em,
            window: f64::INFINITY,
            prior: None,
            confidence: 0.9,
            tolerance: 1e-5,
            holdout: None,
            rng_seed: 0,
            limits: Limits::default(),
        }
    }

    /// Learns the weights of the linear threshold model. Those into a node sum to less than 1.
    pub fn linear_threshold() -> Self {
        Self { rule: Rule::Threshold, ..Self::independent() }
    }

    im_core::setters! {
        /// How to estimate. The default is [`Estimator::Em`].
        method(method: Estimator);
        /// The longest time after which a node can still activate a follower. The default is no limit.
        window(window: f64);
        /// The share of the true weights that their intervals should hold. The default is 0.9.
        confidence(confidence: f64);
        /// Ends when a step moves the expected activations by this share of them. The default is 10⁻⁵.
        tolerance(tolerance: f64);
        /// Further cascades, which are only scored.
        holdout(log: &'a CascadeLog) => holdout = Some(log);
        /// Determines the halves on which the prior is fitted. The default is 0.
        rng_seed(rng_seed: u64);
    }

    /// The prior of every arc, with parameters from 10⁻⁶ to 10⁶. Under a threshold its mean is divided among the arcs
    /// into each node. The default is to fit one for each arc.
    pub fn prior(self, prior: Prior) -> Self {
        let prior = match prior {
            Prior::Beta(a, b) => Some(Beta { a, b }),
            _ => None,
        };
        Self { prior, ..self }
    }

    im_core::limit_setters!('a, max_iterations, "steps of EM, and at least three; the default is 10,000");

    /// Learns a weight for each arc of `graph`, whose nodes are matched to the log's by label.
    ///
    /// # Errors
    /// If an option is out of range, or a log has no node of the graph.
    pub fn run(&self, graph: &Graph, log: &CascadeLog) -> Result<Learned, Error> {
        self.learn(Some(graph), log)
    }

    /// Learns on [the arcs that the log suggests](CascadeLog::graph).
    ///
    /// # Errors
    /// As [`run`](Self::run), or if there are too many.
    pub fn run_without_graph(&self, log: &CascadeLog) -> Result<Learned, Error> {
        self.learn(None, log)
    }

    fn check(&self) -> Result<(), im_core::Error> {
        check::that(self.window > 0.0, "the window", self.window, "above 0")?;
        check::proper_fraction("the confidence", self.confidence)?;
        check::proper_fraction("the tolerance", self.tolerance)?;
        self.prior.iter().flat_map(|prior| [prior.a, prior.b]).try_for_each(|value| {
            check::that(
                PRIOR_RANGE.contains(&value),
                "a parameter of the prior",
                value,
                "from 1e-6 to 1e6",
            )
        })
    }
}
